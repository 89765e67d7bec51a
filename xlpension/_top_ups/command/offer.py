"""The offer command."""

from pathlib import Path
from typing import Any

import click

from xlpension._runs.options import PATH
from xlpension._top_ups.command.flags import JobFlags, job_flags

_REPORT = click.option("--report", type=PATH, metavar="REPORT.xlsx", help="Write the board report too.")


@click.command()
@click.option("-o", "--output", type=PATH, required=True, metavar="OFFER.xlsx", help="Write the offer here.")
@click.option("--reply-by", metavar="DATE", help="The last day for replies, such as 2027-02-15.")
@click.option(
    "--revise", type=PATH, metavar="EARLIER-OFFER.xlsx", help="Correct this offer from the members."
)
@job_flags(_REPORT)
def offer(output: Path, reply_by: str | None, revise: Path | None, **values: Any) -> None:
    """Fix each member's top-up in a workbook, from which it is later paid.

    MEMBERS and the other options are those of allocate. With --statements, each has an option form. An offer
    is refused while a query stands, and never replaces a file. A revision keeps the earlier offer's basis and
    level, and works out again only the members whose data has changed.
    """
    # These are imported here so that `xlpension --help` does not wait for them.
    from xlpension._top_ups.job.offer import check_offer_path, for_an_offer, offer_of
    from xlpension._top_ups.report.offer import board_report_outputs, offer_output, statements_with_forms
    from xlpension._top_ups.report.queries import run_with_queries

    flags = JobFlags(values, reply_by=reply_by)
    given = flags.given
    check_offer_path(output)
    if values["trace"] and not given.report:
        given.sources.findings.problems.append(
            "--trace: a trace is a page of the report. Add --report REPORT.xlsx."
        )
    flags.request = for_an_offer(flags.request, revise, given.sources)
    run = run_with_queries(flags.request, given.sources, flags.queries, flags.other_inputs)
    made = offer_of(run, flags.request)

    if flags.pack:
        made.whole_run("the board pack")
    if given.csv_path is not None:
        made.whole_run("the CSV of results")
    for_members = (
        statements_with_forms(made, flags.statements, flags.statement_format) if flags.statements else None
    )
    warnings = list(flags.unused_letterhead(run, "--report", given.report))
    flags.hand_over(
        run, made, board_report_outputs, None, for_members, [offer_output(made, output)], warnings
    )
