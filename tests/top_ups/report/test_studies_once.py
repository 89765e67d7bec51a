"""A run keeps its studies: each is worked out once, and nothing that a user is given can change it."""

import dataclasses
import importlib
import pickle
import sys
from collections import Counter

import numpy as np
import pytest

from tests.sheets.reading import stored
from tests.top_ups.report.test_pack import staff
from tests.top_ups.two_members import ON
from xlpension import allocate
from xlpension._top_ups.job import studies

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STUDIES = (
    "assurances",
    "cost_risks",
    "employer_cost",
    "funding_grid",
    "groups_to_show",
    "other_ways",
    "outcomes",
    "outlook",
    "schedules",
    "sensitivity",
    "take_up",
    "tax_methods",
    "winners_and_losers",
    "yearly_cash",
)
BY_AGE_BANDS = {"pay_as": "age bands", "band_count": 2}
PUBLIC_STUDIES = (
    "confidence_costs",
    "employer_cost",
    "funding",
    "funding_grid",
    "other_ways",
    "scenarios",
    "schedules",
    "sensitivity",
    "summary",
    "target_levels",
    "tax_methods",
    "winners_and_losers",
    "yearly_cash",
)
PUBLIC_ARRAYS = (
    "chance",
    "db_value",
    "extra_rate",
    "level_after",
    "level_before",
    "lump_sum",
    "shortfall",
    "top_up",
    "transfer_value",
)


def count_calls(monkeypatch, names):
    """Count the calls to each study, by whichever module of the package makes them."""
    # A module that was first imported during the test would keep a counting function for good.
    for document in ("pack", "statements"):
        importlib.import_module(f"xlpension._top_ups.report.{document}")
    calls = Counter()
    modules = [module for name, module in sys.modules.items() if name.startswith("xlpension.")]
    for name in names:
        study = getattr(studies, name)

        def counting(*arguments, name=name, study=study, **keywords):
            calls[name] += 1
            return study(*arguments, **keywords)

        for module in modules:
            if vars(module).get(name) is study:
                monkeypatch.setattr(module, name, counting)
    return calls


def spoil(value):
    """Change every array, list and dictionary that can be reached from the value."""
    if isinstance(value, np.ndarray):
        value[...] = 0
    elif isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        for item in items:
            spoil(item)
        value.clear()
    elif dataclasses.is_dataclass(value):
        for item in vars(value).values():
            spoil(item)


def report_cells(result, path):
    """Basis is left out, since its record has the time of writing."""
    result.write_report(path)
    return {sheet.title: list(sheet.values) for sheet in stored(path) if sheet.title != "Basis"}


@pytest.mark.parametrize("settings", [{}, BY_AGE_BANDS])
def test_each_study_is_worked_out_once_for_all_the_documents(settings, tmp_path, monkeypatch):
    expected = dict.fromkeys(STUDIES, 1)
    calls = count_calls(monkeypatch, [*expected, "rerun"])
    result = allocate(staff(8), assumptions=ON | settings)
    assert not calls

    result.write_report(tmp_path / "report.xlsx")
    cases_in_the_report = calls["rerun"]
    result.write_pack(tmp_path / "pack.pdf")
    result.write_statements(tmp_path / "statements")
    for name in PUBLIC_STUDIES:
        getattr(result, name)()
    assert calls == expected | {"rerun": cases_in_the_report}


def test_changing_what_a_result_hands_out_alters_no_later_output(tmp_path):
    result = allocate(staff(8), assumptions=ON | BY_AGE_BANDS, confidence=0.6)
    first_report = report_cells(result, tmp_path / "first.xlsx")
    first_summary = repr(result.summary())
    for name in PUBLIC_STUDIES:
        spoil(getattr(result, name)())
    for name in PUBLIC_ARRAYS:
        spoil(getattr(result, name))
    assert repr(result.summary()) == first_summary
    assert report_cells(result, tmp_path / "second.xlsx") == first_report


def test_a_result_that_holds_its_studies_can_go_to_another_process(tmp_path):
    result = allocate(staff(8), assumptions=ON | BY_AGE_BANDS)
    result.write_report(tmp_path / "report.xlsx")
    result.write_statements(tmp_path / "statements")
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()
