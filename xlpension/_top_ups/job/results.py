"""A run's results as plain text, as a dictionary and as CSV."""

from typing import BinaryIO

from xlpension._csv_output import as_text, write_columns
from xlpension._jobs.record import labelled_lines
from xlpension._run import Run
from xlpension._version import __version__


def summary(run: Run) -> dict[str, object]:
    sharing = run.sharing
    return {
        "members": len(run.roster.ids),
        "level": sharing.level,
        "total_top_up": sharing.total,
        "target": sharing.target,
        "budget": sharing.budget,
        "confidence": sharing.comparison.confidence,
        "left_over": sharing.left_over,
        "members_helped": sharing.helped,
        "largest_top_up": sharing.largest,
        "median_top_up": sharing.median,
        "basis": run.basis.name,
        "basis_note": run.basis.notice,
        "assumptions": run.basis.assumptions.values(),
        "warnings": list(run.warnings),
        "version": __version__,
    }


def summary_text(run: Run) -> str:
    sharing, sign, confidence = run.sharing, run.basis.assumptions.sign, run.sharing.comparison.confidence
    level = f"{sharing.level:.2%} of the pension given up"
    if confidence:
        level += f", in {confidence * 100:.4g}% of simulated markets"
    if sharing.budget_binds:
        level += ", the highest that the budget pays for"
    lines = {"Level": level, "Total top-up": f"{sign}{sharing.total:,.2f}"}
    if sharing.budget is not None:
        lines["Budget"] = f"{sign}{sharing.budget:,.2f}, with {sign}{sharing.left_over:,.2f} left over"
    lines["Members helped"] = f"{sharing.helped:,} of {len(run.roster.ids):,}"
    lines["Largest top-up"] = f"{sign}{sharing.largest:,.2f}"
    lines["Median top-up"] = f"{sign}{sharing.median:,.2f} among those helped"
    low, high = (
        sharing.comparison.changed(assumptions=run.scenarios[name]).cost(sharing.level)
        for name in ("low", "high")
    )
    lines["Same level"] = f"{sign}{low:,.2f} with low growth, {sign}{high:,.2f} with high growth"
    return f"{labelled_lines(lines)}\n\n{run.basis.notice}"


def write_csv(run: Run, stream: BinaryIO) -> None:
    comparison, top_up = run.sharing.comparison, run.sharing.top_up
    texts = {"member_id": run.roster.ids, "name": run.roster.names, "group": run.roster.groups}
    columns = {name: map(as_text, column) for name, column in texts.items() if column is not None}
    money, level = "{:.2f}".format, "{:.10f}".format
    columns |= {
        "db_value": map(money, comparison.pension.db_value),
        "provident_value_without_top_up": map(money, comparison.fund.after_tax(0.0)),
        "top_up": map(money, top_up),
        "level_before": map(level, comparison.level_with(0.0)),
        "level_after": map(level, comparison.level_with(top_up)),
    }
    if comparison.confidence:
        columns["chance"] = map(level, run.sharing.chance)
    if (late := run.roster.past_retirement) is not None:
        columns["years_to_retirement"] = map(level, run.roster.members.years_to_retirement)
        columns["past_retirement"] = map(("no", "yes").__getitem__, late.tolist())
    if "date_joined" in run.roster.dates:
        columns["service"] = map(level, run.roster.members.service)
    write_columns(columns, top_up.size, stream)
