"""The entry-age method for a final-salary pension: the paper's equations (1) and (2)."""

from dataclasses import dataclass

from xlpension._actuarial.interest import annuity_certain
from xlpension._base.arrays import Floats


@dataclass(frozen=True)
class EntryAge:
    """`accrual_denominator` is 60 for sixtieths. `timing` is that of earnings within each year."""

    entry_age: Floats
    retirement_age: Floats
    accrual_denominator: Floats
    salary_growth: Floats
    interest: Floats
    pension_annuity: Floats
    timing: str

    @property
    def contribution_rate(self) -> Floats:
        return self._benefits(self.entry_age) / self._earnings(self.entry_age)

    def liability(self, salary: Floats, age: Floats) -> Floats:
        # Written as a ratio, so that it is exactly 0 at entry.
        unpaid = self._benefits(self.entry_age) * (self._earnings(age) / self._earnings(self.entry_age))
        return salary * (self._benefits(age) - unpaid)

    def _benefits(self, age: Floats) -> Floats:
        """The value at `age` of the whole career's pension, for each unit of salary then."""
        projection = ((1 + self.salary_growth) / (1 + self.interest)) ** (self.retirement_age - age)
        return (
            (self.retirement_age - self.entry_age)
            / self.accrual_denominator
            * projection
            * self.pension_annuity
        )

    def _earnings(self, age: Floats) -> Floats:
        net_rate = (1 + self.interest) / (1 + self.salary_growth) - 1
        return annuity_certain(self.retirement_age - age, net_rate, self.timing)
