"""The offer as a Python function, and its result."""

import inspect
import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlpension._base.arrays import Floats
from xlpension._base.errors import warn_of
from xlpension._base.saving import save
from xlpension._inputs.sources import GivenList, Sources
from xlpension._runs.result import Result
from xlpension._top_ups.api import allocate, request_from

if TYPE_CHECKING:
    from xlpension._top_ups.job.offer.results import OfferRun  # noqa: F401

_File = str | os.PathLike[str]


class Offer(Result["OfferRun"]):
    """The result of `offer`, which alone makes one. For a revision, `summary` lists the changes."""

    @property
    def name(self) -> str:
        """The name that is on the option forms and the payments, such as OF-3F9A-12C4."""
        return self._run.offer.name

    @property
    def member_id(self) -> tuple[str, ...]:
        """The members' ids, in the input's order."""
        return tuple(self._run.offer.amounts.ids)

    @property
    def top_up(self) -> Floats:
        """What each of them is offered, as the lump sum at the transfer that has the same effect."""
        return self._run.offer.amounts.top_up / 100

    @property
    def total_top_up(self) -> float:
        """The sum of those, exact to the cent."""
        return self._run.offer.total / 100

    def write_statements(self, folder: _File, format: str = "xlsx") -> list[Path]:
        """Write each member's statement with their option form, as xlsx or pdf, all or none."""
        from xlpension._top_ups.report.offer import statements_with_forms

        statements = statements_with_forms(self._run, Path(folder), format)
        warn_of(statements.warnings)
        self._save(statements.outputs, statements.folder)
        return [path for path, _ in statements.outputs]

    def write_pack(self, path: _File) -> None:
        """Write the board pack for these top-ups, whole or not at all."""
        from xlpension._top_ups.report.pack import pack_file

        pack = pack_file(self._run.whole_run("the board pack"), Path(path))
        warn_of(pack.warnings)
        self._save(pack.outputs)

    def write_csv(self, path: _File) -> None:
        """Write each member's results as `allocate` gives them, whole or not at all."""
        self._save([(Path(path), self._run.whole_run("the CSV of results").write_csv)])

    def __repr__(self) -> str:
        return f"<Offer {self.name}: {len(self.member_id)} members, {self.total_top_up:,.2f}>"


def offer(
    members: GivenList,
    output: _File,
    *,
    reply_by: date | str | None = None,
    revise: _File | None = None,
    **options: Any,  # noqa: ANN401
) -> Offer:
    """Fix each member's top-up in a new workbook, which `settle` later pays.

    Parameters
    ----------
    members : path, dict of columns or DataFrame
        The members, as for `allocate`.
    output : path
        Where to write the offer. No file may have that name yet.
    reply_by : date or str, optional
        The last day for replies.
    revise : path, optional
        An earlier offer to correct. Only a member who is new, or whose data has changed, is worked out again,
        at that offer's exact level and on its basis. The replies on its sheet are kept.
    **options
        Any of the keywords of `allocate`, such as `budget`, `assumptions` and `answers`.

    Returns
    -------
    Offer
        The amounts, with methods that write the statements and the board's documents.

    Raises
    ------
    InputError
        With every problem found, including each open query, and each unconfirmed column that could bear on
        pay.
    """
    from xlpension._top_ups.job.offer import check_offer_path, for_an_offer, offer_of
    from xlpension._top_ups.report.offer import board_report_outputs, offer_output
    from xlpension._top_ups.report.queries import query_output, run_with_queries

    # This raises the TypeError that `allocate` would, for a keyword that it does not have.
    inspect.signature(allocate).bind(members, **options)
    check_offer_path(Path(output))
    sources = Sources.from_python(options.get("assumptions"))
    request = request_from(members, options, reply_by=reply_by)
    request = for_an_offer(request, None if revise is None else Path(revise), sources)
    queries = None if options.get("queries") is None else Path(options["queries"])
    made = offer_of(run_with_queries(request, sources, queries, [options.get("assumptions")]), request)
    outputs = [offer_output(made, Path(output))]
    if queries:
        outputs.append(query_output(made.run.audit, queries))
    # The warnings come first, so that nothing is written if the user has made errors of them.
    result = Offer(made, board_report_outputs)
    warn_of(save(outputs, made.record.input_paths))
    return result
