"""The allocate command."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from xlpension._runs import options
from xlpension._top_ups.command.flags import JobFlags, job_flags
from xlpension._top_ups.inputs.offer_terms import VOLUNTARY
from xlpension._top_ups.job.results import Run


@click.command()
@job_flags(options.REPORT)
def allocate(**values: Any) -> None:
    """Work out each member's top-up and write the board report.

    MEMBERS is a CSV or workbook with the columns member_id, salary, transfer_value, date_of_birth and
    date_joined. The dates may give way to years_to_retirement and service (at retirement). A freeze needs
    no transfer_value. With no output named, the report is written beside it.
    """
    # These are imported here so that `xlpension --help` does not wait for them.
    from xlpension._top_ups.report import report_outputs
    from xlpension._top_ups.report.queries import run_with_queries
    from xlpension._top_ups.report.statements import statement_files

    flags = JobFlags(values)
    given = flags.given
    members: Path = values["members"]
    names_other_files = bool(flags.pack or flags.statements or flags.queries)
    if values["trace"] and not given.report and (names_other_files or given.as_json or given.csv_path):
        given.sources.findings.problems.append(
            "--trace: a trace is a page of the report. Add -o REPORT.xlsx."
        )
    run = run_with_queries(flags.request, given.sources, flags.queries, flags.other_inputs)

    for_members = statement_files(run, flags.statements, flags.statement_format) if flags.statements else None
    default_report = None if names_other_files else members.with_name(f"{members.stem}-report.xlsx")
    report = given.report_path(default_report)
    warnings = [
        *flags.unused_letterhead(run, "-o", report),
        *_unused_offer_terms(run, bool(flags.pack or report)),
    ]
    flags.hand_over(run, run, report_outputs, default_report, for_members, warnings=warnings)


def _unused_offer_terms(run: Run, is_for_the_board: bool) -> Iterator[str]:
    """As for the letterhead, only a term that was given as a flag is warned of."""
    for name, setting in run.offer_terms.given.items():
        if not setting.origin.startswith("flag"):
            continue
        if name != VOLUNTARY.name:
            yield f"{setting.place} has no effect until an offer is made, with xlpension offer."
        elif not is_for_the_board:
            yield f"{setting.place} has no effect without --pack or -o."
