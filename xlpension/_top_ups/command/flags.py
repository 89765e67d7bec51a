"""The flags that allocate and offer share, and what they ask for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xlpension._base.plurals import counted
from xlpension._base.saving import Output
from xlpension._runs import options
from xlpension._runs.options import PATH, Options
from xlpension._runs.record import AnyRun, ReportOutputs
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.letterhead import SIGN_OFF
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES, GivenTables
from xlpension._top_ups.job import Request
from xlpension._top_ups.job.results import Run

if TYPE_CHECKING:
    from xlpension._top_ups.report.documents import Documents

Command = Callable[..., None]
Flag = Callable[[Command], Command]

ANSWERS = click.option(
    "--answers", type=PATH, metavar="QUERIES.xlsx", help="Use the answers in this query workbook."
)


def job_flags(report_flag: Flag) -> Flag:
    """Add the member file and every shared flag to a command. `report_flag` names its report."""
    flags: list[Flag] = [
        click.argument("members", type=PATH),
        click.option(
            "--target", metavar="LEVEL", help="Share of the pension to reach, such as 90%. Default 100%."
        ),
        click.option(
            "--budget", metavar="AMOUNT", help="Find the highest level, up to the target, that this buys."
        ),
        click.option(
            "--confidence", metavar="SHARE", help="Reach the level in this share of markets, such as 90%."
        ),
        click.option("--basis", metavar="NAME", help=f"Assumptions to start from: {', '.join(BASES)}."),
        options.ASSUMPTIONS,
        options.SET,
        click.option("--tax-table", type=PATH, metavar="FILE", help="Your own tax tables."),
        options.MORTALITY,
        *(
            click.option(f"--{table.name.replace('_', '-')}", type=PATH, metavar="FILE", help=table.help)
            for table in SCHEME_TABLES
        ),
        options.SHEET,
        options.COLUMN,
        options.ENCODING,
        ANSWERS,
        report_flag,
        click.option(
            "--trace", multiple=True, metavar="ID", help="Show this member year by year in it. Repeatable."
        ),
        options.CSV,
        click.option(
            "--pack", type=PATH, metavar="PACK.pdf", help="Write the board pack, with nobody's own figures."
        ),
        click.option(
            "--statements", type=PATH, metavar="FOLDER", help="Write a statement for each member here."
        ),
        click.option(
            "--statement-format",
            type=click.Choice(["xlsx", "pdf"], case_sensitive=False),
            help="What kind of file each statement is. Default xlsx.",
        ),
        click.option(
            "--queries", type=PATH, metavar="QUERIES.xlsx", help="Write what to ask payroll, even if refused."
        ),
        options.STRICT,
        options.JSON,
    ]

    def add_flags(command: Command) -> Command:
        # Click lists the flags in the opposite order to that in which they are added.
        for flag in reversed(flags):
            command = flag(command)
        return command

    return add_flags


class JobFlags:
    """The values of those flags. Their faults are kept in `given.sources.findings`, for the job to list.

    `arguments` are any further settings of the job's, which a command has flags of its own for.
    """

    def __init__(self, flags: Mapping[str, Any], **arguments: object) -> None:
        # These are imported here so that `xlpension --help` does not wait for them.
        from xlpension._pdf.typesetter import require_typst
        from xlpension._top_ups.report.pack import check_pack_name

        self.pack: Path | None = flags["pack"]
        self.statements: Path | None = flags["statements"]
        self.statement_format: str = flags["statement_format"] or "xlsx"
        self.queries: Path | None = flags["queries"]
        if self.pack or (self.statements and self.statement_format == "pdf"):
            require_typst()

        self.given = Options(**{field.name: flags[field.name] for field in fields(Options)})
        scheme_tables = {table.name: flags[table.name] for table in SCHEME_TABLES}
        self.request = Request(
            flags["members"],
            {
                **{name: flags[name] for name in ("target", "budget", "confidence")},
                # A flag that is left off must not override a setting that is saved in a file.
                "strict": True if flags["strict"] else None,
                "trace": flags["trace"] if flags["trace"] else None,
                **arguments,
            },
            flags["sheet"],
            tables=GivenTables(flags["tax_table"], self.given.mortality(flags["mortality"]), scheme_tables),
            columns=self.given.columns(flags["columns"]),
            encoding=flags["encoding"],
            answers=flags["answers"],
            from_flags=True,
        )
        # Life tables that are given wrongly never reach the request.
        life_tables = [*flags["mortality"], *(text.partition("=")[2] for text in flags["mortality"])]
        self.other_inputs: Sequence[object] = [*self.given.assumption_files, *life_tables]

        findings = self.given.sources.findings
        if flags["statement_format"] and not self.statements:
            findings.problems.append(
                "--statement-format: no statements are asked for. Add --statements FOLDER."
            )
        if self.pack:
            with findings.gathering():
                check_pack_name(self.pack)

    def hand_over(
        self,
        run: Run,
        result: AnyRun,
        report_outputs: ReportOutputs[AnyRun],
        default_report: Path | None,
        for_members: "Documents | None",
        first_outputs: Sequence[Output] = (),
        warnings: Sequence[str] = (),
    ) -> None:
        """Save all the run's files together, and print the `result`. `for_members` are the statements."""
        from xlpension._top_ups.report.documents import Documents
        from xlpension._top_ups.report.pack import pack_file
        from xlpension._top_ups.report.queries import query_output

        for_the_board = pack_file(run, self.pack) if self.pack else Documents([], [])
        for_members = for_members or Documents([], [])
        other_outputs = [*first_outputs, *for_the_board.outputs]
        if self.queries:
            other_outputs.append(query_output(run.audit, self.queries))
        in_place_of = for_members.in_place_of()
        self.given.hand_over(
            result,
            report_outputs,
            default_report,
            run.write_csv,
            for_members.outputs,
            other_outputs,
            [*for_the_board.warnings, *for_members.warnings, *warnings],
            for_members.folder,
        )
        if self.statements:
            whom = (
                "each member"
                if len(for_members.outputs) == run.member_count
                else counted(len(for_members.outputs))
            )
            self.given.say(
                f"Wrote a statement for {whom} in {click.format_filename(self.statements)}{in_place_of}"
            )

    def unused_letterhead(self, run: Run, report_flag: str, report: Path | None) -> Iterator[str]:
        """Warn of a letterhead's setting that was given as a flag, if no document of this run shows it.

        A setting that is saved in a file only waits for the run that needs it.
        """
        written = {"--statements": self.statements, "--pack": self.pack, report_flag: report}
        shown_by = {
            **dict.fromkeys(SIGN_OFF, ("--pack", report_flag)),
            "draft": ("--statements", "--pack", report_flag),
            "statement_text": ("--statements",),
        }
        for name, setting in run.letterhead.given.items():
            flags = shown_by.get(name, ("--statements", "--pack"))
            is_in_the_offer = self.request.is_for_an_offer and name in ("employer_name", "statement_text")
            if (
                setting.origin.startswith("flag")
                and not is_in_the_offer
                and not any(written[flag] for flag in flags)
            ):
                yield f"{setting.place} has no effect without {' or '.join(flags)}."
