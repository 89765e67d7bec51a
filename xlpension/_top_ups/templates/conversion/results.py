"""The Results and Top-ups sheets: the level and its cost, where the money goes, and each member's top-up.

The Top-ups sheet takes its figures from the formulas or from TOP_UP_TABLE, as the cell named source says. The
Results sheet adds up the Top-ups sheet, so its totals are right for either.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Source, add_columns
from xlpension._sheets.factors import Factor, add_results
from xlpension._sheets.page import add_status, or_no_answer
from xlpension._sheets.self_check import withheld
from xlpension._sheets.styles import BODY, COUNT, MONEY, PERCENT, PROJECTED, YEARS, fixed
from xlpension._sheets.tables import FIRST_ROW, Column, TablePage, numeric, strong
from xlpension._top_ups.templates.conversion.assumptions import NOTICE
from xlpension._top_ups.templates.conversion.checks import FAILURES_THAT_COUNT, STATUS
from xlpension._top_ups.templates.conversion.example import Example
from xlpension._top_ups.templates.conversion.functions import from_summary
from xlpension._top_ups.templates.member_list import add_filter_and_alarm, read

_CHART_ROWS = 13
_MEMBERS_PRINTED = 50
# This wraps each key figure, which goes in place of the {}.
_GUARD = withheld('IF(source="nowhere",NA(),{})', FAILURES_THAT_COUNT)
_ABOUT = (
    "A member's level is what they will have at retirement, as a share of what the scheme would have paid, "
    "both after tax. Under a freeze, that includes the frozen benefit. It is reached only if the "
    "assumptions hold."
)


class _Grouping(NamedTuple):
    """A way to group the members by one of their figures, whose column on Top-ups has the defined `name`.

    Each group starts at one of the `edges` and ends just below the next. Its label shows them in the Python
    format `edge_format`.
    """

    heading: str
    name: str
    edges: Sequence[float]
    edge_format: str


class _GroupTotals(NamedTuple):
    """The columns of a table of groups that a chart can draw."""

    labels: Source
    members: Source
    costs: Source


_BY_YEARS = _Grouping("Years to retirement", "schedule_years", (0, 5, 10, 15, 20, 25, 30), "d")
_BY_LEVEL = _Grouping("Level with no top-up", "schedule_level_before", (0, 0.5, 0.6, 0.7, 0.8, 0.9, 1), ".0%")


def write(book: Book, example: Example, workings: Sequence[TablePage]) -> None:
    _write_results(book, example)
    table = _top_ups_table(example)
    sheet = table.write(book, STATUS, workings)
    add_filter_and_alarm(sheet, table)
    sheet.print_only(FIRST_ROW + _MEMBERS_PRINTED - 1)


def _write_results(book: Book, example: Example) -> None:
    sharing = example.run.sharing
    sheet = book.add_page("Results", [26, 20, 18, 20, 14])
    sheet.add(Cell("Member top-ups", styles.TITLE))
    sheet.paragraph(_ABOUT, styles.NOTE)
    add_status(sheet, STATUS, lines=4)
    sheet.paragraph(_sentence(example), styles.DECISION, lines=4)
    sheet.paragraph(NOTICE, styles.NOTICE, lines=2)
    sheet.skip()
    add_results(sheet, _key_figures(example), _GUARD)
    by_years = _add_groups(sheet, _BY_YEARS, sharing.comparison.members.years_to_retirement, sharing.top_up)
    _add_chart(sheet, _BY_YEARS.heading, by_years.labels, "Top-ups", by_years.costs)
    by_level = _add_groups(sheet, _BY_LEVEL, sharing.comparison.level_with(0.0), sharing.top_up)
    _add_chart(sheet, _BY_LEVEL.heading, by_level.labels, "Members", by_level.members)


def _key_figures(example: Example) -> list[Factor]:
    sharing = example.run.sharing
    return [
        Factor("level_paid", "Level", PERCENT)
        .of(sharing.level, f'IF(source="formulas",level,{from_summary("level")})')
        .means("The target, or the most that the budget pays for"),
        Factor("total_top_up", "Cost of the top-ups", MONEY)
        .of(sharing.total, "ROUND(SUM(schedule_top_up),2)")
        .means("As one sum at the transfer or the freeze"),
        Factor("", "Budget", MONEY).of("None set", 'IF(used_budget="","None set",used_budget)'),
        Factor("left_over", "Left over", MONEY).of(
            "n/a", 'IF(used_budget="","n/a",ROUND(used_budget-total_top_up,2))'
        ),
        Factor("member_count", "Members", COUNT).of(len(example.rows), "COUNT(schedule_top_up)"),
        Factor("members_helped", "Members helped", COUNT).of(sharing.helped, 'COUNTIF(schedule_top_up,">0")'),
        Factor("largest_top_up", "Largest top-up", MONEY).of(sharing.largest, "MAX(schedule_top_up)"),
    ]


def _add_chart(sheet: Sheet, heading: str, labels: Source, quantity: str, heights: Source) -> None:
    axes = heading, Axis(quantity, COUNT, low=0)
    add_columns(sheet, f"{quantity} by {heading.lower()}", labels, {quantity: heights}, axes, _CHART_ROWS)


def _add_groups(sheet: Sheet, grouping: _Grouping, figures: Floats, top_up: Floats) -> _GroupTotals:
    """Add a table with the members and cost of each group. `figures` are what the members are grouped by."""
    name = grouping.name
    edge_format = grouping.edge_format

    def guarded(formula: str, value: float, shown: str) -> Cell:
        """A group's total is #N/A unless every member has the figure, since it would leave some out."""
        return Cell(Formula(f"IF(COUNT({name})=member_count,{formula},NA())", value), BODY.number(shown))

    sheet.skip()
    first = sheet.headings(grouping.heading, "Members", "Members helped", "Top-ups", "Share of the cost") + 1
    labels = []
    counts = []
    costs = []
    for low, high in zip_longest(grouping.edges, grouping.edges[1:]):
        is_in_group = figures >= low
        criteria = f'{name},">="&{low}'
        if high is None:
            label = f"{low:{edge_format}} or more"
        else:
            label = f"{low:{edge_format}} to under {high:{edge_format}}"
            is_in_group &= figures < high
            criteria += f',{name},"<"&{high}'
        count = int(is_in_group.sum())
        helped = int(np.count_nonzero(top_up[is_in_group]))
        cost = float(top_up[is_in_group].sum())
        share_of_cost = f"IF(total_top_up>0,D{sheet.next_row}/total_top_up,0)"
        sheet.add(
            Cell(label),
            guarded(f"COUNTIFS({criteria})", count, COUNT),
            guarded(f'COUNTIFS({criteria},schedule_top_up,">0")', helped, COUNT),
            guarded(f"SUMIFS(schedule_top_up,{criteria})", cost, MONEY),
            guarded(share_of_cost, cost / float(top_up.sum()), PERCENT),
        )
        labels.append(label)
        counts.append(count)
        costs.append(cost)
    last = sheet.next_row - 1
    sheet.skip()
    return _GroupTotals(
        Source(sheet.reference(1, first, last), labels),
        Source(sheet.reference(2, first, last), counts),
        Source(sheet.reference(4, first, last), costs),
    )


