"""The settlement as a Python function, and its result."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from xlpension._base.arrays import Floats
from xlpension._inputs.sources import GivenList, Sources
from xlpension._runs.result import Result

if TYPE_CHECKING:
    from xlpension._settlement.job.results import Run  # noqa: F401

_File = str | os.PathLike[str]


class Settlement(Result["Run"]):
    """The result of `settle`, which alone makes one. `summary` has the reconciliation and overpayments."""

    @property
    def total_paid(self) -> float:
        """The sum of the lump sums and their interest, exact to the cent."""
        return self._run.settlement.total_paid / 100

    @property
    def member_id(self) -> tuple[str, ...]:
        """The ids of the members who are in the payment file, in its order."""
        settlement = self._run.settlement
        rows = zip(settlement.offer.known_ids, settlement.is_in_the_file, strict=True)
        return tuple(member_id for member_id, is_in_the_file in rows if is_in_the_file)

    @property
    def amount(self) -> Floats:
        """The lump sum, with its interest, of each of those members."""
        settlement = self._run.settlement
        return settlement.amount[settlement.is_in_the_file] / 100

    def write_csv(self, path: _File) -> None:
        """Write the payment file, whole or not at all. It never replaces that of another offer or day."""
        from xlpension._settlement.report.outputs import payment_output

        self._save([payment_output(self._run, Path(path))])

    def __repr__(self) -> str:
        return f"<Settlement: {len(self.member_id)} payments, {self.total_paid:,.2f}>"


def settle(
    offer: _File,
    *,
    paid_on: date | str | None = None,
    elections: GivenList | None = None,
    no_reply: str | None = None,
    interest: float | str | None = None,
    paid: _File | Iterable[_File] = (),
    budget: float | str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Settlement:
    """Work out what is to be paid of an offer on one day. Nothing is written until the result is asked to.

    Each member who moves is paid what they are offered and have not yet had, with interest to the cent::

        interest = lump_sum * ((1 + rate) ** (days / 365) - 1)

    Parameters
    ----------
    offer : path
        The workbook that `offer` wrote, or its latest revision.
    paid_on : date or str
        The day of payment. Like the next three terms, it may be on the offer's sheet Payment instead.
    interest : float or str, optional
        The yearly rate from the transfer date, as 0.08 or "8%". A later payment needs it, and it may be 0.
    no_reply : str, optional
        "stay" or "move", which is needed if anyone has not replied.
    budget : float or str, optional
        The most that the top-ups may total, with those paid before and without interest. What is spare is
        shared among those who move.
    elections : path, dict of columns or DataFrame, optional
        Each member's `member_id` and `election`. The default is the offer's own sheet.
    paid : path or paths, optional
        Every earlier payment file of this offer.
    sheet, columns, encoding : optional
        How to read the elections, as for the members in `allocate`.

    Returns
    -------
    Settlement
        The payments, with methods that write the payment file and the report.

    Raises
    ------
    InputError
        With every problem found. An overpayment gives a UserWarning.
    """
    from xlpension._settlement.job import Request, run_job
    from xlpension._settlement.report.outputs import report_outputs

    terms = {"paid_on": paid_on, "interest": interest, "no_reply": no_reply, "budget": budget}
    earlier = [Path(paid)] if isinstance(paid, str | os.PathLike) else [Path(path) for path in paid]
    folders = [path.parent for path in (Path(offer), *earlier)]
    request = Request(Path(offer), terms, elections, earlier, sheet, columns or {}, encoding, folders)
    return Settlement(run_job(request, Sources()), report_outputs)
