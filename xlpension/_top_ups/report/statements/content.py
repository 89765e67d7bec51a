"""What a member's statement says, in plain words. The PDF and the workbook both show this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from xlpension._offers.offer import Offer
from xlpension._pdf.blocks import Section, Table, Text
from xlpension._pdf.figures import clipped, in_words
from xlpension._top_ups.inputs.basis_notice import notice_for_members
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.statements.benefits import Benefits
from xlpension._top_ups.report.statements.details import Details
from xlpension._top_ups.report.statements.earlier import edition_of
from xlpension._top_ups.report.statements.form import Form, Forms
from xlpension._top_ups.report.statements.opening import Opening
from xlpension._top_ups.report.statements.phrases import addressee
from xlpension._top_ups.report.statements.situations import Situations
from xlpension._top_ups.report.statements.top_up import TopUp

_DRAFT = "This is a draft. Its figures may still change, so do not act on them yet."
_NOT_ADVICE = (
    "This statement is not advice, and its {} are not promises. Ask an independent financial adviser "
    "before you decide anything. The figures for retirement leave out death before then, and changes in tax."
)


@dataclass(frozen=True)
class Statement:
    """statement.typ finds each of these by its name, and a workbook shows them in this order.

    `answers` are the member's three questions, and `notices` are what they must know before reading on.
    It has a `form` if it goes with an offer.
    """

    title: str
    subtitle: str
    employer: str
    answers: Sequence[Section]
    notices: Sequence[Text]
    benefits: Section
    further: Sequence[Section]
    details: Section
    assumed: Section
    small_print: Text
    footer: str
    form: Form | None

    @property
    def sections(self) -> list[Section]:
        return [
            *self.answers,
            Section("", self.notices),
            self.benefits,
            *self.further,
            self.details,
            self.assumed,
            Section("", [self.small_print, Text(self.footer, "note")]),
        ]


class Statements:
    """The arrays are worked out once for all members. In each method, `member` is a position in the input."""

    def __init__(self, run: Run, offer: Offer | None) -> None:
        self.run = run
        self.situations = Situations(run)
        self.top_up = TopUp(run, self.situations, is_offered=offer is not None)
        self.opening = Opening(run, self.situations, self.top_up, offer)
        self.benefits = Benefits(run, self.situations)
        self.details = Details(run, self.situations)
        self.is_draft = run.letterhead.sign_off.declared_a_draft
        self.forms = Forms(offer, self.situations, self.is_draft) if offer else None
        self.edition = edition_of(run.name, offer, self.is_draft)
        # An offer's own amounts are not estimates.
        self.small_print = Text(_NOT_ADVICE.format("estimates" if offer else "figures"), "notice")
        self.notices = list(self._notices())
        self.today = in_words(date.today())

    def _notices(self) -> Iterator[Text]:
        run = self.run
        if self.forms:
            yield self.forms.for_the_statement()
        on_the_rates = notice_for_members(run.basis_name, run.assumptions, run.record.origins)
        if caveats := " ".join(filter(None, (_DRAFT if self.is_draft else "", on_the_rates))):
            yield Text(caveats, "notice")
        if run.letterhead.paragraph:
            yield Text(run.letterhead.paragraph, "notice")

    def of(self, member: int) -> Statement:
        run = self.run
        member_id = run.roster.ids[member]
        name = run.roster.names[member] if run.roster.names else ""
        title = "Your pension: the freeze" if run.frozen else "Your pension transfer"
        draft = "Draft. " if self.is_draft else ""
        further = []
        if not self.situations.is_unchanged[member]:
            further = [
                self.benefits.with_most_cash(member),
                self.top_up.section(member),
                self.benefits.on_leaving(member),
            ]
        return Statement(
            title=f"{title} (draft)" if self.is_draft else title,
            subtitle=f"For {addressee(name, member_id)}. Prepared on {self.today}.",
            employer=run.letterhead.employer,
            answers=self.opening.answers(member),
            notices=self.notices,
            benefits=self.benefits.at_retirement(member),
            further=[section for section in further if section.blocks],
            details=Section("Your details: please check them", [Table((), self.details.personal(member))]),
            assumed=Section("What is assumed", [Table((), self.details.assumed(member))]),
            small_print=self.small_print,
            footer=(
                f"{draft}Member {clipped(member_id)}. These are estimates, not advice. Run {self.edition}."
            ),
            form=self.forms.of(member) if self.forms else None,
        )
