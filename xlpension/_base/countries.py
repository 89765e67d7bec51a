"""What xlpension knows of each country, read from the dated files in _data/countries.

One file holds one country's figures for one year: any of its tax tables, its minimum wage, its schemes'
periods of service, its bases and its life tables. docs/contributors/countries.md describes the format.
"""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from importlib.resources import files
from itertools import pairwise
from typing import Any, Self, TypeVar

COUNTRIES_FOLDER = files("xlpension").joinpath("_data/countries")
DEFAULT_BASIS = "standard"
_WEEKS_A_YEAR = 52
_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class TaxBands:
    """Each rate applies from its threshold to the next."""

    source: str
    thresholds: Sequence[float]
    rates: Sequence[float]

    def __post_init__(self) -> None:
        if len(self.rates) != len(self.thresholds) or not all(0 <= rate < 1 for rate in self.rates):
            raise ValueError("each threshold needs one rate, written as a decimal such as 0.18")
        if list(self.thresholds[:1]) != [0] or any(low >= high for low, high in pairwise(self.thresholds)):
            raise ValueError("the thresholds must start at 0, and rise")


@dataclass(frozen=True)
class TaxYear:
    """One year's tax rules. `standing` tells a trustee how far they have been checked."""

    year: str
    income: TaxBands
    lump_sum: TaxBands | None = None
    rebates: Sequence[tuple[float, float]] = ()
    lump_sum_allowance: float | None = None
    cash_rule: Mapping[str, float] | None = None
    contribution_limit: Mapping[str, Any] | None = None
    standing: str = "as their source gives them"
    not_modelled: str = ""

    @property
    def most_bands(self) -> int:
        """The number of rows in the longest of its tables."""
        lump_sum_bands = len(self.lump_sum.rates) if self.lump_sum else 0
        return max(len(self.income.rates), lump_sum_bands, len(self.rebates))

    @classmethod
    def read(cls, section: Mapping[str, Any]) -> Self:
        values = dict(section)
        for name in ("income", "lump_sum"):
            if name in section:
                values[name] = TaxBands(**section[name])
        return cls(**values)


@dataclass(frozen=True)
class SchemeRules:
    """A scheme's periods of service. Whatever a period leaves out is the assumption of that name."""

    source: str
    periods: Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class MinimumWage:
    """The `hourly` rate from its `start`. Few of the country's members work under `hours_a_week`."""

    source: str
    start: date
    currency: str
    hourly: float
    hours_a_week: float

    @property
    def yearly(self) -> float:
        return self.hourly * self.hours_a_week * _WEEKS_A_YEAR


@dataclass(frozen=True)
class NamedBasis:
    """A set of assumptions to start from. It lists only those that differ from the basis it is based on.

    With none to be based on, it starts from the defaults. The real scheme pays something else for less
    service than `query_service_under` years, so such members are queried. So is pay under the
    `minimum_wage` of its file, or else of the basis that it is based on. The real scheme's lump sum is free
    of tax for service before `tax_free_before`, which the model leaves out. `about` says in a sentence or
    two what scheme it describes.
    """

    assumptions: Mapping[str, Any]
    about: str = ""
    based_on: str | None = None
    query_service_under: float | None = None
    tax_free_before: date | None = None
    minimum_wage: MinimumWage | None = None


@dataclass(frozen=True)
class PublishedLifeTable:
    """`rates_file` is a CSV beside the country's file, with the columns age, female and male, from age 0."""

    country: str
    rates_file: str
    period: str
    credit: str


@dataclass(frozen=True)
class CountryFile:
    """One country in one year. `name` is the file's, and is what `tax_rules` calls its tax tables."""

    name: str
    country: str
    year: int
    adjective: str = ""
    place_in_lists: int = 100
    identity_number: str = ""
    tax: TaxYear | None = None
    schemes: Mapping[str, SchemeRules] = field(default_factory=dict)
    bases: Mapping[str, NamedBasis] = field(default_factory=dict)
    life_tables: Mapping[str, PublishedLifeTable] = field(default_factory=dict)

    @classmethod
    def read(cls, name: str, text: str) -> Self:
        """A key that is missing or misspelt is an error, so that no rule is left out in silence."""
        values = tomllib.loads(text)
        if "tax" in values:
            values["tax"] = TaxYear.read(values["tax"])
        for entry, section in values.get("schemes", {}).items():
            values["schemes"][entry] = SchemeRules(**section)
        wage = MinimumWage(**values.pop("minimum_wage")) if "minimum_wage" in values else None
        for entry, section in values.get("bases", {}).items():
            values["bases"][entry] = NamedBasis(**section, minimum_wage=wage)
        for entry, section in values.get("life_tables", {}).items():
            values["life_tables"][entry] = PublishedLifeTable(values["country"], **section)
        return cls(name, **values)


def _read_country_files() -> list[CountryFile]:
    """In the order in which users see them: by year, then by `place_in_lists`, then by name."""
    countries = []
    for file in COUNTRIES_FOLDER.iterdir():
        if not file.name.endswith(".toml"):
            continue
        try:
            countries.append(CountryFile.read(file.name.removesuffix(".toml"), file.read_text("utf-8")))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"The country file {file.name} cannot be read: {error}") from error
    return sorted(countries, key=lambda country: (country.year, country.place_in_lists, country.name))


def _from_every_file(section: Callable[[CountryFile], Mapping[str, _Entry]]) -> dict[str, _Entry]:
    """One section of all the files together. A name may be used only once, since users' files rely on it."""
    entries: dict[str, _Entry] = {}
    for country in COUNTRY_FILES:
        for name, entry in section(country).items():
            if name in entries:
                raise ValueError(f"The country file {country.name}.toml uses the name {name} again.")
            entries[name] = entry
    return entries


def _complete_bases() -> dict[str, NamedBasis]:
    """Each basis with all that it takes from the one that it is based on."""
    listed = _from_every_file(lambda country: country.bases)

    def complete(basis: NamedBasis) -> NamedBasis:
        if basis.based_on is None:
            return basis
        start = complete(listed[basis.based_on])
        return replace(
            basis,
            assumptions={**start.assumptions, **basis.assumptions},
            query_service_under=basis.query_service_under or start.query_service_under,
            tax_free_before=basis.tax_free_before or start.tax_free_before,
            minimum_wage=basis.minimum_wage or start.minimum_wage,
        )

    # The default comes first, since functions.xlsx takes the first for it. Those based on another come last.
    names = sorted(listed, key=lambda name: (name != DEFAULT_BASIS, listed[name].based_on is not None))
    return {name: complete(listed[name]) for name in names}


COUNTRY_FILES = _read_country_files()
# The country and the year of Nevin and Swart's paper, whose assumptions are the defaults.
PAPER = next(country for country in COUNTRY_FILES if DEFAULT_BASIS in country.bases)
assert PAPER.tax
PAPERS_TAX = PAPER.tax
PAPERS_SETTING = f"{PAPER.country} in {PAPER.year}"
# A run can be taxed on a year's rules only if they cover lump sums as well as income.
TAX_YEARS = {country.name: country.tax for country in COUNTRY_FILES if country.tax and country.tax.lump_sum}
SCHEMES = _from_every_file(lambda country: country.schemes)
NAMED_BASES = _complete_bases()
LIFE_TABLES = dict(sorted(_from_every_file(lambda country: country.life_tables).items()))
