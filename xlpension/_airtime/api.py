"""Saving from airtime as a Python function, and its result."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from xlpension._arrays import Floats
from xlpension._errors import Findings, warn_of
from xlpension._inputs.life_tables import GivenMortality
from xlpension._inputs.settings import GivenAssumptions, python_layers
from xlpension._jobs.airtime import AirtimeRequest, AirtimeRun, GivenList, run_airtime
from xlpension._saving import save, save_report
from xlpension._sheets.airtime import write_report


class MobileSaving:
    """The result of `mobile`, which alone makes one."""

    def __init__(self, _run: AirtimeRun) -> None:
        self._run = _run

    @property
    def subscriber_id(self) -> tuple[str, ...]:
        return self._run.ids or ("",)

    def columns(self) -> dict[str, Floats]:
        """The figures of `xlpension mobile --csv`, unrounded and in the input's order."""
        return {name: values.copy() for name, values in self._run.columns().items()}

    def summary(self) -> dict[str, object]:
        """What `xlpension mobile --json` prints."""
        return self._run.summary()

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report, whole or not at all."""
        save_report(path, partial(write_report, self._run), self._run.record.input_paths)

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """Write each subscriber's results, whole or not at all."""
        save([(Path(path), self._run.write_csv)], self._run.record.input_paths)

    def __str__(self) -> str:
        return str(self._run)


def mobile(
    subscribers: GivenList = None,
    *,
    spending: GivenList = None,
    mortality: GivenMortality = None,
    assumptions: GivenAssumptions = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> MobileSaving:
    """The pension that a share of airtime buys, with Odiwuor and Were's published rate and liability.

    `subscribers` and `spending` are files, dicts of columns or DataFrames. With neither, the assumptions
    describe one subscriber. `mortality` is anything that `life_table` takes.

    >>> round(mobile(assumptions={"age": 30, "benefit_age": 60, "interest": 0.05}).summary()["scr"], 6)
    0.993367
    """
    findings = Findings()
    request = AirtimeRequest(subscribers, spending, mortality, sheet, columns, encoding)
    run = run_airtime(request, python_layers(assumptions, findings), findings)
    warn_of(run.record.warnings)
    return MobileSaving(run)
