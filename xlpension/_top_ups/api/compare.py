"""The steps between two runs as a Python function, and its result."""

from xlpension._base.plurals import counted
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import GivenList, Sources
from xlpension._runs.result import Result
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.movement.pair import run_both
from xlpension._top_ups.job.movement.results import Analysis, Step


class Movement(Result[Analysis]):
    """The result of `compare`, which alone makes one."""

    @property
    def before(self) -> float:
        """The old run's total top-up."""
        return self._run.totals[0]

    @property
    def after(self) -> float:
        """The new run's total top-up."""
        return self._run.totals[1]

    @property
    def steps(self) -> list[Step]:
        """Each has a `cause`, `amount`, `level_change` and `detail`. They are in the order taken."""
        return [each.step() for each in self._run.moves]

    def __repr__(self) -> str:
        return (
            f"<Movement: {self.before:,.2f} to {self.after:,.2f} in {counted(len(self._run.moves), 'step')}>"
        )


def compare(old: GivenList, new: GivenList, *, assumptions: GivenAssumptions = None) -> Movement:
    """The steps from the total top-up that `allocate` gives for `old` to the one that it gives for `new`.

    Each is a workbook with its own assumptions, a CSV, a dict of columns or a DataFrame. `assumptions` is a
    basis's name, a file or a mapping, and overrides those of both.

    Raises InputError with every problem in either. Doubtful input and rows left out give a UserWarning.

    >>> old = {"member_id": ["A1"], "salary": [85_920], "transfer_value": [520_000], "service": [34],
    ...        "years_to_retirement": [0]}
    >>> [(step.cause, step.amount) for step in compare(old, old | {"salary": [90_000]}).steps]
    [('salary', 46667.12)]
    """
    from xlpension._top_ups.report.movement import movement_outputs

    runs = run_both(old, new, Sources.from_python(assumptions))
    return Movement(analyse_movement(*runs), movement_outputs)
