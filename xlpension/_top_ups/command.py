"""The allocate command."""

import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlpension import _results
from xlpension._cli.common import (
    ASSUMPTIONS,
    COLUMN,
    CSV,
    ENCODING,
    JSON,
    MORTALITY,
    PATH,
    REPORT,
    SET,
    SHEET,
    read_columns,
    read_mortality,
    read_options,
    refuse_shared_output,
)
from xlpension._errors import Findings
from xlpension._inputs.named_bases import named_bases
from xlpension._run import Request, run_request
from xlpension._saving import Writer, save
from xlpension._sheets.report import report_outputs
from xlpension._sheets.statements import statement_outputs


@click.command()
@click.argument("members", type=PATH)
@click.option("--target", metavar="LEVEL", help="Share of the pension to reach, such as 90%. Default 100%.")
@click.option("--budget", metavar="AMOUNT", help="Find the highest level, up to the target, that this buys.")
@click.option("--confidence", metavar="SHARE", help="Reach the level in this share of markets, such as 90%.")
@click.option("--basis", metavar="NAME", help=f"Assumptions to start from: {', '.join(named_bases())}.")
@ASSUMPTIONS
@SET
@click.option("--tax-table", type=PATH, metavar="FILE", help="Your own tax tables.")
@MORTALITY
@SHEET
@COLUMN
@ENCODING
@REPORT
@CSV
@click.option("--statements", type=PATH, metavar="FOLDER", help="Write a page for each member here.")
@JSON
def allocate(
    members: Path,
    target: str | None,
    budget: str | None,
    confidence: str | None,
    basis: str | None,
    assumption_files: Sequence[Path],
    settings: Sequence[str],
    tax_table: Path | None,
    mortality: Sequence[str],
    sheet: str | None,
    columns: Sequence[str],
    encoding: str | None,
    report: Path | None,
    csv_path: str | None,
    statements: Path | None,
    as_json: bool,
) -> None:
    """Work out each member's top-up and write the board report.

    MEMBERS is a CSV or workbook with the columns member_id, salary, transfer_value, date_of_birth and
    date_joined. The dates may give way to years_to_retirement and service (at retirement). With no output
    named, the report is written beside it.
    """
    findings = Findings()
    refuse_shared_output(as_json, csv_path, findings)
    layers = read_options(assumption_files, settings, report, findings, basis)
    headings = read_columns(columns, findings)
    request = Request(
        members,
        target,
        budget,
        layers,
        sheet,
        headings,
        from_flags=True,
        tax_table=tax_table,
        confidence=confidence,
        encoding=encoding,
        mortality=read_mortality(mortality, findings),
    )
    run = run_request(request, findings)

    for remark in run.remarks:
        click.echo(remark, err=True)
    if report is None and csv_path is None and statements is None and not as_json:
        report = members.with_name(f"{members.stem}-report.xlsx")
    outputs: list[tuple[Path, Writer]] = []
    if report:
        outputs += report_outputs(run, report)
    if csv_path not in (None, "-"):
        outputs.append((Path(str(csv_path)), partial(_results.write_csv, run)))
    pages = statement_outputs(run, statements) if statements else []
    save([*outputs, *pages], run.input_paths)

    data_only = as_json or csv_path == "-"
    if csv_path == "-":
        _results.write_csv(run, sys.stdout.buffer)
    elif as_json:
        click.echo(json.dumps(_results.summary(run), indent=2))
    click.echo(f"Note: {run.basis.notice}" if data_only else _results.summary_text(run), err=data_only)
    for path, _ in outputs:
        click.echo(f"Wrote {click.format_filename(path)}", err=data_only)
    if statements:
        click.echo(f"Wrote a statement for each member in {click.format_filename(statements)}", err=data_only)
