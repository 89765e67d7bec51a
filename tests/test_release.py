"""The pinned parts of the downloads. tests/installer has the built installer."""

import hashlib
import os
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from scripts.release import page_parts
from scripts.release.parts import Part, read_pins, verified
from scripts.release.renewing import page_requirements, windows_requirements
from scripts.release.tools import ROOT, ReleaseError
from scripts.release.windows_parts import LIBRARIES, PINS

RENEW = "Run python -m scripts.release pins"
PART = Part("made_up-1.0-py3-none-any.whl", hashlib.sha256(b"as pinned").hexdigest())


def registry_with(content):
    return lambda parts, folder: [(folder / part.file).write_bytes(content) for part in parts]


def test_the_pins_satisfy_the_project():
    versions = {canonicalize_name(part.name): part.version for part in read_pins(PINS)}
    needs = {canonicalize_name(need.name): need.specifier for need in windows_requirements()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs["python"] = SpecifierSet(project["requires-python"])
    assert "typst" in needs
    assert [name for name in needs if name not in versions or versions[name] not in needs[name]] == [], RENEW
    assert {part.name for part in read_pins(PINS) if not part.is_wheel} == {"python", *LIBRARIES}, RENEW


def test_the_pages_pins_satisfy_the_project():
    versions = {canonicalize_name(part.name): part.version for part in read_pins(page_parts.PINS)}
    needs = {canonicalize_name(need.name): need.specifier for need in page_requirements()}
    assert set(needs) == set(map(canonicalize_name, page_parts.REQUIREMENTS))
    needs["pyodide"] = SpecifierSet(f"=={page_parts.PYODIDE_SERIES}.*")
    assert [name for name in needs if name not in versions or versions[name] not in needs[name]] == [], RENEW


@pytest.mark.parametrize(
    ("file", "request_"),
    [
        ("made_up-1.0-py3-none-any.whl", "made_up==1.0"),
        ("made-up-1.0-h0_1.conda", "made-up=1.0=h0_1"),
        ("made-up-1.0.2.tgz", "made-up@1.0.2"),
    ],
)
def test_each_registry_is_asked_in_its_own_terms(file, request_):
    assert Part(file, PART.sha256).request == request_


def page_parts_with(folder, files):
    """Parts with one wheel, which has these files in its .dist-info folder."""
    metadata = "Name: made-up\nVersion: 1.0\nLicense-Expression: Zlib\n"
    with zipfile.ZipFile(folder / PART.file, "w") as wheel:
        for name, text in {"METADATA": metadata, **files}.items():
            wheel.writestr(f"made_up-1.0.dist-info/{name}", text)
    runtime = {"pyodide-lock.json": b'{"info": {"python": "3.14.9"}}'}
    return page_parts.PageParts(runtime, [folder / PART.file])


def test_the_pages_licences_are_read_from_its_parts(tmp_path):
    libraries = '{"components": [{"name": "inner", "version": "2.1", "licenses": [{"expression": "0BSD"}]}]}'
    parts = page_parts_with(tmp_path, {"licenses/COPYING": "Use it kindly.", "sboms/list.json": libraries})
    text = page_parts.licences(parts, {"other 3.0: ISC": "Use it gently."})
    for words in (
        "made-up 1.0: Zlib",
        "Use it kindly.",
        "Use it gently.",
        "inner 2.1: 0BSD",
        "CPython 3.14.9",
        "MPL-2.0",
    ):
        assert words in text
    assert (ROOT / "LICENSE").read_text(encoding="utf-8").strip() in text


def test_a_wheel_with_no_licence_is_kept_out_of_the_page(tmp_path):
    with pytest.raises(ReleaseError, match=f"No licence was found in {PART.file}"):
        page_parts.licences(page_parts_with(tmp_path, {}), {})


def test_a_part_is_downloaded_once_and_checked_every_time(tmp_path):
    assert verified([PART], registry_with(b"as pinned"), tmp_path) == {PART: tmp_path / PART.file}
    assert verified([PART], registry_with(b"another"), tmp_path)[PART].read_bytes() == b"as pinned"
    (tmp_path / PART.file).write_bytes(b"damaged")
    with pytest.raises(ReleaseError, match=f"but {PART.sha256} is pinned"):
        verified([PART], registry_with(b"as pinned"), tmp_path)


def test_a_download_that_differs_or_does_not_come_is_refused(tmp_path):
    with pytest.raises(ReleaseError, match=f"did not give {PART.file}"):
        verified([PART], lambda parts, folder: None, tmp_path)
    with pytest.raises(ReleaseError, match=hashlib.sha256(b"another").hexdigest()):
        verified([PART], registry_with(b"another"), tmp_path)


def test_missing_programs_are_named(tmp_path):
    command = [sys.executable, "-m", "scripts.release", "--output", tmp_path, "installer"]
    environment = os.environ | {"PATH": str(tmp_path)}
    finished = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (finished.returncode, list(tmp_path.iterdir())) == (1, [])
    for words in ("needs makensis", "apt-get install nsis", "needs micromamba"):
        assert words in finished.stderr
