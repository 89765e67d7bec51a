"""Two made-up members on za-2027, and ways to change their file. The top-ups are a year-by-year loop's."""

import warnings
from datetime import date

import pytest

from tests import cases
from xlpension import InputError, allocate

HEADINGS = ["member_id", "salary", "transfer_value", "date_of_birth", "date_joined", "sex"]
E1 = ["E1", 600_000, 2_000_000, "1975-03-01", "2002-03-01", "F"]
E2 = ["E2", 420_000, 500_000, "1987-03-01", "2015-03-01", "M"]
E3 = ["E3", 350_000, 900_000, "1980-07-15", "2006-01-20", "M"]
CLEAN = [2_474_161.10, 689_664.12]
TRANSFER = date(2027, 3, 1)
# The same two, with years for dates.
IN_YEARS = [
    ["member_id", "salary", "transfer_value", "service", "years_to_retirement", "sex"],
    ["E1", 600_000, 2_000_000, 33, 8, "F"],
    ["E2", 420_000, 500_000, 32, 20, "M"],
]


def table(*more, added=(), renamed=(), without=(), start=(HEADINGS, E1, E2)):
    """`added` maps a heading, new or old, to its cells."""
    columns = {heading: cells for heading, *cells in zip(*start, *more, strict=True)} | dict(added)
    kept = {dict(renamed).get(name, name): cells for name, cells in columns.items() if name not in without}
    return [list(kept), *map(list, zip(*kept.values(), strict=True))]


class Payroll:
    def __init__(self, path):
        self.path = path

    def save(self, rows):
        if self.path.suffix == ".csv":
            return cases.save_csv(self.path, rows)
        return cases.save_xlsx(self.path, Members=rows)

    def run(self, rows=None, strict=False, queries=None, columns=None, answers=None, **settings):
        assumptions = {"basis": "za-2027", "transfer_date": TRANSFER} | settings
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            warnings.simplefilter("error", RuntimeWarning)
            path = self.path if rows is None else self.save(rows)
            result = allocate(
                path,
                assumptions=assumptions,
                strict=strict,
                queries=queries,
                columns=columns,
                answers=answers,
            )
        result.top_ups, result.counts = result.top_up.tolist(), result.summary()
        result.warnings = cases.on_the_input(result.counts["warnings"])
        result.notes = " ".join(result._run.record.notes)
        return result

    def clean(self, rows, **settings):
        """The two are paid as ever, and nothing is asked."""
        result = self.run(rows, strict=True, **settings)
        assert (result.top_ups, result.counts["queries"]) == (CLEAN, 0)
        return result

    def query(self, rows, count=1, **settings):
        """The one warning that is a query. A strict run refuses it."""
        result = self.run(rows, **settings)
        (query,) = (warning for warning in result.warnings if warning.startswith("Query"))
        assert (result.counts["queries"], self.refusal(rows, strict=True, **settings)) == (count, query)
        return query

    def refusal(self, rows, **settings):
        with pytest.raises(InputError) as refusal:
            self.run(rows, **settings)
        return str(refusal.value)
