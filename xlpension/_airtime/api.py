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
    """The result of `mobile`, which alone makes one."""

    @property
    def subscriber_id(self) -> tuple[str, ...]:
        return self._run.ids or ("",)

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
    describe one subscriber. `mortality` is anything that `life_table` takes.
    With `strict`, any query is an InputError.

    >>> round(mobile(assumptions={"age": 30, "benefit_age": 60, "interest": 0.05}).summary()["scr"], 6)
    0.993367
    """
    from xlpension._airtime.report import report_outputs

    request = Request(subscribers, spending, mortality, sheet, columns, encoding, strict)
    return MobileSaving(run_job(request, Sources.from_python(assumptions)), report_outputs)
