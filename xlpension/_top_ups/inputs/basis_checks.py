"""The checks that a set of assumptions must pass, whatever the members are."""

from collections.abc import Iterator

from xlpension._actuarial.life_table import NEARLY_ALL_DEAD
from xlpension._base.quantity import RATE_TOLERANCE, short_percent
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.inputs.cash import too_much_cash
from xlpension._top_ups.inputs.member_dates import SET_THE_DATE
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.options import AGE_BANDS, TO_SPOUSE
from xlpension._top_ups.model.payments import spouse_age, table_year

# Each of these options is a share of pay that comes out of the contribution rate.
PARTS_OF_A_CONTRIBUTION = ("cover_cost", "member_rate_new")


def faults_in(
    settled: Settled[Assumptions],
    assumptions: Assumptions,
    is_job: bool = True,
    needs_dates: bool = True,
    needs_bands: bool = True,
) -> Iterator[str]:
    """Every reason to refuse these assumptions. `settled` gives the places that the messages name."""
    yield from too_much_cash(settled, assumptions)
    yield from _contradictions(settled, assumptions)
    yield from _faults_of_own_terms(settled, assumptions)
    yield from _faults_of_periods(assumptions)
    yield from _gaps_in_improvement(assumptions)
    if needs_dates:
        yield from _undated(settled, assumptions)
    if needs_bands:
        yield from _missing_bands(settled, assumptions, is_job)
    yield from _gaps_in_the_life_table(assumptions)


def would_be_refused(assumptions: Assumptions) -> bool:
    """Whether a job would refuse these assumptions, which were put together and not read from anywhere."""
    from_nowhere = Settled(assumptions, {"basis": Setting("basis", "", "", "")}, {"basis": 0})
    return any(faults_in(from_nowhere, assumptions))


def youngest_life(assumptions: Assumptions) -> float:
    """By how many years a life that is valued can be younger than the member."""
    return abs(assumptions.spouse_age_gap) if assumptions.spouse_share else 0.0


