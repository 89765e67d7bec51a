"""The method of a run, in words for a reviewer."""

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.model.words import how_often, in_a_list, on_leaving

_SOURCE = (
    "The model is that of J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Numbers in brackets on the working "
    "sheets are that paper's equations. Its expression (2) prints the exponent n-1, and the rest of the "
    "paper has n+1. Here it is n + lead_years."
)
_STORED_RESULTS = (
    "xlpension stored a result beside every formula. A spreadsheet replaces those when it recalculates, and "
    "the checks then compare its arithmetic with xlpension's."
)


def method(run: Run) -> list[str]:
    """The paragraphs at the foot of the Basis sheet."""
    assumptions = run.assumptions
    paragraphs = [_SOURCE, _pension(run), _fund(run)]
    if run.rules:
        paragraphs.append(f"{run.rules_sentence} A Trace sheet shows them year by year.")
    if assumptions.life_tables:
        paragraphs.append(f"Life table: {assumptions.life_tables.source}{_adjustments(assumptions)}")
    solving = (
        f"A member's level is the {run.words.fund} after tax divided by the {run.words.pension}. The top-up "
        "that reaches a level is solved exactly and rounded to the nearest cent."
    )
    cautions = [caution.text for caution in run.cautions]
    return [*paragraphs, *run.paying.method(solving), _limits(assumptions), *cautions, _STORED_RESULTS]


def _pension(run: Run) -> str:
    assumptions = run.assumptions
    term = "for life" if assumptions.life_tables else "for a fixed term"
    if assumptions.life_tables and assumptions.spouse_share:
        term += ", and then in part to a spouse"
    text = (
        f"The {run.words.pension} is the gratuity plus the pension, after any tax. The pension is paid "
        f"{how_often(assumptions)} in advance {term}, and is discounted to the retirement date at the "
        "member's own return."
    )
    if run.pension.actuarial_interest:
        text += f" For a leaver, these come from {on_leaving(assumptions)}."
    return text


def _fund(run: Run) -> str:
    assumptions = run.assumptions
    paid_in = ["the top-up"] if assumptions.freezes else ["the transfer value", "the top-up"]
    if assumptions.service_counted == "all":
        less_cover = " less the cost of cover" if assumptions.cover_cost else ""
        paid_in.append(f"future contributions{less_cover}")
    grown = f"The fund is {in_a_list(paid_in)}, grown at the fund return"
    if assumptions.freezes:
        grown = f"The frozen benefit is kept, and is taxed together with the fund. {grown}"
    if assumptions.fund_fee:
        grown += " less the fee"
    if buys_annuity(assumptions):
        return (
            f"{grown}. All the cash allowed is taken, and taxed as a lump sum. The rest buys an annuity in "
            "the form of the pension, which is taxed and valued as the pension is. See the Tax tables sheet."
        )
    return f"{grown} and taken in cash at retirement. {run.tax.on_a_fund_in_cash()}"


def _adjustments(assumptions: Assumptions) -> str:
    """A sentence to follow the life table's source, or nothing if the table is used as it stands."""
    changes = []
    for name in ADJUSTMENTS:
        if not assumptions.is_default(name):
            value = getattr(assumptions, name)
            changes.append(f"{name} of {DEFINITIONS[name].show(value)}")
    return f" It is adjusted by the {' and the '.join(changes)}." if changes else ""


def _limits(assumptions: Assumptions) -> str:
    leaving = "early leaving" if assumptions.leaving_after is None else "leaving at any other time"
    return (
        "Only the fund's return is ever simulated. The top-ups do not allow for death before retirement, "
        f"{leaving} or changes in tax law."
    )
