"""What a member's option form says. Its figures and terms are the offer's, and never the run's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlpension._offers.offer import CORRECTED, MOVE, NEW, RATE_DECIMALS, Change, Offer, Terms
from xlpension._pdf.blocks import Blank, Block, Entry, Section, Table, Text, TickBox
from xlpension._pdf.figures import Figure, clipped, in_words
from xlpension._top_ups.report.statements.phrases import addressee, in_years, paragraphs
from xlpension._top_ups.report.statements.situations import Situations

_DRAFT = "This is a draft. Its amounts may still change, so do not sign it or send it back."
_OR_NO_REPLY = ", or if you do not reply at all"
_BEFORE_SIGNING = (
    "Read your statement first. The amounts rest on your details in it, so tell your employer if any is "
    "wrong. This form is not advice. Ask an independent financial adviser before you decide."
)


@dataclass(frozen=True)
class Form:
    """statement.typ finds each of these by its name. A section may have no heading."""

    title: str
    subtitle: str
    employer: str
    sections: Sequence[Section]
    footer: str


class Forms:
    """In each method, `member` is a position in the offer, which is in the run's order."""

    def __init__(self, offer: Offer, situations: Situations, is_draft: bool) -> None:
        self.offer = offer
        self.terms = offer.terms
        self.amounts = offer.amounts
        self.situations = situations
        self.is_draft = is_draft
        self.changes_by_id: dict[str, list[Change]] = defaultdict(list)
        for change in offer.changes:
            self.changes_by_id[change.member_id].append(change)

    def of(self, member: int) -> Form:
        member_id = self.amounts.ids[member]
        offered: list[Block] = [
            Table((), list(self._amounts(member))),
            *paragraphs(self._on_the_amounts(member)),
        ]
        draft = "Draft. " if self.is_draft else ""
        return Form(
            title="Option form (draft)" if self.is_draft else "Option form",
            subtitle=f"For {addressee(self.amounts.names[member], member_id)}. Offer {self.offer.name}.",
            employer=self.terms.employer,
            sections=[
                Section("", list(self._notices(member))),
                Section("What you are offered", offered),
                Section("Your choice", list(self._choice(member))),
                Section("Your reply", list(self._reply())),
            ],
            footer=f"{draft}Member {clipped(member_id)}. Option form for offer {self.offer.name}.",
        )

    def for_the_statement(self) -> Text:
        """The notice that ties a statement to its form."""
        sentences = [
            f"This statement shows what happens if you accept offer {self.offer.name}.",
            "Give your choice on the option form.",
            f"With no reply, you count as having {_by_default(self.terms)}.",
        ]
        if not self.terms.is_voluntary:
            sentences.append(_for_everyone(self.terms))
        return Text(" ".join(sentences), "notice")

    def _money(self, cents: int) -> Figure:
        return Figure(int(cents) / 100, 2, self.terms.sign)

    def _notices(self, member: int) -> Iterator[Text]:
        if self.is_draft:
            yield Text(_DRAFT, "notice")
        if self.offer.revision:
            sentences = [
                f"This offer replaces the earlier one, {self.offer.earlier_names[-1]}.",
                *self._what_was_revised(member),
                "A reply that you have already given stands, unless you send a new one.",
            ]
            yield Text(" ".join(sentences), "notice")

    def _what_was_revised(self, member: int) -> Iterator[str]:
        changes = self.changes_by_id.get(self.amounts.ids[member], [])
        if not changes or changes[-1].revision < self.offer.revision:
            yield "Your amounts are the same as in that one."
        elif changes[-1].kind == NEW:
            yield "You were not in that one."
        elif changes[-1].before == changes[-1].after:
            yield "Your details have been corrected, so check them again. Your top-up is worth the same."
        # A member who replied to the first offer may never have seen the revisions since, so all are given.
        for change in changes:
            if change.kind != CORRECTED:
                continue
            is_new = change.revision == self.offer.revision
            amounts = {
                "top-up": (change.before, change.after),
                "transfer value": (change.transfer_value_before, change.transfer_value_after),
            }
            for what, (before, after) in amounts.items():
                if before != after:
                    start = (
                        f"Your {what} has changed" if is_new else f"An earlier correction changed your {what}"
                    )
                    yield f"{start} from {self._money(before)} to {self._money(after)}."

    def _amounts(self, member: int) -> Iterator[tuple[str, Entry]]:
        amounts = self.amounts
        if not _freezes(self.terms):
            yield "Your transfer value, from the old scheme", self._money(amounts.transfer_value[member])
        top_up = self._money(amounts.top_up[member])
        rate = float(amounts.extra_rate[member])
        if not rate:
            yield "Your top-up, as a lump sum" if top_up.value else "Your top-up", top_up
            return
        yield "Your top-up is worth", top_up
        if lump_sum := amounts.lump_sum[member]:
            yield "Part of it is a lump sum of", self._money(lump_sum)
        what = "The rest" if lump_sum else "It"
        yield f"{what} is paid in each month, as an extra share of your salary", _in_full(rate)
        first_day = self.terms.transfer_date
        last_day = amounts.extra_until[member]
        if first_day and last_day:
            yield "These extra contributions run from", in_words(first_day)
            yield "Until", in_words(last_day)
        else:
            label = f"These extra contributions run from the {self.terms.conversion}, for"
            yield label, in_years(amounts.extra_years[member])

    def _on_the_amounts(self, member: int) -> Iterator[str]:
        amounts = self.amounts
        terms = self.terms
        if not amounts.top_up[member]:
            yield "You are offered no top-up."
            if _freezes(terms):
                return
        day = in_words(terms.transfer_date) if terms.transfer_date else f"the day of the {terms.conversion}"
        yield f"This money is valued at {day}. It goes into your fund, and is not paid to you."
        if amounts.extra_rate[member]:
            yield "The extra contributions are not taken from your pay, and they stop if you leave."
        if amounts.lump_sum[member]:
            yield "If the lump sum is paid in later, any interest on it is decided then. No rate is promised."

    def _choice(self, member: int) -> Iterator[Block]:
        if self._is_unchanged(member):
            yield Text(
                "The freeze changes nothing for you. You keep your pension as it is, whether you accept, "
                "decline or do not reply."
            )
            return
        if not self.terms.is_voluntary:
            yield Text(_for_everyone(self.terms))
        accept, decline = "If you accept", "If you decline"
        if self.terms.no_reply == MOVE:
            accept += _OR_NO_REPLY
        else:
            decline += _OR_NO_REPLY
        yield Text(f"{accept}, {self._on_accepting(member)}")
        yield Text(f"{decline}, {self._on_declining(member)}")

    def _is_unchanged(self, member: int) -> bool:
        return bool(self.situations.keeps_whole_benefit[member] and not self.amounts.top_up[member])

    def _on_accepting(self, member: int) -> str:
        has_top_up = bool(self.amounts.top_up[member])
        if not _freezes(self.terms):
            what = "transfer value and your top-up go" if has_top_up else "transfer value goes"
            return (
                f"you give up the old scheme's promised benefits. Your {what} into a fund of your own, and "
                "what you retire on depends on that fund."
            )
        if self.situations.keeps_whole_benefit[member]:
            return "you keep your pension as it is, and your top-up goes into a fund of your own."
        what = "New contributions and your top-up" if has_top_up else "New contributions"
        return (
            f"you keep what you have earned in the old scheme, and earn no more in it. {what} go into a fund "
            "of your own."
        )

    def _on_declining(self, member: int) -> str:
        has_top_up = bool(self.amounts.top_up[member])
        if self.terms.is_voluntary:
            return f"you stay in the old scheme as it is{', and get no top-up' if has_top_up else ''}."
        if _freezes(self.terms) and has_top_up:
            return "the only difference is that you go without the top-up."
        if _freezes(self.terms):
            return "it makes no difference, since you are offered no top-up."
        loss = "you go without the top-up" if has_top_up else "you lose no top-up, since you are offered none"
        return f"{loss}. Ask your employer what would then become of your benefits in the old scheme."

    def _reply(self) -> Iterator[Block]:
        terms = self.terms
        to_whom = f" to {terms.employer}" if terms.employer else ""
        day = in_words(terms.reply_by) if terms.reply_by else "the date for replies"
        yield Text(
            f"Return this page{to_whom} by {day}. If you have not replied by then, you count as having "
            f"{_by_default(terms)}.",
            "lead",
        )
        if terms.reply_by is None:
            yield Blank("Date for replies (your employer fills this in)")
        yield Text(_BEFORE_SIGNING)
        yield Text("Tick one box, and then sign and date the form.")
        yield TickBox("I accept the offer.")
        yield TickBox("I decline the offer.")
        yield Blank("Your signature")
        yield Blank("Date of signing")


def _freezes(terms: Terms) -> bool:
    return terms.conversion == "freeze"


def _by_default(terms: Terms) -> str:
    """What a member who does not reply counts as having done."""
    return "accepted" if terms.no_reply == MOVE else "declined"


def _for_everyone(terms: Terms) -> str:
    """The little that is known of the old scheme's future, where the offer is not voluntary."""
    fate = "is frozen" if _freezes(terms) else "ends or is frozen"
    return f"The old scheme {fate} for everyone, whatever you choose."


def _in_full(rate: float) -> Figure:
    """The rate as a percentage with every decimal that payroll is given, and no zeros at its end."""
    _, _, decimals = f"{rate * 100:.{RATE_DECIMALS - 2}f}".partition(".")
    return Figure(rate, len(decimals.rstrip("0")), "%")
