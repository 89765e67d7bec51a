"""An offer as stored data, which the top-up job makes and the settlement pays.

`offer` has its parts, and `format_1` says how they stand on sheets. `writing` and `reading` save and open the
workbook, and `elections` reads the members' replies. Nothing here knows the model.
"""
