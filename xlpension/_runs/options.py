"""The options that the commands share, and how a job is handed over."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import click

from xlpension._errors import Findings
from xlpension._inputs.cells import quote
from xlpension._inputs.settings import Layer, file_layer, flag_layer
from xlpension._jobs.record import Record
from xlpension._saving import Writer, check_report_name, save

PATH = click.Path(path_type=Path, readable=False)
ASSUMPTIONS = click.option(
    "--assumptions",
    "assumption_files",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="Names and values, as TOML, CSV or a workbook.",
)
SET = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Set one assumption. Repeatable."
)
REPORT = click.option(
    "-o", "--output", "report", type=PATH, metavar="REPORT.xlsx", help="Write the report here."
)
JSON = click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
SHEET = click.option("--sheet", metavar="NAME", help="The sheet that holds the list.")
COLUMN = click.option(
    "--column", "columns", multiple=True, metavar="FIELD=HEADER", help="Say which column is which."
)
ENCODING = click.option(
    "--encoding", metavar="NAME", help="The code page of a list that is not Unicode, such as windows-1253."
)
CSV = click.option(
    "--csv", "csv_path", metavar="PATH", help="Write each person's results; - is standard output."
)
MORTALITY = click.option(
    "--mortality",
    multiple=True,
    metavar="TABLE",
    help="A life table's name, or a CSV, workbook or XTbML file. For a pair, give female=FILE and male=FILE.",
)


class Job(Protocol):
    @property
    def record(self) -> Record: ...

    def summary(self) -> dict[str, object]: ...


def read_options(
    files: Sequence[Path],
    settings: Sequence[str],
    report: Path | None,
    findings: Findings,
    basis: str | None = None,
) -> list[Layer]:
    layers = []
    if report:
        with findings.gathering():
            check_report_name(report)
    for path in files:
        with findings.gathering():
            layers.append(file_layer(path, findings))
    return [*layers, flag_layer(basis, pairs_in(settings, "--set", "salary_growth=7%", findings))]


def pairs_in(texts: Sequence[str], flag: str, example: str, findings: Findings) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        name, equals, value = text.partition("=")
        if equals and value.strip():
            pairs.append((name.strip(), value))
        else:
            findings.problems.append(f"{flag} {quote(text)}: write it as in {flag} {example}.")
    return pairs


def read_columns(columns: Sequence[str], findings: Findings) -> dict[str, str]:
    headings = pairs_in(columns, "--column", 'salary="Annual pay"', findings)
    if len(dict(headings)) < len(headings):
        findings.problems.append("--column: a field is given twice. Keep one.")
    return dict(headings)


def read_mortality(texts: Sequence[str], findings: Findings) -> str | dict[str, str] | None:
    by_sex = dict(text.partition("=")[::2] for text in texts)
    if len(texts) == 2 and by_sex.keys() == {"female", "male"}:
        return by_sex
    if len(texts) > 1 or by_sex.keys() & {"female", "male"}:
        findings.problems.append("--mortality: give it once, or as both female=FILE and male=FILE.")
        return None
    return texts[0] if texts else None


def refuse_shared_output(as_json: bool, csv_path: str | None, findings: Findings) -> None:
    if as_json and csv_path == "-":
        findings.problems.append("--json and --csv - both need standard output. Give --csv a file's name.")


def hand_over(
    job: Job, outputs: Sequence[tuple[Path, Writer]], as_json: bool, piped: Writer | None = None
) -> None:
    """With `as_json` or something `piped`, standard output gets nothing else."""
    data_only = as_json or piped is not None
    for remark in job.record.remarks:
        click.echo(remark, err=True)
    save(outputs, job.record.input_paths)
    if piped:
        piped(sys.stdout.buffer)
    elif as_json:
        click.echo(json.dumps(job.summary(), indent=2, allow_nan=False))
    click.echo(f"Note: {job.record.notice}" if data_only else str(job), err=data_only)
    for path, _ in outputs:
        click.echo(f"Wrote {click.format_filename(path)}", err=data_only)


def report_path(report: Path | None, default: str, has_other_output: bool) -> list[Path]:
    """The report asked for, or with no output named, one in the current folder."""
    return [report] if report else [] if has_other_output else [Path(default)]
