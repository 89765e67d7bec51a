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
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western, Central European and Cyrillic. The first wins a tie.
_CODE_PAGES = ("Windows-1252", "Windows-1250", "Windows-1251")
# A whole word that has a byte outside ASCII, such as b"M\xfcller".
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_LATIN, _CYRILLIC, _SIGNS = "[A-Za-z]", "[\u0400-\u04ff]", "[£¥¯³¹¼¾¿]"
# What a word looks like when it has been read in the wrong code page.
_GARBLED = re.compile(
    f"{_SIGNS}[a-z]{{2}}"  # a sign for its first letter, as "£ukasz" for "Łukasz"
    f"|[a-z]{_SIGNS}[a-z\xe0-\xff]"  # a sign inside it, as "Wa³êsa" for "Wałęsa"
    "|[\xc0-\u017f]{4}"  # four accented letters together, as "Èâàí" for "Иван"
    f"|{_LATIN}{_CYRILLIC}|{_CYRILLIC}{_LATIN}"  # two alphabets, as when the ü of "Müller" turns Cyrillic
)


def decode(content: bytes, file: str, findings: Findings, code_page: str | None = None) -> str:
    """The file's text.

    Text that is neither marked as Unicode nor valid as UTF-8 is read in `code_page`. If the user named none,
    the likeliest is taken, with a warning.
    """
    if code_page is not None:
        _refuse_unknown(code_page)
    encoding = _evident_encoding(content)
    text = _decoded(content, encoding or "utf-8")
    if text is None and encoding is None:
        text = _decoded(content, code_page) if code_page else _in_likeliest_page(content, file, findings)
    if text is None or "\0" in text:
        kind = f"text in {code_page}" if code_page else "text"
        raise InputError(f"{file}: this is not readable as {kind}. Save it as CSV UTF-8 or as .xlsx.")
    # Old DOS exports end with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _evident_encoding(content: bytes) -> str | None:
    """The form of Unicode that the file's first bytes show, if they show one."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 each ASCII letter has a zero byte, which comes second in the little-endian form.
    start = content[:_BYTES_SAMPLED]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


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
    """The text in the code page that garbles fewest of its words, of those that can read all of it."""
    words = [match[0] for match in islice(_ACCENTED_WORD.finditer(content), _WORDS_SAMPLED)]
    _refuse_damaged_utf8(content, words, file)

    def garbled_count(page: str) -> int:
        return sum(bool(_GARBLED.search(word.decode(page, "replace"))) for word in words)

    for page in sorted(_CODE_PAGES, key=garbled_count):
        text = _decoded(content, page)
        if text is not None:
            example = quote(max(words, key=len).decode(page))
            findings.warnings.append(
                f"{file} is not UTF-8, so it was read as {page}, as in {example}. "
                "If letters look wrong, save it as CSV UTF-8, or name its code page with --encoding."
            )
            return text
    return None


def _refuse_damaged_utf8(content: bytes, words: list[bytes], file: str) -> None:
    """Refuse a file in which most of the accented letters are good UTF-8.

    Reading such a file in a code page would garble all its good letters to save a few bad ones.
    """
    letters = b" ".join(words).decode("utf-8", errors="replace")
    bad_count = letters.count("\ufffd")
    good_count = sum(not char.isascii() for char in letters) - bad_count
    if good_count > bad_count:
        try:
            content.decode("utf-8")
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{file}, line {line}: a letter is not UTF-8 like the rest. Type that line again."
            ) from None
