"""How much of a report is live, and how many members its working shows."""

from xlpension._run import Run
from xlpension._sheets import styles
from xlpension._sheets.cost_lines import has_cost_lines
from xlpension._sheets.styles import Style

# With some 40 formulas for each member, a spreadsheet is slow to open past this.
MOST_WITH_FORMULAS = 20_000
_SAMPLE = 1000


def has_formulas(run: Run) -> bool:
    return len(run.roster.ids) <= MOST_WITH_FORMULAS


def sample(run: Run) -> range | None:
    """The members that the working and the charts show, or None for all."""
    count = len(run.roster.ids)
    return None if has_formulas(run) else range(0, count, -(-count // _SAMPLE))


def is_live(run: Run) -> bool:
    """Whether every top-up follows from the inputs by formulas alone."""
    return has_formulas(run) and has_cost_lines(run.sharing.comparison) and not run.basis.assumptions.lives


def input_style(run: Run) -> Style:
    return styles.INPUT if is_live(run) else styles.AS_RUN
