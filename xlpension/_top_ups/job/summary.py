"""A run's summary: as a dictionary for the JSON, and as the text that the command prints."""

from collections.abc import Sequence
from dataclasses import asdict

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._runs.record import labelled_lines
from xlpension._top_ups.inputs.answers.lines import AnswerOutcome
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES
from xlpension._top_ups.job.own_terms import Topic
from xlpension._top_ups.job.view import RunView
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.words import amount_to_the_cent
from xlpension._top_ups.studies.winners import Outcome


def summary_figures(run: RunView, own_terms: Sequence[Topic]) -> dict[str, object]:
    """The dictionary goes to users, so it holds copies of what the run's studies keep."""
    return {
        "members": run.member_count,
        "level": run.stated_level,
        "total_top_up": run.total,
        "target": run.target,
        "budget": run.budget,
        "confidence": run.confidence,
        "left_over": run.left_over,
        "members_helped": run.members_helped,
        "largest_top_up": run.largest_top_up,
        "median_top_up": run.median_top_up,
        "basis": run.basis_name,
        # The record has this too. Naming it here keeps its released place among the keys.
        "basis_note": run.record.notice,
        **run.record.summary(),
        **run.ledger.counts(),
        "unused_columns": run.unused_columns,
        "unconfirmed_columns": run.unconfirmed_columns,
        "answers": [_answer_figures(outcome) for outcome in run.answering.outcomes],
        **_scheme_tables(run.assumptions),
        **run.paying.summary_figures(run.studies),
        "winners_and_losers": [
            _outcome_figures(run, years, outcome) for years, outcome in run.studies.outcomes.items()
        ],
        "employer": dict(run.studies.employer_cost.totals),
        **_figures_on_own_terms(own_terms),
        "cost_at_valuation_rate": total(run.studies.top_ups_at_valuation_rate),
        "for_past_service": total(run.studies.for_past_service),
    }


def _figures_on_own_terms(own_terms: Sequence[Topic]) -> dict[str, object]:
    """The entry is left out if the members have no terms of their own."""
    figures = {
        amounts.name: {"members": amounts.members, "total": amounts.total}
        for topic in own_terms
        for amounts in topic.amounts
    }
    return {"own_terms": figures} if figures else {}


def _answer_figures(outcome: AnswerOutcome) -> dict[str, object]:
    return {
        "member_id": outcome.subject.member if outcome.subject else None,
        "column": outcome.heading,
        "result": outcome.result,
        "before": outcome.before,
        "after": outcome.after,
    }


def _scheme_tables(assumptions: Assumptions) -> dict[str, object]:
    """The scheme's own tables are in no list of assumptions, so each one in use gets an entry here."""
    tables: dict[str, object] = {}
    if assumptions.life_tables:
        tables["life_table"] = assumptions.life_tables.source
    if assumptions.benefits:
        tables["benefits"] = [
            asdict(period) | {"start": str(period.start) if period.start else None}
            for period in assumptions.periods
        ]
    for table in SCHEME_TABLES:
        in_force = getattr(assumptions, table.name)
        # The bands have their own entry, with what each of them pays.
        if in_force and table.name not in (*tables, "bands"):
            tables[table.name] = in_force.source
    return tables


def _outcome_figures(run: RunView, leaving_after: int | None, outcome: Outcome) -> dict[str, object]:
    tally = outcome.overall
    return {
        "leaving_after": leaving_after,
        "mean_level": tally.mean_level,
        "lowest_level": tally.lowest_level,
        "worst_member": run.roster.ids[tally.worst],
        "below_target": tally.below_target,
        "under_confidence": outcome.under_confidence,
        "chance_together": outcome.chance_together,
    }


def summary_text(run: RunView, own_terms: Sequence[Topic]) -> str:
    paragraphs = [labelled_lines(main_lines(run))]
    if lines := lines_on_own_terms(run, own_terms):
        paragraphs.append(labelled_lines(lines))
    if run.rules:
        paragraphs.append(run.rules_sentence)
    paragraphs.append(run.record.notice)
    return "\n\n".join(paragraphs)


def main_lines(run: RunView) -> dict[str, str]:
    def money(amount: float) -> str:
        return amount_to_the_cent(run.assumptions, amount)

    lines = {"Level": f"{run.stated_level:.2%} {what_the_level_is(run)}", "Total top-up": money(run.total)}
    if run.budget is not None and run.left_over is not None:
        lines["Budget"] = f"{money(run.budget)}, with {money(run.left_over)} left over"
    lines["Members helped"] = f"{run.members_helped:,} of {run.member_count:,}"
    lines |= run.paying.summary_lines()
    lines |= run.data_lines()
    if run.assumptions.transfer_basis != "given":
        lines["Transfer values"] = f"{money(run.transfer_value.sum())}, worked out"
    lines["Largest top-up"] = money(run.largest_top_up)
    lines["Median top-up"] = f"{money(run.median_top_up)} among those helped"
    low = money(run.fair_cost_in("low"))
    high = money(run.fair_cost_in("high"))
    lines[run.paying.fair_cost_label()] = f"{low} with low growth, {high} with high growth"
    return lines


def lines_on_own_terms(run: RunView, own_terms: Sequence[Topic]) -> dict[str, str]:
    return {
        amounts.label: f"{amount_to_the_cent(run.assumptions, amounts.total)}, for {counted(amounts.members)}"
        for topic in own_terms
        for amounts in topic.amounts
    }


def what_the_level_is(run: RunView) -> str:
    """The words that follow the level's figure."""
    clauses = [f"of the {run.words.pension}"]
    if run.confidence:
        clauses.append(f"in {short_percent(run.confidence)} of simulated markets")
    return ", ".join([*clauses, *run.paying.level_caveats()])
