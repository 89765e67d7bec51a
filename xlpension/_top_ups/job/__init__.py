"""The top-up job from input to result, with the record that a reviewer needs of it."""

from typing import TYPE_CHECKING

from xlpension._base.errors import Findings
from xlpension._base.progress import stage
from xlpension._inputs.lists.queries import refuse_if_strict
from xlpension._inputs.lists.table import Table
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables.tax_tables import default_tax_table
from xlpension._runs.record import Record
from xlpension._top_ups.inputs import BASES, OBJECTIVE_SETTINGS
from xlpension._top_ups.inputs.basis_warnings import warn_of_one_table, warn_of_unused_revaluation
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.inputs.open_points import open_points
from xlpension._top_ups.inputs.ways_to_pay import warn_of_ages, warn_of_payments
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.cautions import cautions, warn_of_cautions
from xlpension._top_ups.job.reading import Inputs, read_inputs
from xlpension._top_ups.job.request import Request as Request
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.steps import Places, check_fund, share_out, value_benefits
from xlpension._top_ups.job.view import MEMBER_FILE
from xlpension._top_ups.model.cents import HALF_A_CENT
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.model.words import words_for

if TYPE_CHECKING:
    from xlpension._top_ups.inputs.earlier_offer import EarlierOffer


def run_job(request: Request, sources: Sources, audit: Audit | None = None) -> Run:
    """Read the inputs, share the top-ups and record the run. Raises InputError with every problem found.

    A caller that wants the query workbook of a refused run gives an `audit` to fill in.
    """
    if audit is None:
        audit = Audit(sources)
    return run_on(read_inputs(request, sources, audit), request, audit)


def run_on(inputs: Inputs, request: Request, audit: Audit) -> Run:
    """The rest of `run_job`, once the inputs are read. The page takes it again for each new budget."""
    sources = audit.sources
    findings = sources.findings
    _warn_of_assumptions(inputs, findings)
    sharing = _share_top_ups(inputs, findings)
    warn_of_payments(inputs.roster, sharing, findings)
    run_cautions = cautions(sharing, inputs.basis.name)
    warn_of_cautions(inputs.roster, run_cautions, findings)
    audit.top_up = sharing.top_up
    if request.is_for_an_offer:
        _refuse_open_points(request, audit, inputs.roster.table)
    refuse_if_strict(inputs.rules, findings)
    taxes = inputs.own_tables.taxes
    return Run(
        inputs.roster,
        inputs.basis.name,
        sharing,
        inputs.scenarios,
        taxes.income if taxes else default_tax_table(),
        _record(inputs, sources, request.earlier),
        audit,
        inputs.traced,
        inputs.letterhead,
        inputs.offer_terms,
        run_cautions,
    )


def _refuse_open_points(request: Request, audit: Audit, table: Table) -> None:
    """Answers that a revision has not been given again are the likeliest cause, so they are named first."""
    findings = audit.sources.findings
    points = list(open_points(table, findings))
    was_given_answers = bool(audit.answering.given.source)
    if request.earlier and not was_given_answers and (reminder := request.earlier.reminder_of_answers):
        if points:
            points.insert(0, reminder)
        else:
            findings.warnings.append(reminder)
    findings.problems.extend(points)
    findings.raise_problems()


def _warn_of_assumptions(inputs: Inputs, findings: Findings) -> None:
    """Give the warnings that need both the assumptions and the members."""
    roster = inputs.roster
    warn_of_one_table(roster.members, inputs.basis.assumptions, findings)
    warn_of_unused_revaluation(roster.members, inputs.basis.assumptions, inputs.basis.given, findings)
    warn_of_ages(roster, inputs.basis.assumptions, findings)


def _share_top_ups(inputs: Inputs, findings: Findings) -> Sharing:
    """Take the steps of `steps.py`. A refusal belongs in those, so that `compare` meets it too."""
    roster = inputs.roster
    assumptions = inputs.basis.assumptions
    objective = inputs.objective
    budget = inputs.settings.get("budget")
    places = Places(of_budget=budget.place if budget else "", of_members=roster.place_of)
    check_fund(roster.members, assumptions, inputs.scenarios.values(), objective, places, findings)
    with stage("Sharing"):
        comparison = value_benefits(roster.members, assumptions, objective)
        _warn_of_no_benefit(roster, comparison, findings)
        _warn_of_own_terms(inputs, comparison, findings)
        return share_out(comparison, objective, places)


def _warn_of_no_benefit(roster: Roster, comparison: Comparison, findings: Findings) -> None:
    paid = "no top-up is needed" if comparison.assumptions.has_way_to_pay else "there is no top-up"
    warning = f"the scheme's rules give no benefit, so {paid}, and the level is shown as 100%"
    roster.warn(comparison.pension.db_value == 0, warning, findings)


def _warn_of_own_terms(inputs: Inputs, comparison: Comparison, findings: Findings) -> None:
    """Warn of money paid out, or of a minimum, that could not be taken as it was given."""
    roster = inputs.roster
    assumptions = comparison.assumptions
    if (paid_out := comparison.conversion.paid_out) is not None:
        holding = words_for(assumptions).holding
        warning = f"benefit_paid_out is more than the whole {holding}, which was taken as 0. Check it"
        roster.warn(roster.members.benefit_paid_out > paid_out + HALF_A_CENT, warning, findings)
    if not assumptions.freezes:
        return
    why = "has no effect, since a freeze transfers nothing"
    roster.warn(roster.members.minimum_value > 0, f"minimum_value {why}", findings)
    # A minimum_basis that the user set has had its warning already. One that comes with the basis has not.
    if assumptions.minimum_basis == BASES[inputs.basis.name].get("minimum_basis"):
        findings.warnings.append(f"The minimum_basis of {inputs.basis.name} {why}.")


def _record(inputs: Inputs, sources: Sources, earlier: "EarlierOffer | None") -> Record:
    """What was assumed and where each figure came from, the files that were read, and every remark."""
    basis = inputs.basis
    findings = sources.findings
    origins = {**basis.origins, **dict.fromkeys(OBJECTIVE_SETTINGS, "default")}
    origins |= {name: setting.origin for name, setting in inputs.settings.items()}
    member_files = [(label, file) for label, file in sources.files if label == MEMBER_FILE]
    other_files = [(label, file) for label, file in sources.files if label != MEMBER_FILE]
    return Record(
        assumptions=basis.assumptions.values(),
        origins=origins,
        notice=f"{earlier.notice} {basis.notice}" if earlier else basis.notice,
        files=[*member_files, *other_files],
        warnings=findings.warnings,
        notes=findings.notes,
        left_out=findings.left_out,
        queries=findings.queries,
        unread_paths=[inputs.letterhead.logo] if inputs.letterhead.logo else [],
    )
