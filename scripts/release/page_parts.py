"""Which parts the page needs to run Python in a browser, how they are downloaded, and their licences."""

import json
import tarfile
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from scripts.release.parts import LICENCE_FILE, Part, metadata_of, read_pins, verified
from scripts.release.tools import ROOT, ReleaseError, download_wheels_for, require, run

PINS = Path(__file__).with_name("browser") / "parts.sha256"
# A series of Pyodide is one version of Python, and loads only the wheels that were built for its platform.
PYODIDE_SERIES = "314"
PYTHON_VERSION = "3.14"
_PLATFORM = "pyemscripten_2026_0_wasm32"
# The project's requirements that the top-ups and the settlement use. The others serve the command line, Excel
# and the other jobs. pyOpenVBA opens an .xls file.
REQUIREMENTS = ("numpy", "openpyxl", "pyOpenVBA", "python-calamine", "typst")
_LOCK_FILE = "pyodide-lock.json"
_RUNTIME_FILES = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", _LOCK_FILE)
_RULE = "=" * 80

# Pyodide's package has no licence file, either for itself or for what is compiled into it.
_PYODIDE_NOTICE = """\
Pyodide is included unchanged. Its licence is the Mozilla Public License 2.0, whose text
is below. Its source is at github.com/pyodide/pyodide, under the tag {version}.

Pyodide holds CPython {python}, under the Python Software Foundation License 2.
Copyright (c) 2001 Python Software Foundation. All Rights Reserved. The text of that licence
is below, in et_xmlfile's LICENCE.python. Its source is at github.com/python/cpython.

These are also compiled into Pyodide. Each one's licence and notices are published with its source.

  Emscripten, with musl: MIT, at github.com/emscripten-core/emscripten
  LLVM's C++ libraries: Apache-2.0 WITH LLVM-exception, at github.com/llvm/llvm-project
  hiwire: at github.com/hoodmane/hiwire
  libffi: MIT, at github.com/libffi/libffi
  zlib: Zlib, at zlib.net
  bzip2: bzip2-1.0.6, at sourceware.org/bzip2
  liblzma: 0BSD or public domain, at tukaani.org/xz
  Zstandard: BSD-3-Clause, at github.com/facebook/zstd
  SQLite: public domain, at sqlite.org
  Expat, mpdecimal, HACL* and the rest of what CPython's source holds: at docs.python.org/3/license.html"""
# Typst's wheel has no notice of the fonts that are compiled into it.
_FONTS_NOTICE = """\
Typst holds these fonts. Their notices are in the file NOTICE at github.com/typst/typst-assets.

  Libertinus Serif: SIL Open Font License 1.1
  New Computer Modern: GUST Font License
  DejaVu Sans Mono: Bitstream Vera Fonts licence"""


@dataclass(frozen=True)
class PageParts:
    """`runtime` has the files of Pyodide that a browser needs, by name."""

    runtime: dict[str, bytes]
    wheels: list[Path]


def pinned() -> PageParts:
    """The pinned parts, downloaded if need be, and checked."""
    paths = verified(read_pins(PINS), download)
    with tarfile.open(paths[_pinned_pyodide()]) as archive:
        runtime = {name: archive.extractfile(f"package/{name}").read() for name in _RUNTIME_FILES}
    return PageParts(runtime, [path for part, path in paths.items() if part.is_wheel])


def download(parts: Sequence[Part], folder: Path) -> None:
    """Download exactly these parts into the folder."""
    wheels = [part.request for part in parts if part.is_wheel]
    if wheels:
        download_wheels(folder, "--no-deps", *wheels)
    for part in parts:
        if part.is_from_npm:
            download_from_npm(folder, part.request)


def download_wheels(folder: Path, *requests: str) -> None:
    download_wheels_for(_PLATFORM, PYTHON_VERSION, folder, *requests)


def download_from_npm(folder: Path, request: str) -> None:
    require("npm")
    run("npm", "pack", "--ignore-scripts", "--pack-destination", folder, request)


def licences(parts: PageParts, others: Mapping[str, str]) -> str:
    """Plain text that names every part with its version and licence, and gives the licences' texts.

    `others` has any further texts, under their headings.
    """
    pyodide = _pinned_pyodide().version
    python = json.loads(parts.runtime[_LOCK_FILE])["info"]["python"]
    texts = {
        "xlpension: MIT": (ROOT / "LICENSE").read_text(encoding="utf-8").strip(),
        f"Pyodide {pyodide}: MPL-2.0": _PYODIDE_NOTICE.format(version=pyodide, python=python),
    }
    for wheel in parts.wheels:
        metadata = metadata_of(wheel)
        licence = metadata["License-Expression"] or metadata["License"]
        texts[f"{metadata['Name']} {metadata['Version']}: {licence}"] = _licences_in(wheel)
    texts["Typst's fonts: OFL-1.1 and others"] = _FONTS_NOTICE
    texts |= others
    contents = "\n".join(["These are the parts of this page, each with its licence.", "", *texts])
    sections = [f"{_RULE}\n{heading}\n{_RULE}\n\n{text}" for heading, text in texts.items()]
    return "\n\n".join([contents, *sections]) + "\n"


def _pinned_pyodide() -> Part:
    (pyodide,) = (part for part in read_pins(PINS) if part.is_from_npm)
    return pyodide


def _licences_in(wheel: Path) -> str:
    """Each of the wheel's licence files under its name, with any list of the libraries compiled into it."""
    texts = []
    with zipfile.ZipFile(wheel) as archive:
        for path in archive.namelist():
            name = path.partition(".dist-info/")[2]
            if LICENCE_FILE.search(name) and not name.endswith("/"):
                text = archive.read(path).decode("utf-8").strip()
                if name.startswith("sboms/"):
                    text = _libraries_in(text)
                texts.append(f"--- {name.removeprefix('licenses/')} ---\n\n{text}")
    if not texts:
        raise ReleaseError(f"No licence was found in {wheel.name}, so it cannot be passed on.")
    return "\n\n".join(texts)


def _libraries_in(bill_of_materials: str) -> str:
    """A line for each library in a CycloneDX list, with its licence and where its source is."""
    lines = [
        "These libraries are compiled in. Each one's licence and notices are published with its source.",
        "",
    ]
    for library in json.loads(bill_of_materials)["components"]:
        licence = " AND ".join(entry["expression"] for entry in library["licenses"])
        sources = [link["url"] for link in library.get("externalReferences", []) if link["type"] == "vcs"]
        lines.append(", at ".join([f"  {library['name']} {library['version']}: {licence}", *sources]))
    return "\n".join(lines)
