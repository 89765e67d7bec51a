"""Read and check the members, the assumptions and the answers that the user's work gives."""

from collections.abc import Collection
from functools import cached_property

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.lists.column_uses import ColumnUse
from xlpension._inputs.settings.settled import settle
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._page import work as slots
from xlpension._page.answers import answers_in_the_files, with_typed_answers
from xlpension._page.sources import PageSources
from xlpension._page.work import ENCODING, FILE_OPTION, Work
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.answers.filled_workbook import Answers
from xlpension._top_ups.inputs.answers.subjects import Subjects
from xlpension._top_ups.inputs.forms import BASIS
from xlpension._top_ups.inputs.open_points import columns_to_confirm
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES, GivenTables
from xlpension._top_ups.job import Request
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.reading import Inputs, read_inputs
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS, Assumptions
from xlpension._top_ups.report.queries.columns import CodeLine, ColumnLine, code_lines, column_lines


class Reading:
    """The work, read and checked. It has `inputs` unless it was refused.

    The settings named in `left_out` are not read.
    """

    def __init__(self, work: Work, left_out: Collection[str] = ()) -> None:
        self.sources = PageSources(work, left_out)
        self.answers_in_the_files = answers_in_the_files(work, self.sources)
        self.request = request_for(work, self.answers_in_the_files, self.sources.findings)
        self.member_file_name = work.member_file.name
        self.audit = Audit(self.sources)
        self.inputs: Inputs | None = None
        try:
            self.inputs = read_inputs(self.request, self.sources, self.audit)
        except InputError as refusal:
            self.audit.problems = refusal.problems
        self.settled = settle(MODEL, self.sources.layers, Findings())
        # The costs that have been worked out for the chart, by confidence and level. No budget moves them.
        self.costs: dict[tuple[float | None, float], float] = {}

    @property
    def assumptions(self) -> Assumptions:
        """Those that the run uses or, if it was refused before they were known, those that could be read."""
        return self.audit.assumptions or self.settled.values

    @cached_property
    def has_a_basis(self) -> bool:
        """Whether the user named a basis, or else gave each of the paper's assumptions that the run uses."""
        given = self.settled.given
        if BASIS.name in given:
            return True
        not_needed = set(self.assumptions.unused())
        # Ages take the place of lead_years.
        if self.audit.roster and self.audit.roster.has_ages:
            not_needed.add("lead_years")
        return all(name in given or name in not_needed for name in PAPER_DEFINITIONS)

    def refuse_without_a_basis(self) -> None:
        if not self.has_a_basis:
            raise InputError(
                f"{self.member_file_name}: it names no basis. Open it as the member file, and choose one. "
                "If it is to be compared with another run, save the work and load that workbook instead."
            )

    @cached_property
    def columns(self) -> list[ColumnLine]:
        return column_lines(self.audit)

    @cached_property
    def columns_to_confirm(self) -> list[ColumnUse]:
        return columns_to_confirm(self.audit.roster.table) if self.audit.roster else []

    @cached_property
    def subjects(self) -> Subjects | None:
        return Subjects(self.audit.roster.table) if self.audit.roster else None

    @cached_property
    def codes(self) -> list[CodeLine]:
        return code_lines(self.audit)


def request_for(work: Work, in_the_files: Answers, findings: Findings) -> Request:
    """The job as the page puts it. The typed answers are laid over those that are `in_the_files`."""
    return Request(
        work.member_file,
        encoding=work.text(FILE_OPTION, ENCODING) or None,
        tables=_given_tables(work, findings),
        answers=with_typed_answers(in_the_files, work),
    )


def _given_tables(work: Work, findings: Findings) -> GivenTables:
    scheme = {table.name: work.file(table.name) for table in SCHEME_TABLES}
    return GivenTables(work.file(slots.TAX_TABLE), _given_life_tables(work, findings), scheme)


def _given_life_tables(work: Work, findings: Findings) -> GivenMortality:
    first, mens = work.file(slots.LIFE_TABLE), work.file(slots.MENS_LIFE_TABLE)
    ending = work.life_table_choice
    if first and mens:
        return {"female": f"{first}{ending}", "male": f"{mens}{ending}"}
    if mens:
        findings.problems.append(f"{mens.name}: a men's life table needs the women's too. Load both.")
    return f"{first}{ending}" if first else None