def _sentence(example: Example) -> Formula:
    """The result in one sentence.

    With TOP_UP_TABLE a cap or a band may leave a member short, so it does not then say that all reach the
    level.
    """
    run = example.run
    sharing = run.sharing
    made_up = "The members are made up. "
    bring_everyone = " members bring everyone to at least "
    of_the_benefit = "% of what the scheme would have paid, after tax."
    # A currency that has letters in it, such as R, is followed by a space.
    currency = 'used_currency&IF(EXACT(UPPER(used_currency),LOWER(used_currency)),""," ")'
    level = "FIXED(level_paid*100,2)"
    by_formulas = f'"{bring_everyone}"&{level}&"{of_the_benefit}"'
    by_function = (
        f'" members give a level of "&{level}&"%. The Functions sheet has any shortfall, extra rates and '
        'members left out."'
    )
    formula = (
        f'IF(made_up_count>0,"{made_up}","")&"On "&used_basis&", as a "&used_conversion&", top-ups worth "'
        f'&{currency}&FIXED(total_top_up,2)&" in total for "&FIXED(members_helped,0)&" of the "'
        f'&FIXED(member_count,0)&IF(source="formulas",{by_formulas},{by_function})'
    )
    as_shipped = (
        f"{made_up}On {run.basis_name}, as a {run.assumptions.conversion}, top-ups worth "
        f"{run.assumptions.sign}{fixed(sharing.total, 2)} in total for {sharing.helped} of the "
        f"{len(example.rows)}{bring_everyone}{fixed(sharing.level * 100, 2)}{of_the_benefit}"
    )
    return or_no_answer(formula, as_shipped)


