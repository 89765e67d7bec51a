"""Typst sets each document from a template and its data, with the fonts that it carries and no others."""

import json
import re
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib.resources import files
from typing import Any, BinaryIO

from xlpension._base.batches import thread_count
from xlpension._base.errors import OutputError
from xlpension._base.text_direction import without_controls
from xlpension._pdf.figures import Figure

_REQUIREMENT = "typst>=0.15.2,<0.16"
_LOGO_PPI = 300
# This matches every control character but the line feed.
_CONTROL_CHARACTERS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
# Each thread has a compiler of its own.
_this_thread = threading.local()


def require_typst() -> None:
    """Raise an OutputError that says what to do, if Typst is missing.

    pip leaves Typst out where it has no wheel, so that everything but the PDFs still installs.
    """
    try:
        import typst  # noqa: F401
    except ImportError as error:
        raise OutputError(
            f"No PDF can be made here, because Typst does not load ({error}), so nothing was written. On "
            "Windows, use xlpension's installer or the 64-bit Python for Intel and AMD, even on an Arm "
            f'computer. With your own Python, then run: python -m pip install "{_REQUIREMENT}". The board '
            "report and the Excel statements need no Typst."
        ) from None


class Template:
    """A document's layout: the .typ file `name` in a `package`, with a `logo` from `as_logo` or None.

    The file may import kit.typ, and finds its data in data.json.
    """

    def __init__(self, package: str, name: str, logo: bytes | None) -> None:
        self._files = {
            "kit.typ": _source(__package__, "kit.typ"),
            "charts.typ": _source(__package__, "charts.typ"),
            "main.typ": _source(package, name),
            "logo.json": _as_numbers(logo or b""),
        }

    def pdf(self, data: Mapping[str, object]) -> bytes:
        """The PDF for this data, which may hold blocks and figures."""
        return _compiled(self._files | {"data.json": as_json(data).encode(errors="replace")})


class Batch:
    """So many documents of one template, which are to be written in order. `data` gives each one's by number.

    While one is written, only the next few are being typeset, so memory does not grow with the count.
    """

    def __init__(self, template: Template, data: Callable[[int], Mapping[str, object]], count: int) -> None:
        self._template = template
        self._data = data
        self._count = count
        threads = thread_count()
        self._most_in_hand = 3 * threads
        # Threads are enough, since Typst lets go of the interpreter while it works.
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._begun: dict[int, Future[bytes]] = {}

    def write(self, number: int, stream: BinaryIO, /) -> None:
        """Write the document with this number, from 0, and make a start on the next few."""
        if self._pool is None:
            stream.write(self._template.pdf(self._data(number)))
            return
        for upcoming in range(number, min(number + self._most_in_hand, self._count)):
            if upcoming not in self._begun:
                self._begun[upcoming] = self._pool.submit(self._template.pdf, self._data(upcoming))
        stream.write(self._begun.pop(number).result())


def page_count(pdf: bytes) -> int:
    """The number of pages in a PDF that Typst has made, which its tree of pages states."""
    counts = re.findall(rb"/Type\s*/Pages\s*/Count\s+(\d+)", pdf)
    return max(int(count) for count in counts)


def as_logo(picture: bytes) -> bytes | None:
    """The picture as a PNG of the size that it prints, so that a large one slows no document.

    It is None if Typst cannot read the picture.
    """
    sources = {"main.typ": _source(__package__, "logo.typ"), "logo.json": _as_numbers(picture)}
    return _compiled_or_none(sources, format="png", ppi=_LOGO_PPI)


def as_json(data: Mapping[str, object]) -> str:
    """A document's data as its template reads it."""
    return json.dumps(_plain(data), ensure_ascii=False, allow_nan=False)


def lacking(texts: Iterable[str]) -> set[str]:
    """The letters in these texts that none of Typst's fonts can print."""
    letters: set[str] = set()
    for text in texts:
        if not text.isascii():
            letters.update(_CONTROL_CHARACTERS.sub("", without_controls(text)))
    return {letter for letter in letters if not letter.isascii() and not _prints(letter)}


@cache
def _prints(letter: str) -> bool:
    # Typst draws an empty box in silence, unless it is held to a standard that forbids one.
    sources = {"main.typ": b'x#read("letter.txt")', "letter.txt": letter.encode(errors="replace")}
    return _compiled_or_none(sources, pdf_standards="a-2b") is not None


def _compiled_or_none(sources: Mapping[str, bytes], **options: object) -> bytes | None:
    import typst

    try:
        return _compiled(sources, **options)
    except typst.TypstError:
        return None


def _compiled(sources: Mapping[str, bytes], **options: Any) -> bytes:  # noqa: ANN401
    """Run Typst on main.typ. `sources` has that file and all that it reads, by name."""
    import typst

    if not hasattr(_this_thread, "compiler"):
        _this_thread.compiler = typst.Compiler(font_paths=typst.Fonts(include_system_fonts=False))
    # Data in a file, unlike data in sys.inputs, lets Typst reuse its work on what two documents share.
    return bytes(_this_thread.compiler.compile(sources, **options))


def _as_numbers(picture: bytes) -> bytes:
    """The picture's bytes as a JSON list, since Typst takes only text from memory."""
    return json.dumps(list(picture), separators=(",", ":")).encode()


def _source(package: str, name: str) -> bytes:
    return files(package).joinpath(name).read_bytes()


def _plain(value: object) -> object:
    """The value in JSON's own types.

    A block becomes a dict of its fields, with its class's name as `kind`.
    """
    if isinstance(value, str | Figure):
        return _CONTROL_CHARACTERS.sub(" ", without_controls(str(value)))
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, list | tuple):
        return [_plain(element) for element in value]
    fields = value if isinstance(value, dict) else {"kind": type(value).__name__, **vars(value)}
    return {name: _plain(field) for name, field in fields.items()}
