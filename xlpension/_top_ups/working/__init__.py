"""The model as workbook formulas, which the report, the templates and MEMBER_WORKING share.

There are two sets. The fixed-term formulas, in `pension_steps` and `steps`, are those of Nevin and Swart's
paper: a pension for a fixed term, taxed at flat rates. The life formulas, in `life_formulas`, value a pension
for life under tax bands.

A step is one column of a sheet that has a row for each member. It is written as

    numeric(key, heading, subheading, number format).of(Python's values, formula)

so every formula stands beside the result that it must give. In a formula, {key} is the member's own cell in
the column with that key, and a bare name such as salary_growth is a named cell that all members share. The
keys are also the names of the steps inside the LAMBDAs of functions.xlsx, so they are released names.

Subheadings and docstrings use the paper's symbols and the numbers of its expressions:

    s   salary                   a   pension increase        α   tax rate on the pension
    T   transfer value           b   personal return         β   tax rate on the lump sum
    k   service at retirement    c   salary growth           A   first year's pension
    n   years to retirement      d   fund return             V   fund at retirement, before tax
    N   n + lead years           i   contribution rate       G   fund growth, (1+d)^N
    u   top-up                   L   years of payout         C   tax-free part of the fund

    (1)  the pension after tax, as one sum at retirement
    (2)  the benefit given up: (1) and the lump sum
    (3)  the fund after tax

A member's level is (3) / (2).
"""


def cell_in(key: str) -> str:
    """How a formula refers to the member's own cell in the column `key`: "fund" gives "{fund}"."""
    return "{" + key + "}"
