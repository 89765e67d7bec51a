"""An offer as stored data, which the top-up job makes and the settlement pays. Nothing here knows the model.

`offer` has its parts, and `layout` says how they stand on sheets. `writing` saves the workbook, with a `seal`
that holds a copy of those sheets. `reading` opens it, and refuses any `edits`. `elections` reads the replies,
and `member_ids` and `member_rows` find the members in such a list.
"""
