"""From a text file's bytes to its letters."""

import codecs
import re
from contextlib import suppress
from itertools import islice

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import quote

_BYTES_SAMPLED = 2000
_WORDS_SAMPLED = 2000
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western, Central European and Cyrillic. The first wins a tie.
_CODE_PAGES = ("Windows-1252", "Windows-1250", "Windows-1251")
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_LATIN, _CYRILLIC, _SIGNS = "[A-Za-z]", "[\u0400-\u04ff]", "[£¥¯³¹¼¾¿]"
_NO_WORD = re.compile(
    f"{_SIGNS}[a-z]{{2}}|[a-z]{_SIGNS}[a-z\xe0-\xff]|[\xc0-\u017f]{{4}}"
    f"|{_LATIN}{_CYRILLIC}|{_CYRILLIC}{_LATIN}"
)


def decode(content: bytes, file: str, findings: Findings, code_page: str | None = None) -> str:
    """`code_page` is for text that is neither marked as Unicode nor valid as UTF-8."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:_BYTES_SAMPLED]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if code_page is not None:
        _refuse_unknown(code_page)
    text = _decoded(content, encoding or "utf-8")
    if text is None and encoding is None:
        text = _decoded(content, code_page) if code_page else _in_likeliest_page(content, file, findings)
    if text is None or "\0" in text:
        raise InputError(
            f"{file}: this is not readable as text{f' in {code_page}' * bool(code_page)}. "
            "Save it as CSV UTF-8 or as .xlsx."
        )
    # Old DOS exports end with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _decoded(content: bytes, encoding: str) -> str | None:
    with suppress(UnicodeError):
        return content.decode(encoding)
    return None


def _refuse_unknown(code_page: str) -> None:
    try:
        b"text".decode(code_page, "replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"encoding: {quote(code_page)} is not known. Give a name such as windows-1253 or cp850."
        ) from None


def _in_likeliest_page(content: bytes, file: str, findings: Findings) -> str | None:
    words = [match[0] for match in islice(_ACCENTED_WORD.finditer(content), _WORDS_SAMPLED)]
    _refuse_damaged_utf8(content, words, file)
    pages = sorted(
        _CODE_PAGES,
        key=lambda page: sum(bool(_NO_WORD.search(word.decode(page, "replace"))) for word in words),
    )
    for page in pages:
        if (text := _decoded(content, page)) is not None:
            example = quote(max(words, key=len).decode(page))
            findings.warnings.append(
                f"{file} is not UTF-8, so it was read as {page}, as in {example}. "
                "If letters look wrong, save it as CSV UTF-8, or name its code page with --encoding."
            )
            return text
    return None


def _refuse_damaged_utf8(content: bytes, words: list[bytes], file: str) -> None:
    """Reading such a file in a code page would garble all its good letters to save a few bad ones."""
    letters = b" ".join(words).decode("utf-8", errors="replace")
    if sum(not char.isascii() for char in letters) > 2 * letters.count("\ufffd"):
        try:
            content.decode("utf-8")
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{file}, line {line}: a letter is not UTF-8 like the rest. Type that line again."
            ) from None
