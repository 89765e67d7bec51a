"""The pytest plugin of `python -m scripts.pyodide_tests`, which fits the tests to Pyodide.

A test that cannot run there is left out here, and the run ends with a count for each reason. Any test that
skips itself fails the run.
"""

import os
import sys
from collections import Counter
from types import SimpleNamespace

import pytest
from hypothesis import settings

from tests.pyodide import plain_numerics

# The tests that are left out, under the reason. Each is a fixture that they use, or the name of one test.
_LEFT_OUT = {
    "Pyodide cannot start a program, such as LibreOffice or another Python": [
        "libreoffice",
        "test_a_new_file_is_all_that_another_language_needs",
        "test_input_past_a_limit",
        "test_running_out_of_room_exits_1_with_no_traceback",
        "test_a_signal_ends_the_command_as_usual_and_leaves_the_old_files",
        "test_a_run_that_is_killed_mixes_nothing_and_the_next_names_what_it_left",
    ],
    "Pyodide cannot start a thread": ["test_a_thread_that_can_set_no_handler_still_saves"],
    "Pyodide has no hard links": [
        "test_inputs_are_never_overwritten_under_any_name",
        "test_two_names_that_only_the_disk_takes_for_one_are_refused",
    ],
    "Pyodide has no limit on a path's length": ["test_a_path_too_long_for_the_system"],
    "a browser has no Excel": ["macro_file"],
    "only SciPy itself will do, and it has no wheel for Pyodide": [
        "test_chosen_rates_are_as_good_as_the_linear_programmes",
        "test_it_tries_the_levels_that_scipy_does",
    ],
    "pandas has no wheel for Pyodide": ["test_pandas_columns"],
}
# These are slow, so they run only when a path is named. The sequences of settlements still run on one way
# to pay, which has both a lump sum and contributions.
_SLOW = (
    "test_no_schedule_that_is_as_good_is_better_for_the_worst_off",
    "their_latest_offer_once[a floor and a cap]",
    "their_latest_offer_once[a freeze]",
    "their_latest_offer_once[age bands]",
    "their_latest_offer_once[lump sums]",
)
_count_by_reason = Counter()

os.environ["XLPENSION_NO_SKIPS"] = "1"
# Test files import these. A name that is None is used only by tests that are left out.
sys.modules["scipy"] = SimpleNamespace(stats=None)
sys.modules["scipy.integrate"] = SimpleNamespace(quad=plain_numerics.quad)
sys.modules["scipy.optimize"] = SimpleNamespace(brentq=plain_numerics.brentq, linprog=None)
sys.modules["oletools.olevba"] = SimpleNamespace(VBA_Parser=None)


def pytest_sessionstart():
    # This waits for conftest.py to import xlwings, which would take it for the real pandas.
    sys.modules["pandas"] = SimpleNamespace()
    # Work takes about three times as long here, so the property tests try fewer random cases.
    settings.register_profile("pyodide", settings.get_profile("seeded"), max_examples=20)
    settings.load_profile("pyodide")


def _reason_to_leave_out(test):
    is_default_run = test.config.args_source == pytest.Config.ArgsSource.TESTPATHS
    if is_default_run and any(words in test.name for words in _SLOW):
        return "of the time that they take. Name their folders to run them"
    names = {test.originalname, *test.fixturenames}
    return next((reason for reason, listed in _LEFT_OUT.items() if names.intersection(listed)), None)


# This follows the user's own choice of tests, so that only those are counted.
@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    reasons = {test: _reason_to_leave_out(test) for test in items}
    _count_by_reason.update(reason for reason in reasons.values() if reason)
    config.hook.pytest_deselected(items=[test for test in items if reasons[test]])
    items[:] = [test for test in items if not reasons[test]]


def pytest_terminal_summary(terminalreporter):
    for reason, count in _count_by_reason.items():
        terminalreporter.write_line(f"Left out {count}, because {reason}.")
