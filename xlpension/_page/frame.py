"""The words and limits that the page needs before the engine has started. They stand in frame.json."""

import json
from importlib.resources import files

_FRAME = json.loads(files(__package__).joinpath("frame.json").read_text("utf-8"))
STEP_TITLES: dict[str, str] = _FRAME["steps"]
PASTED_FILE: str = _FRAME["pastedFile"]
MOST_ROWS: int = _FRAME["mostRows"]


def step_in_words(step: str) -> str:
    """As in "step 2, Queries"."""
    number = list(STEP_TITLES).index(step) + 1
    return f"step {number}, {STEP_TITLES[step]}"
