"""The sheet of costs, which the report and the template share, and its rows on their Summary sheet."""

from collections.abc import Mapping, Sequence

from xlpension._base.arrays import Floats
from xlpension._designs.model.outcomes import DESIGNS
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.record_page import as_run_page
from xlpension._sheets.styles import AS_RUN, BODY, HEADING, PERCENT, fixed
from xlpension._sheets.template.faults import GUARD

# Each statistic of the cost by name, with a figure for each design.
Figures = Mapping[str, Floats]
_LABELS = {
    "median": "Median cost",
    "mean": "Mean cost",
    "standard deviation": "Standard deviation",
    "lower": "5th percentile",
    "upper": "95th percentile",
    "shortfall chance": "Chance over paid in",
    "guarantee called": "Guarantee called on",
    "charges": "Pooled charges",
    "surplus": "Pooled surplus",
}
_ON_SUMMARY = ("median", "lower", "upper", "charges", "surplus")
_TITLE = "What each design costs"
_ABOUT = "Costs, charges and surplus are level shares of the pay above the offset."
_MEANINGS = (
    "A design's cost in a scenario is the share of pay that would have grown to the price of its pension at "
    "retirement, in its own portfolio and after its fees and capital charge. Where that is over what is paid "
    "in, the provider or the sponsor finds the rest. It is a cost in hindsight, not a market price for "
    "bearing that risk.",
    "Guarantee called on is the share of scenarios in which the provider pays in, in any month, to hold the "
    "account at its floor. Only the guaranteed design has a floor.",
    "The provider takes the capital charges, and keeps as surplus what is left once the pension is bought. "
    "Below 0 that is a loss. Both pool the money of all the scenarios, so the rich ones count for most. A "
    "design can therefore show a surplus and yet cost more than is paid in, in most scenarios.",
)
_WIDTHS = (19.5, *[12.75] * len(DESIGNS))
# On the Costs sheet, these are the designs' columns and the row of the first statistic, the median.
_DESIGN_COLUMNS = "BCDEFG"
_FIRST_ROW = 6


def write_as_run(book: Book, figures: Figures, status: Formula) -> None:
    """The report's Costs sheet, which holds stored values."""
    sheet = as_run_page(book, "Costs", _WIDTHS, _TITLE, _ABOUT, status)
    sheet.skip()
    _add_stored_table(sheet, figures)
    _add_meanings(sheet)


def write_live(book: Book, figures: Figures, status: Formula) -> None:
    """The template's Costs sheet, which calls DESIGN_COST, or shows stored values without the functions."""
    sheet = book.add_page("Costs", (*_WIDTHS, 20))
    start_page(sheet, _TITLE, _ABOUT, status)
    sheet.skip()
    _add_live_table(sheet, figures)
    _add_meanings(sheet)
    sheet.section("Stored on the default assumptions, for use without the functions")
    heading_row = _add_stored_table(sheet, figures)
    sheet.name("stored_costs", f"Costs!$B${heading_row + 1}:$G${heading_row + len(figures)}")


def finding(figures: Figures) -> Formula:
    """The summary's sentence on the range of the median cost."""
    opening = "The median cost runs from "
    cells = f"Costs!B{_FIRST_ROW}:G{_FIRST_ROW}"
    text = f'"{opening}"&FIXED(MIN({cells})*100,1)&"% to "&FIXED(MAX({cells})*100,1)&"% of that pay."'
    least = fixed(figures["median"].min() * 100, 1)
    most = fixed(figures["median"].max() * 100, 1)
    return Formula(text, f"{opening}{least}% to {most}% of that pay.")


def add_to_summary(sheet: Sheet, figures: Figures, paid_in: float) -> None:
    """Add the main rows of the Costs sheet to the summary, as links."""
    sheet.section("The cost, as a share of the pay above the offset")
    sheet.headings("See the Costs sheet", *map(str.capitalize, DESIGNS))
    sheet.figures("Paid in", [Formula("contribution_rate", paid_in)] * len(DESIGNS), PERCENT)
    for statistic in _ON_SUMMARY:
        sheet.figures(_LABELS[statistic], _links(figures, statistic), PERCENT)
    guaranteed = DESIGNS.index("guaranteed")
    # The label reaches as far as the guaranteed design's column, so that the figure stands in that column.
    label = Cell("The share of scenarios that call on the guarantee", span=guaranteed + 1)
    sheet.figures(label, [_links(figures, "guarantee called")[guaranteed]], PERCENT)


def _links(figures: Figures, statistic: str) -> Sequence[Formula]:
    """A link to each design's cell in one row of the Costs sheet."""
    row = _FIRST_ROW + list(figures).index(statistic)
    values = figures[statistic].tolist()
    return [
        Formula(f"Costs!{letter}{row}", value) for letter, value in zip(_DESIGN_COLUMNS, values, strict=True)
    ]


def _add_live_table(sheet: Sheet, figures: Figures) -> None:
    """One array formula fills the table. It reads the designs above it and the statistics beside it."""
    heading_row = sheet.headings("Figure", *map(str.capitalize, DESIGNS), Cell("In DESIGN_COST", HEADING))
    designs = f"B{heading_row}:G{heading_row}"
    statistics = f"H{heading_row + 1}:H{heading_row + len(figures)}"
    text = GUARD.format(
        f'IF(functions_on="Yes",DESIGN_COST({designs},{statistics},assumptions),stored_costs)'
    )
    for statistic, values in figures.items():
        contents = values.tolist()
        if sheet.next_row == heading_row + 1:
            contents[0] = Formula(text, contents[0], fills=(len(figures), len(DESIGNS)))
        cells = [Cell(content, BODY.number(PERCENT)) for content in contents]
        sheet.add(Cell(_LABELS[statistic]), *cells, Cell(statistic))


def _add_stored_table(sheet: Sheet, figures: Figures) -> int:
    """Add the figures as values, and return the row of their headings."""
    heading_row = sheet.headings("Figure", *map(str.capitalize, DESIGNS))
    for statistic, values in figures.items():
        sheet.figures(Cell(_LABELS[statistic]), values.tolist(), PERCENT, AS_RUN)
    return heading_row


def _add_meanings(sheet: Sheet) -> None:
    sheet.section("What the figures mean")
    for meaning in _MEANINGS:
        sheet.paragraph(meaning)
