"""Finding the distinct cases among members."""

import numpy as np

from xlpension._base.arrays import distinct


def test_cases_stay_apart_though_their_codes_agree_in_the_lowest_32_bits():
    """The second member's code is 2**15 × 2**17, which a browser's default integer would take for 0."""
    first, second = np.array([0.0, 2**15, 0, 0]), np.array([0.0, 0, 2**17 - 1, 0])
    cases, codes, case_of_code = distinct([first, second], first.shape)
    assert cases.shape == (2, 3)
    assert cases[:, case_of_code[codes]].tolist() == [first.tolist(), second.tolist()]
