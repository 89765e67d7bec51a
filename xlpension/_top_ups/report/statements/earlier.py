"""The statements that a folder holds already. It may never hold those of two runs, or of two offers."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlpension._base.destinations import real_path, status_of
from xlpension._base.errors import InputError
from xlpension._base.file_errors import explained
from xlpension._base.saving import Folder
from xlpension._offers.offer import Offer

FORMATS = ("xlsx", "pdf")
PREFIX = "statement-"
_STATEMENT = re.compile(rf"{PREFIX}.*\.({'|'.join(FORMATS)})", re.IGNORECASE)
_PROPERTIES = "docProps/core.xml"
# The words of a workbook are in one of these parts, and Excel moves them from the first to the second.
_PARTS_WITH_WORDS = ("xl/worksheets/sheet1.xml", "xl/sharedStrings.xml")
_NAMES_AN_OFFER = b" offer OF-"


def edition_of(run_name: str, offer: Offer | None, is_draft: bool) -> str:
    """The words by which a statement names its run and any offer. Files of one edition belong together."""
    if offer is None:
        return run_name
    return f"{run_name}, {'draft ' if is_draft else ''}offer {offer.name}"


@dataclass(frozen=True)
class _Found:
    """A statement in the folder."""

    path: Path
    is_of_this_edition: bool = False
    is_as_written: bool = False
    has_form: bool = False


class EarlierStatements:
    """What the folder at `path` holds, as seen by the statements of this `edition` that are to go in it."""

    def __init__(self, path: Path, edition: str, adds_forms: bool) -> None:
        self._path = path
        self._adds_forms = adds_forms
        self._found = [_examine(file, edition) for file in _statements_in(path)]
        self._holds_forms = any(found.has_form for found in self._found)

    def folder_for(self, stems: Sequence[str], all_stems: Sequence[str], kind: str) -> Folder:
        """The folder for the statements with these `stems` and of this `kind`, and what they outdate in it.

        A statement of the other format stays if it is of this edition. Otherwise it goes, as one of this
        format does. But it may be the user's own work, such as a signed copy, and then the folder is refused.
        `all_stems` also has those of the run's members who get no new statement.
        """
        written = set(stems)
        self._refuse_other_members(written, set(all_stems))
        (other_kind,) = set(FORMATS) - {kind}
        outdated = dict.fromkeys(self._path / f"{stem}.{other_kind}" for stem in stems)
        for found in self._found:
            if found.path.suffix.lower() == f".{kind}":
                if found.path.stem in written and self._may_be_a_signed_form(found):
                    raise self._refusal(
                        "that another program has made or changed, and that may be signed option forms", found
                    )
            elif found.is_of_this_edition:
                outdated.pop(found.path, None)
            elif not (found.is_as_written and found.path in outdated):
                raise self._refusal(
                    "that are not from this run, and that another program has made or changed", found
                )
        return Folder(self._path, list(outdated))

    def warnings(self) -> Iterator[str]:
        if self._holds_forms and not self._adds_forms:
            yield f"{self._path} held statements with option forms. Those that replace them have none."

    def _refuse_other_members(self, written: set[str], all_stems: set[str]) -> None:
        for found in self._found:
            if found.path.stem in written:
                continue
            if found.path.stem not in all_stems:
                raise self._refusal("that are not from these members", found)
            # It is not removed, since nothing could write it again.
            if not found.is_of_this_edition:
                raise self._refusal("from before, for members who now get no new one", found)

    def _may_be_a_signed_form(self, found: _Found) -> bool:
        if found.is_as_written:
            return False
        return self._adds_forms or self._holds_forms

    def _refusal(self, which: str, example: _Found) -> InputError:
        return InputError(
            f"{self._path}: it holds statements {which}, such as {example.path.name}. "
            "Move them, or choose another folder."
        )


def _statements_in(folder: Path) -> list[Path]:
    with explained(folder):
        place = real_path(folder)
        if status_of(place) is None or not place.is_dir():
            return []
        return sorted(folder / file.name for file in place.iterdir() if _STATEMENT.fullmatch(file.name))


def _examine(statement: Path, edition: str) -> _Found:
    try:
        if not statement.is_file():
            return _Found(statement)
        if statement.suffix.lower() == ".pdf":
            content = statement.read_bytes()
            # A program that signs or marks a PDF either rewrites it, or adds to it after its first end.
            is_as_written = b"/Creator(Typst" in content and content.count(b"%%EOF") == 1
        else:
            with zipfile.ZipFile(statement) as archive:
                parts = [part for part in _PARTS_WITH_WORDS if part in archive.namelist()]
                content = b"".join(map(archive.read, parts))
                properties = archive.read(_PROPERTIES)
            # A program that saves a workbook notes who did so, or each sheet's size. xlpension notes neither.
            was_saved_again = b"lastModifiedBy" in properties or b"<dimension " in content
            is_as_written = b">xlpension</" in properties and not was_saved_again
    except Exception:
        # zipfile has many kinds of error for a damaged file, and any of them shows that it is not ours.
        return _Found(statement)
    # One edition may begin another: an offer's starts with its run's, and a revision's with its offer's.
    whole_edition = re.search(rb"(?<![\w-])%b(?![\w,-])" % re.escape(edition.encode()), content)
    return _Found(statement, bool(whole_edition), is_as_written, _NAMES_AN_OFFER in content)