def _contradictions(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """Pairs of options that cannot stand together."""
    if assumptions.freezes and assumptions.transfer_basis != "given":
        yield (
            f"{settled.place('transfer_basis')}: a freeze transfers nothing, so there is no transfer value "
            "to work out. Leave transfer_basis out, or set conversion to transfer."
        )
    if assumptions.salary_cap and assumptions.benefit_offset >= assumptions.salary_cap:
        yield (
            f"{settled.place('benefit_offset')}: benefit_offset is not below salary_cap, so no pay would "
            "earn benefits. Lower it, or raise the cap."
        )
    if assumptions.maximum_top_up is not None and assumptions.minimum_top_up > assumptions.maximum_top_up:
        yield (
            f"{settled.place('minimum_top_up')}: minimum_top_up is above maximum_top_up. Lower it, or raise "
            "the cap."
        )
    has_spouses_pension = assumptions.life_tables and assumptions.spouse_share
    values_death = assumptions.exits or assumptions.compares_death_cover
    if values_death and assumptions.on_death == TO_SPOUSE and not has_spouses_pension:
        yield (
            f"{settled.place('on_death')}: a spouse's pension needs a pension_term of life and a "
            "spouse_share. Set both, or change on_death."
        )


def _faults_of_own_terms(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """Parts of the contribution rate that are more than the whole, and a cap at a limit that is not known."""
    whole = assumptions.contribution_rate
    for name in PARTS_OF_A_CONTRIBUTION:
        part = getattr(assumptions, name) or 0.0
        if part > whole + RATE_TOLERANCE:
            yield (
                f"{settled.place(name, 'contribution_rate')}: {name} is {short_percent(part)}, which is more "
                f"than the whole contribution_rate of {short_percent(whole)}. Lower it, or raise that."
            )
    if assumptions.keeps_to_tax_limit and assumptions.contribution_limit is None:
        cure = "Choose tax rules that have one"
        if assumptions.taxes:
            cure = "Add a row of the kind contribution limit to your tax tables"
        yield (
            f"{settled.place('extra_rate_cap', 'tax_rules')}: extra_rate_cap is tax limit, but these tax "
            f"rules have no limit on contributions. {cure}, or give the cap as a share of pay."
        )


def _faults_of_periods(assumptions: Assumptions) -> Iterator[str]:
    """Rules of service that would give no benefit, or that are incomplete."""
    periods = assumptions.periods
    places = [f"{place}: " for place in assumptions.benefits.places] if assumptions.benefits else [""]
    earns_something = any(period.gratuity_rate or period.accrual_rate for period in periods)
    if not (assumptions.flat_pension or earns_something):
        yield (
            f"{places[0]}gratuity_rate and accrual_rate are both 0, so there is no pension to compare with. "
            "Set either."
        )
    for place, period in zip(places, periods, strict=True):
        if assumptions.early_reduction and period.normal_retirement_age is None:
            yield f"{place}early_reduction: it counts from normal_retirement_age. Set that too."
        years_early = (period.normal_retirement_age or 0) - assumptions.retirement_age
        if assumptions.early_reduction * years_early >= 1:
            yield f"{place}early_reduction: it takes the whole pension. It is for each year early: lower it."


def _gaps_in_improvement(assumptions: Assumptions) -> Iterator[str]:
    """Ages and calendar years that are needed, and that an Improvement table lacks."""
    table = assumptions.improvement
    if not table:
        return
    first_age = int(assumptions.retirement_age - youngest_life(assumptions))
    oldest_in_life_table = max(assumptions.life_table(male_share).last_age for male_share in (0, 1))
    last_age = min(NEARLY_ALL_DEAD, oldest_in_life_table - 1)
    if first_age < table.first_age or table.last_age < last_age:
        yield (
            f"{table.source}: it has ages {table.first_age} to {table.last_age}, and must run from "
            f"{first_age} to {last_age} at least. Give the missing ages."
        )
    if table.first_year and assumptions.transfer_day:
        first_year = min(table_year(assumptions), assumptions.transfer_day.year) + 1
        if table.first_year > first_year:
            yield (
                f"{table.source}: it starts in {table.first_year}, but improvement is needed from "
                f"{first_year}. Give the missing years, or check mortality_year."
            )


def _undated(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """Rules that go by the calendar, where there is no transfer date."""
    if assumptions.transfer_date:
        return
    has_calendar_years = assumptions.mortality_year or (
        assumptions.improvement and assumptions.improvement.first_year
    )
    if assumptions.benefits and any(period.start for period in assumptions.benefits.periods):
        yield f"{assumptions.benefits.places[-1]}: periods of service need a transfer date. {SET_THE_DATE}"
    elif assumptions.improves and has_calendar_years:
        place = settled.place("mortality_year", "mortality_improvement")
        yield f"{place}: improvement by calendar year needs a transfer date. {SET_THE_DATE}"


def _missing_bands(settled: Settled[Assumptions], assumptions: Assumptions, is_job: bool) -> Iterator[str]:
    """Age bands that are asked for, where they cannot be paid."""
    if assumptions.pay_as != AGE_BANDS:
        return
    place = settled.place("pay_as")
    if not is_job:
        yield (
            f"{place}: age bands are set for a whole fund. Use TOP_UP_TABLE, the ribbon or allocate, or "
            "leave pay_as out."
        )
    elif assumptions.service_counted == "past":
        yield f"{place}: age bands pay contributions, and service_counted of past counts none. Change either."
    elif not (assumptions.bands or assumptions.band_count):
        yield (
            f"{place}: age bands need a table with the headings From age and Rate. Give it on a sheet named "
            "Bands, or set band_count to have the ages chosen."
        )


def _gaps_in_the_life_table(assumptions: Assumptions) -> Iterator[str]:
    """The table must run from the youngest age at retirement, a spouse's too, to the end of life."""
    if not assumptions.life_tables:
        return
    age = assumptions.retirement_age
    for male_share in (0, assumptions.male_share, 1):
        table = assumptions.life_table(male_share)
        youngest = age
        if assumptions.spouse_share:
            # A spouse on this table belongs to a member of the other sex.
            youngest = min(age, spouse_age(assumptions, age, 1 - male_share))
        if not (table.is_whole_life and table.first_age <= youngest and age <= table.last_age):
            yield (
                f"mortality: the life table has ages {table.first_age} to {table.last_age}, and must run "
                f"from {youngest:g} to the end of life. Give the missing ages."
            )
            return