def _top_ups_table(example: Example) -> TablePage:
    """The Top-ups sheet. It lists the members even when there are no figures, so that a fault has a name."""
    columns = []
    for field, column in _text_columns(example).items():
        columns.append(column.of(example.padded(column.cells), _or_from_function(field, str(column.formula))))
    for field, column in _figure_columns(example).items():
        from_formulas = f'IF(source="formulas",{column.formula},"")'
        columns.append(column.of(example.padded(column.cells), _or_from_function(field, from_formulas)))
    problem = (
        'IF(source<>"nowhere","",IF(N({fault})>0,"Row "&{row}&". "&INDEX(cures,{fault}),'
        'IF(ISERROR({level_before}),"Row "&{row}&". The formulas cannot value this member.","")))'
    )
    columns.append(
        Column("problem", "To mend", "", BODY, example.padded([]), problem, "schedule_problem", width=62)
    )
    about = (
        f"What each member is paid. To sort them, sort the Members sheet. Only the first {_MEMBERS_PRINTED} "
        "rows print. To print more, select those rows and choose Print Selection."
    )
    return TablePage("Top-ups", "Each member's top-up", about, columns, is_compact=True)


def _or_from_function(field: str, formula: str) -> str:
    """`formula`, unless the results are from TOP_UP_TABLE, and then this row's `field` from that."""
    from_function = (
        f'IF(OR({field}_given=0,{{row}}>function_rows),"",INDEX(function_table,{{row}},N({field}_given)))'
    )
    return f'IF(source="function",{from_function},{formula})'


def _text_columns(example: Example) -> dict[str, Column]:
    """The columns that say who each member is, by their headings in TOP_UP_TABLE's result."""
    given = example.columns
    return {
        "member_id": Column("shown_id", "Member ID", "", BODY, given["member_id"], "{member_id}", width=17),
        "name": Column("name", "Name", "", BODY, given["name"], read("name"), width=26),
        "group": Column("group", "Group", "", BODY, given["group"], read("group"), width=18),
    }


def _figure_columns(example: Example) -> dict[str, Column]:
    """The columns of results, by their headings in TOP_UP_TABLE's result."""
    top_up = example.run.sharing.top_up
    comparison = example.comparison
    return {
        # Under its usual heading, xlpension allocate would take this sheet for a second list of members.
        "years_to_retirement": numeric(
            "shown_years", "Years to go", "to retirement", YEARS, "schedule_years"
        ).of(comparison.members.years_to_retirement, "{years_to_retirement}"),
        "db_value": numeric(
            "shown_db_value", "The scheme's benefit", "after tax, at retirement", PROJECTED, width=21
        ).of(comparison.pension.db_value, "{db_value}"),
        "top_up": strong(numeric("shown_top_up", "Top-up", "as one sum", MONEY, "schedule_top_up")).of(
            top_up, "{top_up}"
        ),
        "level_before": numeric("shown_before", "Level before", "", PERCENT, "schedule_level_before").of(
            comparison.level_with(0.0), "{level_before}"
        ),
        "level_after": numeric("shown_after", "Level after", "", PERCENT, "schedule_level_after").of(
            comparison.level_with(top_up), "{level_after}"
        ),
    }
