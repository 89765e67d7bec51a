"""The worksheet functions for life tables, for tests/excel/test_functions.py."""

from tests.life import plain
from tests.life.plain import KENYA, MEN, SULT, WOMEN

CALLS = {
    "LIFE_ANNUITY": (
        (65, 0.05),
        13.5497900377,
        ("kenya-male", 30, 2, 0.03, 5, 12, "arrears", 0.5, 61, "kenya-female"),
        plain.annuity(MEN, 65, 0.05, 30, 2, 0.03, 5, 12, "arrears", (0.5, 61, WOMEN)),
    ),
    "SURVIVAL": ((40, 25), 0.2811571167 * 1.05**25, ("kenya",), plain.survival(KENYA, 40, 25)),
    "LIFE_EXPECTANCY": ((65,), 22.7420839572, ("kenya", "curtate"), plain.annuity(KENYA, 65, 0) - 1),
    "COMMUTATION_TABLE": (
        (0.05,),
        1e5 * (1 - SULT[0]) / 1.05,
        ("kenya", 20),
        1e5 * (1 - KENYA[20]) / 1.05**21,
    ),
    "LIFE_TABLE": ((), SULT[40], ("kenya", 0.25, 1.2, 3), 1.2 * (0.25 * MEN[43] + 0.75 * WOMEN[43])),
}
