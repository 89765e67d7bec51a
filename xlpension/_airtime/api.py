"""Saving from airtime as a Python function, and its result."""

import os
from collections.abc import Mapping
from pathlib import Path

from xlpension._airtime.job import Request, Run, run_job
from xlpension._base.arrays import Floats
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import GivenList, Sources
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._runs.result import Result


class MobileSaving(Result[Run]):
    """Each subscriber's fund and pension. Call `mobile` to make one."""

    @property
    def subscriber_id(self) -> tuple[str, ...]:
        """The ids, in the order of `columns`. A subscriber who comes from the assumptions has a blank."""
        return self._run.row_ids

    def columns(self) -> dict[str, Floats]:
        """The figures of `xlpension mobile --csv`, unrounded and in the input's order."""
        return {name: values.copy() for name, values in self._run.columns().items()}

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Write each subscriber's results, whole or not at all."""
        self._save([(Path(path), self._run.write_csv)])


def mobile(
    subscribers: GivenList | None = None,
    *,
    spending: GivenList | None = None,
    mortality: GivenMortality = None,
    assumptions: GivenAssumptions = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> MobileSaving:
    """The pension that a share of airtime buys, with Odiwuor and Were's published rate and liability.

    `subscribers` and `spending` are files, dicts of columns or DataFrames. With neither, the assumptions
    describe one subscriber. `mortality` is anything that `life_table` takes. `sheet` names the subscribers'
    sheet in a workbook, and `columns` gives the heading of any column that is not recognised. With `strict`,
    any query is an InputError.

    Amounts are in the currency of the airtime, and rates are yearly decimals. Saving is paid in continuously
    up to the benefit age, and the fund then buys a pension for life. After n years of saving,

        monthly_pension_today = fund / (12 × pension_annuity × (1 + inflation)^n)

    `share_needed` is the share of airtime that buys `target_pension`. It may be over 1, and is NaN for a
    subscriber who falls short and buys no airtime. The default assumptions are made up.

    `scr` and `liability` are equations (7) and (8) of C. Odiwuor and J. Were, "Modernizing pension fund
    contribution", AJSAS 3(1), 2021. The SCR is a ratio near 1, and is not the share of airtime to save.
    docs/other-jobs/airtime.md gives the whole method.

    >>> summary = mobile(assumptions={"age": 30, "benefit_age": 60, "interest": 0.05}).summary()
    >>> round(summary["monthly_pension_today"], 2), round(summary["scr"], 6)
    (586.72, 0.993367)
    """
    from xlpension._airtime.report import report_outputs

    request = Request(subscribers, spending, mortality, sheet, columns, encoding, strict)
    return MobileSaving(run_job(request, Sources.from_python(assumptions)), report_outputs)
