"""The life tables and tax tables that the user can edit, and the working that reads the ones chosen."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlpension._actuarial.tax import TaxSystem, TaxTable
from xlpension._base.quantity import Definition
from xlpension._inputs.tables import tax_tables
from xlpension._inputs.tables.life_tables.catalogue import HEADINGS
from xlpension._inputs.tables.life_tables.labels import SEXES
from xlpension._inputs.tables.tax_tables import KIND, RULES, named_taxes
from xlpension._sheets import life_catalogue, styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.factors import Factor, factors_page
from xlpension._sheets.styles import COUNT, INPUT, PERCENT
from xlpension._sheets.tables import Column, TablePage, growing, numeric
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.scheme import named_benefits
from xlpension._top_ups.templates.conversion.assumptions import in_force, page_in_force
from xlpension._top_ups.templates.conversion.example import BASIS, TWO_PERIODS, Example
from xlpension._top_ups.working.life_formulas import Shared
from xlpension._top_ups.working.life_formulas.scope import cash_rules, life_factors
from xlpension._top_ups.working.life_formulas.taxes import band_columns
from xlpension._top_ups.working.life_formulas.years import AGES

MOST_BANDS, MOST_KINDS = 12, 400
_TAX_HEADINGS = (RULES.name, "Kind", "From", "Rate", "Amount")
_HEADING_ROW, _LAST_ROW = 4, 200
TAX_RANGES = {
    "tax_catalogue": f"'Tax table'!$A${_HEADING_ROW}:$E${_LAST_ROW}",
    **{
        f"listed_{name}": f"'Tax table'!${letter}${_HEADING_ROW}:${letter}${_LAST_ROW}"
        for name, letter in zip(("rules", "kinds", "floors", "rates", "amounts"), "ABCDE", strict=True)
    },
}
_PLACES = "(ROW(listed_rules)-MIN(ROW(listed_rules))+1)"
_SHIPPED = {name: named_taxes(name) for name in RULES.options[:-1]}
_KINDS = dict(zip(("income", "lump_sum", "rebate"), KIND.options, strict=True))
# Rows that xlpension allocate would refuse or read otherwise, and headings that have moved.
STRAY_TAX_ROWS = (
    "COUNTA(listed_floors)-1-SUMPRODUCT(("
    + "+".join(f'(listed_rules="{each}")' for each in RULES.options)
    + ")*("
    + "+".join(f'(listed_kinds="{each}")' for each in KIND.options)
    + "))+"
    + "+".join(f'(INDEX(tax_catalogue,1,{at})<>"{each}")' for at, each in enumerate(_TAX_HEADINGS, 1))
)


def write_tax_catalogue(book: Book) -> Sheet:
    sheet = book.add_sheet("Tax table", [18, 18, 18, 18, 18])
    sheet.add(Cell("The tax tables", styles.TITLE))
    sources = " ".join(
        each.source for taxes in _SHIPPED.values() for each in (taxes.income, taxes.lump_sum) if each
    )
    sheet.paragraph(
        "The assumption tax_rules chooses the rows. Edit them, insert rows, or add a set named own. List "
        f"each kind's bands from 0 up, at most {MOST_BANDS}. For a rebate, From is an age. As they ship: "
        f"{sources}",
        styles.NOTE,
    )
    sheet.skip()
    sheet.add(*(Cell(each, styles.HEADING.right()) for each in _TAX_HEADINGS))
    formats = ("General", "General", COUNT, PERCENT, COUNT)
    for name, taxes in _SHIPPED.items():
        for row in tax_rows(taxes):
            sheet.add(
                *(Cell(each, INPUT.number(shown)) for each, shown in zip((name, *row), formats, strict=True))
            )
    allowed: tuple[Definition, ...] = (RULES, KIND, tax_tables.FLOOR, tax_tables.RATE, tax_tables.REBATE)
    for column, each in enumerate(allowed, 1):
        sheet.validate(each, column, _HEADING_ROW + 1, _LAST_ROW)
    return sheet


def tax_rows(taxes: TaxSystem) -> Iterator[tuple[str, float, float | None, float | None]]:
    for kind, table in zip(KIND.options, (taxes.income, taxes.lump_sum), strict=False):
        assert table
        yield from (
            (kind, floor, rate, None) for floor, rate in zip(table.thresholds, table.rates, strict=True)
        )
    yield from ((KIND.options[-1], age, None, amount) for age, amount in taxes.rebates)


def write_catalogues(book: Book) -> None:
    life_catalogue.write_catalogue(book).make_table("mortality_list", HEADINGS, life_catalogue.HEADING_ROW)
    write_tax_catalogue(book).make_table("tax_list", _TAX_HEADINGS, _HEADING_ROW)
    for name, cells in (life_catalogue.RANGES | TAX_RANGES).items():
        book.name(name, cells)


def _is_of(kind: str) -> str:
    return f'(listed_rules=tax_rules)*(listed_kinds="{_KINDS[kind]}")'


def _listed(kind: str, column: str) -> str:
    cell = f"INDEX(listed_{column},{{{kind}_row}})"
    return f"IF(ISNUMBER({cell}),IF({cell}>=0,{cell},NA()),NA())"


def chosen_bands(taxes: TaxSystem) -> dict[str, list[Column]]:
    """For each kind, with a row for each {band} and at least one. {places} numbers the rows of the list."""
    assert taxes.lump_sum
    tables: dict[str, TaxTable] = {"income": taxes.income, "lump_sum": taxes.lump_sum}
    found, (ages, amounts) = {}, np.array(taxes.rebates, np.float64).T
    for kind, table in tables.items():
        floors, rates, *others = band_columns(kind, table)
        found[kind] = [
            replace(floors, formula=_listed(kind, "floors")),
            replace(rates, formula=_listed(kind, "rates")),
            *others,
        ]
    found["rebate"] = [
        numeric(f"rebate_{key}", heading, "", COUNT, f"rebate_{key}s").of(
            values, f"IF(rebate_count=0,0,{_listed('rebate', column)})"
        )
        for key, heading, column, values in (
            ("age", "From age", "floors", ages),
            ("amount", "Amount", "amounts", amounts),
        )
    ]
    first = 2
    for kind, columns in found.items():
        rows = np.arange(float(first), first := first + len(columns[0].values))
        place = f"SUMPRODUCT(LARGE({_is_of(kind)}*{{places}},MAX({kind}_count-{{band}}+1,1)))"
        columns.insert(
            0,
            numeric(f"{kind}_row", "Place in the list", "", "0").of(rows, place),
        )
    return found


def _taxes_page(taxes: TaxSystem) -> tuple[TablePage, dict[str, str]]:
    """With the formula of each name, which covers as many rows as there are bands."""
    columns = [numeric("band", "Band", "", "0", width=7).of(np.arange(1.0, MOST_BANDS + 1))]
    counts: dict[str, tuple[str, str]] = {}
    for kind, own in chosen_bands(taxes).items():
        count = f"MAX({kind}_count,1)"
        counts |= {each.name: (each.key, count) for each in own if each.name}
        columns += [
            replace(
                each,
                subheading=_KINDS[kind],
                values=[*each.cells, *[""] * (MOST_BANDS - len(each.values))],
                formula=f'IF({{band}}>{count},"",{each.formula})'.replace("{places}", _PLACES),
                name=None,
            )
            for each in own
        ]
    page = TablePage(
        "Taxes", "The tax tables in force", "The rows of the Tax table sheet that are used.", columns
    )
    return page, {name: growing(page.block(key, key), count) for name, (key, count) in counts.items()}


def rate_columns(example: Example) -> list[Column]:
    lives = example.run.assumptions.life_tables
    return [each for sex in SEXES for each in life_catalogue.chosen_columns(sex, getattr(lives, sex), AGES)]


def chosen_factors(example: Example) -> list[Factor]:
    """Today's factors, with a formula for each that follows from the choice of a table."""
    assumptions, later = example.run.assumptions, named_benefits(TWO_PERIODS).periods[1]
    rules = [cash_rules(each) for each in (*_SHIPPED.values(), TaxSystem(assumptions.tax.income))]
    which = ",".join(f'"{each}"' for each in RULES.options).join(("MATCH(tax_rules,{", "},0)"))
    formulas = {
        name: f"CHOOSE({which},{','.join(f'{each[name]:.17G}' for each in rules)})" for name in rules[0]
    }
    formulas["first_age"] = "MAX(female_first,male_first)"
    own = []
    for rate in ("accrual_rate", "gratuity_rate"):
        label = f"Later {rate.replace('_', ' ')} of {TWO_PERIODS}"
        own.append(Factor(f"later_{rate}", label, styles.FINE_PERCENT).of(getattr(later, rate)))
        formulas[f"period_2_{rate}"] = f'IF(benefit_rules="{TWO_PERIODS}",later_{rate},{rate})'
    for kind, columns in chosen_bands(assumptions.tax).items():
        count = f"SUMPRODUCT({_is_of(kind)})"
        own.append(
            Factor(f"{kind}_count", f"Rows of the kind {_KINDS[kind]}", "0").of(
                len(columns[0].values), f"IF({count}>{MOST_BANDS},NA(),{count})"
            )
        )
    for sex in SEXES:
        own += life_catalogue.chosen_factors(
            sex, assumptions.mortality, getattr(assumptions.life_tables, sex)
        )
    shared = life_factors(example.kinds)
    return [*own, *(replace(each, formula=formulas.get(each.name, each.formula)) for each in shared)]


def write_working(book: Book, example: Example, status: Formula, pension: TablePage) -> None:
    page, names = _taxes_page(example.run.assumptions.tax)
    page_in_force(page).write(book, status)
    for name, formula in names.items():
        book.name(name, formula)
    room = min(MOST_KINDS, example.capacity)
    Shared(example.kinds, rate_columns(example), room, MOST_BANDS).write(book, status, pension, page_in_force)
    basis = Factor("basis_column", "The basis's place", "0").of(
        list(BASES).index(BASIS) + 1, "MATCH(used_basis,basis_names,0)"
    )
    factors = [replace(each, formula=in_force(each.formula)) for each in chosen_factors(example)]
    factors_page(book, [34, 23, 20, 60], status, [basis.means("On the Bases sheet."), *factors])
