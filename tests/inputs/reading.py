"""Ways to alter the reference members' files, and to check how they are read."""

import re
import zipfile

import pytest

from tests import cases
from xlpension import InputError, allocate


def assert_clean(members, warning=None, **options):
    if warning:
        with pytest.warns(UserWarning, match=warning):
            result = allocate(members, **options)
    else:
        result = allocate(members, **options)
    assert (result.member_id, result.top_up.tolist()) == (cases.IDS, cases.AT_100)


def problems(members, **options):
    with pytest.raises(InputError) as refusal:
        allocate(members, **options)
    return refusal.value.problems


def changed(row, column, value):
    rows = cases.table()
    rows[row][column] = value
    return rows


def with_column(heading, values):
    return [[*row, value] for row, value in zip(cases.table(), [heading, *values], strict=True)]


def rewrite(path, pattern, replacement, part="xl/worksheets/sheet1.xml"):
    """With no `part`, in all of them."""
    with zipfile.ZipFile(path) as archive:
        old = {name: archive.read(name) for name in archive.namelist()}
    new = old | {name: re.sub(pattern, replacement, old[name]) for name in ([part] if part else old)}
    assert new != old
    return save_parts(path, new)


def save_parts(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
