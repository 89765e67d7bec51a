"""The entry-age method for a final-salary pension: the paper's equations (1) and (2)."""

from dataclasses import dataclass

from xlpension._actuarial.interest import annuity_certain
from xlpension._base.arrays import Floats


@dataclass(frozen=True)
class EntryAge:
    """A final-salary pension that is paid for by a level share of salary from the entry age.

    In the paper's symbols, E is `entry_age`, R is `retirement_age`, A is `accrual_denominator` (60 for
    sixtieths), e is `salary_growth` and i is `interest`. a' is `pension_annuity`, the price at retirement of
    a pension of 1 a year. `timing` says when earnings are paid within each year. Nobody leaves or dies
    before R.
    """

    entry_age: Floats
    retirement_age: Floats
    accrual_denominator: Floats
    salary_growth: Floats
    interest: Floats
    pension_annuity: Floats
    timing: str

    @property
    def contribution_rate(self) -> Floats:
        """The entry-age standard contribution rate, as a share of salary: equation (1).

        It is the value of the benefits over the value of the earnings, both at the entry age.
        """
        return self._value_of_benefits(self.entry_age) / self._value_of_earnings(self.entry_age)

    def liability(self, salary: Floats, age: Floats) -> Floats:
        """The entry-age actuarial liability, in money, for a member of this age and salary: equation (2).

        It is salary × (the value of the benefits - the contribution rate × the value of future earnings).
        """
        # The earnings are divided first, so that the liability is exactly 0 at entry.
        share_still_to_earn = self._value_of_earnings(age) / self._value_of_earnings(self.entry_age)
        future_contributions = self._value_of_benefits(self.entry_age) * share_still_to_earn
        return salary * (self._value_of_benefits(age) - future_contributions)

    def _value_of_benefits(self, age: Floats) -> Floats:
        """The present value at age x of the whole career's pension, for each 1 of salary at that age.

        It is (R - E) / A × ((1 + e) / (1 + i))^(R - x) × a'.
        """
        share_of_final_salary = (self.retirement_age - self.entry_age) / self.accrual_denominator
        projection = ((1 + self.salary_growth) / (1 + self.interest)) ** (self.retirement_age - age)
        return share_of_final_salary * projection * self.pension_annuity

    def _value_of_earnings(self, age: Floats) -> Floats:
        """The present value at age x of the earnings up to retirement, for each 1 of salary at that age.

        It is an annuity-certain for R - x years, at the net rate (1 + i) / (1 + e) - 1.
        """
        net_rate = (1 + self.interest) / (1 + self.salary_growth) - 1
        return annuity_certain(self.retirement_age - age, net_rate, self.timing)
