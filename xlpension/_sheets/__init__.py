"""The kit that every workbook is made with.

Start with `book`, for sheets, cells and formulas. `tables` writes a sheet with a row for each member, and
`factors` writes single figures in named cells. `lambdas` turns the formulas of both into named LAMBDAs.
`template` is the frame of a workbook that the user fills in, and `self_check` has a spreadsheet prove that it
calculates as Python does.
"""
