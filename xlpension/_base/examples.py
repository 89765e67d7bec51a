"""The choices of basis, life table and made-up fund that the examples rest on, from _data/examples.toml."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class MadeUpFund:
    """One example workbook. Each of its `groups` has a name, and its lowest and highest salary."""

    file: str
    basis: str
    currency: str
    seed: int
    groups: Sequence[tuple[str, int, int]]
    least_service: float = 0
    # A fund that has these, one for each group, also has money paid out and members' own minimums.
    contribution_rates: Sequence[float] = ()


_EXAMPLES = tomllib.loads(files("xlpension").joinpath("_data/examples.toml").read_text("utf-8"))
EXAMPLE_BASIS: str = _EXAMPLES["basis"]
TWO_PERIODS: str = _EXAMPLES["basis_with_two_periods"]
CHECKED_LIFE_TABLE: str = _EXAMPLES["checked_life_table"]
EXAMPLE_LIFE_TABLE: str = _EXAMPLES["life_table"]
PAPERS_CURRENCY: str = _EXAMPLES["papers_currency"]
DESIGNS_PAPER: str = _EXAMPLES["designs"]["paper"]
DESIGNS_LIFE_TABLE: str = _EXAMPLES["designs"]["life_table"]
# By the name of the basis that each is on.
MADE_UP_FUNDS = {fund["basis"]: MadeUpFund(**fund) for fund in _EXAMPLES["funds"]}
