"""The steps between two runs, as a dictionary and as plain text."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from xlpension._base.version import __version__
from xlpension._runs.record import Record, labelled_lines
from xlpension._top_ups.job.movement.pair import other_currency
from xlpension._top_ups.job.movement.wording import Cause
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.words import in_a_list

ORDER = (
    "Each step is taken on top of those before it, so another order would give other steps and the same sum."
)
NO_EFFECT = "Also changed, with no effect at that point in the order"
# A step's label names all its causes only if they are this few, and come to this few letters.
_MOST_NAMED = 3
_LONGEST_NAMES = 40
# A message box has room for so many steps.
_MOST_PRINTED = 12


@dataclass(frozen=True)
class Step:
    """What one cause added to the total top-up and to the level. `detail` says how it changed."""

    cause: str
    amount: float
    level_change: float
    detail: str


@dataclass(frozen=True)
class Move:
    """A step, with each of the causes that were taken together in it."""

    causes: Sequence[Cause]
    amount: float
    level_change: float

    @property
    def label(self) -> str:
        first, *others = (cause.label for cause in self.causes)
        is_too_long = len(self.causes) > _MOST_NAMED or len(first + "".join(others)) > _LONGEST_NAMES
        if others and is_too_long:
            return f"{first} and {len(others)} more"
        return in_a_list([first, *map(in_a_sentence, others)])

    @property
    def detail(self) -> str:
        if len(self.causes) == 1:
            return self.causes[0].detail
        return "Taken together. " + " ".join(f"{cause.label}: {cause.detail}." for cause in self.causes)

    @property
    def in_full(self) -> str:
        """The label and the detail. The detail of several causes has their labels already."""
        return self.detail if len(self.causes) > 1 else f"{self.label}: {self.detail}"

    def step(self) -> Step:
        names = in_a_list([cause.name for cause in self.causes])
        return Step(names, self.amount, self.level_change, self.detail)


@dataclass(frozen=True)
class Mover:
    """A member whose top-up moved. It is None in a run that does not value the member.

    `effects` has what each step added to it.
    """

    member_id: str
    name: str
    before: float | None
    after: float | None
    own_changes: Sequence[str]
    effects: Sequence[float]

    @property
    def change(self) -> float:
        return round((self.after or 0) - (self.before or 0), 2)


@dataclass(frozen=True)
class Analysis:
    """Why the top-ups moved between two runs.

    The `moves` are the steps, and those `without_effect` moved no top-up. The `movers` are the few who
    moved most, out of the count of `members_moved`.
    """

    old: Run
    new: Run
    moves: Sequence[Move]
    without_effect: Sequence[Cause]
    movers: Sequence[Mover]
    members_moved: int
    record: Record

    @property
    def totals(self) -> tuple[float, float]:
        return self.old.sharing.total, self.new.sharing.total

    @property
    def levels(self) -> tuple[float, float]:
        return self.old.sharing.stated_level, self.new.sharing.stated_level

    @property
    def budgets_bind(self) -> tuple[bool, bool]:
        return _is_held_by_its_budget(self.old), _is_held_by_its_budget(self.new)

    @property
    def leads_with_level(self) -> bool:
        """Where a budget holds the total down, the level says more than the total does."""
        return any(self.budgets_bind)

    @property
    def currency_warning(self) -> str | None:
        return other_currency(self.old, self.new)

    def money(self, amount: float) -> str:
        """An amount, with the currency's sign only if both runs have the same one."""
        sign = self.new.assumptions.sign
        if sign != self.old.assumptions.sign:
            sign = ""
        return f"{sign}{amount:,.2f}"

    @property
    def finding_on_total(self) -> str:
        before, after = self.totals
        if before == after:
            return f"The total top-up is unchanged at {self.money(after)}"
        gap = self.money(abs(after - before))
        return _moved("total top-up", after > before, gap, self.money(before), self.money(after))

    @property
    def finding_on_level(self) -> str:
        before, after = self.levels
        gap = f"{abs(after - before) * 100:.{self.level_decimals}f}"
        if float(gap) == 0:
            return f"The level stays at {self.level(after)}"
        return _moved("level", after > before, f"{gap} points", self.level(before), self.level(after))

    @property
    def level_decimals(self) -> int:
        """Very small steps get more decimals. In a large fund, one member moves the level very little."""
        largest = max((abs(move.level_change) for move in self.moves), default=0)
        return 4 if 0 < largest < 1e-3 else 2

    def level(self, level: float) -> str:
        return f"{level:.{self.level_decimals}%}"

    def points(self, change: float) -> str:
        return f"{signed(change * 100, self.level_decimals)} points"

    @property
    def finding(self) -> str:
        total = self.finding_on_total
        level = self.finding_on_level
        if not self.moves:
            same = (
                "No member's top-up moved"
                if self.without_effect
                else "The members and assumptions are the same"
            )
            return f"{same}, so there are no steps. {total}, and {in_a_sentence(level)}."
        if not self.leads_with_level:
            return f"{total}. {level}."
        binds_in_old, binds_in_new = self.budgets_bind
        if binds_in_old and binds_in_new:
            which = "both runs"
        elif binds_in_old:
            which = "the old run"
        else:
            which = "the new run"
        return f"{level}. A budget holds the total down in {which}. {total}."

    def summary(self) -> dict[str, object]:
        total_before, total_after = self.totals
        level_before, level_after = self.levels
        return {
            "before": total_before,
            "after": total_after,
            "steps": [asdict(move.step()) for move in self.moves],
            "level_before": level_before,
            "level_after": level_after,
            "budget_binds": self.leads_with_level,
            "no_effect": [{"cause": cause.name, "detail": cause.detail} for cause in self.without_effect],
            "movers": [
                {"member_id": mover.member_id, "before": mover.before, "after": mover.after}
                for mover in self.movers
            ],
            "warnings": list(self.record.warnings),
            "version": __version__,
        }

    def __str__(self) -> str:
        paragraphs = []
        if self.currency_warning:
            paragraphs.append(f"Warning: {self.currency_warning}")
        paragraphs.append(self.finding)
        if self.moves:
            paragraphs.append(labelled_lines(self._lines()))
        if len(self.moves) > 1:
            paragraphs.append(ORDER)
        if self.without_effect:
            names = [in_a_sentence(cause.label) for cause in self.without_effect]
            if len(names) > _MOST_PRINTED:
                named = _MOST_PRINTED - 1
                names = [*names[:named], f"{len(names) - named} more"]
            paragraphs.append(f"{NO_EFFECT}: {in_a_list(names)}.")
        return "\n\n".join(paragraphs)

    def _lines(self) -> dict[str, str]:
        """Each printed step's amount and change in the level, in columns, under its label."""
        steps = self._printed_steps()
        amounts = _right_aligned([signed(step.amount, 2) for step in steps.values()])
        points = _right_aligned([self.points(step.level_change) for step in steps.values()])
        if self.leads_with_level:
            columns = [points, amounts]
        elif any(move.level_change for move in self.moves):
            columns = [amounts, points]
        else:
            columns = [amounts]
        return {label: "   ".join(figures) for label, *figures in zip(steps, *columns, strict=True)}

    def _printed_steps(self) -> dict[str, Move]:
        """The largest steps, in their order, and the rest as one, so that a message box can hold them."""
        numbered = {f"{number}. {move.label}": move for number, move in enumerate(self.moves, 1)}
        if len(numbered) <= _MOST_PRINTED:
            return numbered
        largest_first = sorted(numbered, key=lambda label: self._size(numbered[label]), reverse=True)
        largest = largest_first[: _MOST_PRINTED - 1]
        printed = {label: move for label, move in numbered.items() if label in largest}
        rest = [move for label, move in numbered.items() if label not in largest]
        printed[f"{len(rest)} smaller steps"] = Move(
            causes=[],
            amount=sum(move.amount for move in rest),
            level_change=sum(move.level_change for move in rest),
        )
        return printed

    def _size(self, move: Move) -> tuple[float, float]:
        """Steps are ranked by their amounts, but first by their change in the level where that leads."""
        return abs(move.level_change) if self.leads_with_level else 0, abs(move.amount)


def in_a_sentence(label: str) -> str:
    """The label with a small first letter. An abbreviation such as HAAS keeps its capitals."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def signed(figure: float, decimals: int) -> str:
    """The figure with a plus or a minus, unless it rounds to 0."""
    return f"{figure:+,.{decimals}f}" if round(figure, decimals) else f"{0:.{decimals}f}"


def _right_aligned(texts: Sequence[str]) -> list[str]:
    width = max(map(len, texts))
    return [text.rjust(width) for text in texts]


def _moved(what: str, rose: bool, gap: str, before: str, after: str) -> str:
    return f"The {what} {'rose' if rose else 'fell'} by {gap}, from {before} to {after}"


def _is_held_by_its_budget(run: Run) -> bool:
    """Whether the budget decides the top-ups. It does not where every age band's rate is given."""
    if isinstance(run.sharing, Banded) and run.assumptions.every_band_rate_is_given:
        return False
    return run.sharing.fair.budget_binds
