"""Each member's results as named columns, for the CSV and for cells."""

from xlpension._base.arrays import Floats
from xlpension._runs.result_columns import Figures, ResultColumn
from xlpension._top_ups.job.view import RunView


def member_columns(run: RunView) -> dict[str, ResultColumn]:
    roster = run.roster
    columns: dict[str, ResultColumn] = {"member_id": roster.ids}
    if roster.names is not None:
        columns["name"] = roster.names
    if roster.groups is not None:
        columns["group"] = roster.groups
    without_top_up = run.fund.after_tax(0.0)
    columns |= {
        "db_value": _money(run.db_value),
        "provident_value_without_top_up": _money(without_top_up),
        "top_up": _money(run.top_up),
        "level_before": _precise(run.level_of(without_top_up)),
        "level_after": _precise(run.levels_after()),
    }
    if run.confidence:
        columns["chance"] = _precise(run.chance)
    # A figure that the member file did not give, and that was worked out, is shown too.
    if roster.past_retirement is not None:
        columns["years_to_retirement"] = _precise(run.members.years_to_retirement)
        columns["past_retirement"] = roster.past_retirement
    if "service" not in roster.headings:
        columns["service"] = _precise(run.members.service)
    if run.assumptions.transfer_basis != "given":
        columns["transfer_value"] = _money(run.transfer_value)
    if run.assumptions.has_way_to_pay:
        columns["extra_rate"] = _precise(run.split.extra_rate)
        columns["lump_sum"] = _money(run.split.lump_sum)
        columns["shortfall"] = _money(run.shortfall)
    return columns | columns_of_own_terms(run)


def columns_of_own_terms(run: RunView) -> dict[str, ResultColumn]:
    columns: dict[str, ResultColumn] = {}
    if run.minimum is not None:
        columns["legal_minimum"] = _money(run.minimum)
        columns["to_minimum"] = _money(run.to_minimum)
    if top_up_tax := run.top_up_tax:
        columns["over_limit"] = _money(top_up_tax.over_limit)
        columns["tax_on_top_up"] = _money(top_up_tax.tax)
    if take_home := run.studies.take_home:
        columns["take_home_change"] = _money(take_home.change)
        columns["level_from_own_money"] = _precise(take_home.own_level)
    if death_cover := run.studies.death_cover:
        columns["death_benefit_old"] = _money(death_cover.old)
        columns["death_benefit_new"] = _money(death_cover.new)
    return columns


def _money(amounts: Floats) -> Figures:
    return Figures(amounts, decimals=2)


def _precise(figures: Floats) -> Figures:
    """Levels, rates and years keep ten decimals."""
    return Figures(figures, decimals=10)
