"""The options that the commands share, and how a job is handed over."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from xlpension._base.errors import Findings
from xlpension._base.saving import Folder, Output, Writer, check_report_name, save
from xlpension._base.text_direction import without_controls
from xlpension._inputs.cells import quote
from xlpension._inputs.settings import file_layer, flag_layer
from xlpension._inputs.sources import Sources
from xlpension._runs.record import AnyRun, ReportOutputs
from xlpension._runs.terminal import show

STANDARD_OUTPUT = "-"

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
STRICT = click.option("--strict", is_flag=True, help="Refuse the run while any query stands.")
SHEET = click.option("--sheet", metavar="NAME", help="The sheet that holds the list.")
COLUMN = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADER",
    help="Name a field's column by its heading or letter.",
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
    help="A life table's name or file. FILE#2019 or FILE#Pensioners chooses in a file. For a pair, "
    "give female=FILE and male=FILE.",
)


@dataclass
class Options:
    """A command's assumptions, and where its outputs go.

    A fault in the options is not raised here. It is kept in `sources.findings`, so that the job lists it
    with the faults of the files. A command is then:

        given = Options(**shared_options)
        run = run_job(Request(path, given.columns(column_flags)), given.sources)
        given.hand_over(run, report_outputs, Path("report.xlsx"), run.write_csv)
    """

    assumption_files: Sequence[Path]
    settings: Sequence[str]
    report: Path | None
    as_json: bool
    csv_path: str | None = None
    basis: str | None = None

    def __post_init__(self) -> None:
        findings = Findings()
        self._findings = findings
        if self.as_json and self.csv_path == STANDARD_OUTPUT:
            findings.problems.append(
                "--json and --csv - both need standard output. Give --csv a file's name."
            )
        if self.report:
            with findings.gathering():
                check_report_name(self.report)
        layers = []
        for path in self.assumption_files:
            with findings.gathering():
                layers.append(file_layer(path, findings))
        flags = flag_layer(self.basis, self._pairs(self.settings, "--set", "salary_growth=7%"))
        self.sources = Sources([*layers, flags], findings)

    def columns(self, texts: Sequence[str]) -> dict[str, str]:
        """The heading that the user gave for each field, from the values of --column."""
        pairs = self._pairs(texts, "--column", 'salary="Annual pay"')
        headings = dict(pairs)
        if len(headings) < len(pairs):
            self._findings.problems.append("--column: a field is given twice. Keep one.")
        return headings

    def mortality(self, texts: Sequence[str]) -> str | dict[str, str] | None:
        """From the values of --mortality: one life table, a table for each sex, or None if there is none."""
        by_sex = {}
        for text in texts:
            sex, _, table = text.partition("=")
            by_sex[sex] = table
        if len(texts) == 2 and by_sex.keys() == {"female", "male"}:
            return by_sex
        if len(texts) > 1 or "female" in by_sex or "male" in by_sex:
            self._findings.problems.append("--mortality: give it once, or as both female=FILE and male=FILE.")
            return None
        return texts[0] if texts else None

    def hand_over(
        self,
        run: AnyRun,
        report_outputs: ReportOutputs[AnyRun],
        default: Path | None,
        write_csv: Writer | None = None,
        unlisted: Sequence[Output] = (),
        others: Sequence[Output] = (),
        warnings: Sequence[str] = (),
        folder: Folder | None = None,
    ) -> None:
        """Print the run's remarks, save all its files together, and print its summary.

        The report goes to `default` if the user asked for no report, CSV or JSON. `others` are further files,
        and `unlisted` are further files that get no "Wrote" line. `warnings` are printed after the run's own.
        The `folder` is made if need be.
        """
        for remark in run.record.remarks:
            show(remark, on_standard_error=True)
        for warning in dict.fromkeys(warnings):
            show(f"Warning: {warning}", on_standard_error=True)

        outputs: list[Output] = []
        if report := self.report_path(default):
            outputs += report_outputs(run, report)
        outputs += others
        if write_csv and self.csv_path is not None and self.csv_path != STANDARD_OUTPUT:
            outputs.append((Path(self.csv_path), write_csv))
        for warning in save([*outputs, *unlisted], run.record.input_paths, folder=folder):
            show(f"Warning: {warning}", on_standard_error=True)

        if write_csv and self.csv_path == STANDARD_OUTPUT:
            write_csv(sys.stdout.buffer)
            sys.stdout.buffer.flush()
        elif self.as_json:
            click.echo(json.dumps(run.summary(), indent=2, allow_nan=False))
        self.say(without_controls(f"Note: {run.record.notice}" if self._is_piped else str(run)))
        for path, _ in outputs:
            self.say(f"Wrote {click.format_filename(path)}")

    def say(self, text: str) -> None:
        """Print a line for the user, where it cannot get mixed with data on standard output."""
        show(text, on_standard_error=self._is_piped)

    def report_path(self, default: Path | None) -> Path | None:
        """Where the report goes, or None if there is to be none."""
        if self.report:
            return self.report
        wants_other_output = self.as_json or self.csv_path is not None
        if default is None or wants_other_output:
            return None
        return default.with_name(without_controls(default.name))

    @property
    def _is_piped(self) -> bool:
        """Whether data goes to standard output, which must then get nothing else."""
        return self.as_json or self.csv_path == STANDARD_OUTPUT

    def _pairs(self, texts: Sequence[str], flag: str, example: str) -> list[tuple[str, str]]:
        """Split each NAME=VALUE. For a text that is not so, keep a problem that shows the `example`."""
        pairs = []
        for text in texts:
            name, equals, value = text.partition("=")
            if equals and value.strip():
                pairs.append((name.strip(), value))
            else:
                self._findings.problems.append(f"{flag} {quote(text)}: write it as in {flag} {example}.")
        return pairs
