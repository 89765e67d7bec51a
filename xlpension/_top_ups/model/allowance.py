"""The paper's tax on a fund that is all taken in cash: a tax-free allowance, and one rate above it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import own_or

HAAS_YEARS = 5


@dataclass(frozen=True)
class Allowance:
    """What each member may take free of tax, beside the sum that was transferred into their fund."""

    career: Career

    @cached_property
    def haas(self) -> Floats:
        """The highest average annual salary: the member's own, or the mean of their last five salaries."""
        return own_or(self.career.members.haas, self.career.mean_pay(HAAS_YEARS, for_benefits=False))

    @cached_property
    def ceiling(self) -> Floats:
        """E = tax_free_salary_share × min(service, its cap) × min(HAAS, its cap)."""
        assumptions = self.career.assumptions
        return np.asarray(
            assumptions.tax_free_salary_share
            * np.minimum(self.career.service, assumptions.tax_free_service_cap)
            * np.minimum(self.haas, assumptions.tax_free_salary_cap)
        )

    @property
    def amount(self) -> Floats:
        """min(max(tax_free_minimum, tax_free_per_year × service), E)."""
        assumptions = self.career.assumptions
        for_service = assumptions.tax_free_per_year * self.career.service
        return np.asarray(np.minimum(np.maximum(assumptions.tax_free_minimum, for_service), self.ceiling))

    @cached_property
    def tax_rate(self) -> Floats:
        """β, the average rate on the taxable part of the fund: the member's own, or else the assumption."""
        return own_or(self.career.members.lump_sum_tax_rate, self.career.assumptions.lump_sum_tax_rate)

    def after_tax(self, fund: Floats, tax_free_limit: Floats) -> Floats:
        """fund - β × max(fund - limit, 0)."""
        return fund - self.tax_rate * np.maximum(fund - tax_free_limit, 0)
