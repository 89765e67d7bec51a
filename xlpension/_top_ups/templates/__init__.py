"""The top-up workbooks that a user fills in, which calculate by plain formulas.

    conversion   conversion.xlsx: every member's top-up, on the life formulas
    schedule     top-up-schedule.xlsx: every member's top-up, on the fixed-term formulas
    decision     member-decision.xlsx: whether one member should take an offer, on the fixed-term formulas

Each is written with made-up members, and every formula is stored with Python's result for them.
"""
