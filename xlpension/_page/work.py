"""All that the user has typed and chosen on the page."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlpension._page.blocks import EntryChanges
from xlpension._page.frame import PASTED_FILE
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES

# The kinds of entry. A key is a kind, a colon and a name.
SETTING = "setting"  # An assumption, or one of the job's own settings.
FILE_OPTION = "file"  # How a file is to be read.
COLUMN, CODE, LINE = "column", "code", "line"  # The answers that a query workbook has.
PAYMENT = "payment"  # The terms of a payment.
REPLIES_OPTION = "replies"  # How the file of replies is to be read.
VIEW = "view"  # What the user is looking at, such as a page of a list.
_FOR_THE_TOP_UPS = (SETTING, FILE_OPTION, COLUMN, CODE, LINE)

# The names of the entries that say how a file is to be read.
SHEET, ENCODING, LIFE_TABLE_CHOICE = "sheet", "encoding", "life_table_choice"

# The slots for files. Each of the scheme's tables has one too, under its own name.
MEMBERS, ANSWERS, ASSUMPTIONS = "members", "answers", "assumptions"
TAX_TABLE, LIFE_TABLE, MENS_LIFE_TABLE, LOGO = "tax_table", "life_table", "mens_life_table", "employer_logo"
EARLIER_RUN, EARLIER_OFFER = "earlier_run", "earlier_offer"
OFFER, REPLIES, PAID = "offer", "replies", "paid"
TABLE_SLOTS = (TAX_TABLE, LIFE_TABLE, MENS_LIFE_TABLE, *(table.name for table in SCHEME_TABLES))
_TOP_UP_SLOTS = (MEMBERS, ANSWERS, ASSUMPTIONS, LOGO, *TABLE_SLOTS)

# The origin of a setting that the user typed, and the source of their answers, as a report gives them.
THE_PAGE = "the page in a browser"


def place_of_field(label: str) -> str:
    """How a message or a report names one of the page's fields, as it would name a file's cell."""
    return f"xlpension.html, field {label}"


def entry_key(kind: str, name: str) -> str:
    return f"{kind}:{name}"


_AS_LAST_SAVED = entry_key(VIEW, "saved")


@dataclass(frozen=True)
class Work:
    """`entries` has the text of each field that the user has changed. An empty text clears a file's value.

    `files` has the files in each slot. A file that is chosen again gets a new path, so two works that are
    equal give the same results.
    """

    entries: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, Sequence[Path]] = field(default_factory=dict)

    def typed(self, kind: str) -> dict[str, str]:
        """The entries of one kind, by their names."""
        prefix = entry_key(kind, "")
        return {
            key.removeprefix(prefix): text.strip()
            for key, text in self.entries.items()
            if key.startswith(prefix)
        }

    def text(self, kind: str, name: str) -> str:
        return self.entries.get(entry_key(kind, name), "").strip()

    def file(self, slot: str) -> Path | None:
        paths = self.files.get(slot)
        return paths[0] if paths else None

    @property
    def member_file(self) -> Path:
        """For the steps that come once it has been chosen."""
        return self.files[MEMBERS][0]

    @property
    def life_table_choice(self) -> str:
        """Such as #2019, or nothing. The user may have copied the file's name too, from a message."""
        typed = self.text(FILE_OPTION, LIFE_TABLE_CHOICE)
        _, has_mark, choice = typed.partition("#")
        return f"#{choice if has_mark else typed}" if typed else ""

    def with_changes(self, changes: EntryChanges) -> "Work":
        entries = {**self.entries, **changes}
        return replace(self, entries={key: text for key, text in entries.items() if text is not None})

    def for_the_top_ups(self) -> "Work":
        return self._only(_FOR_THE_TOP_UPS, _TOP_UP_SLOTS)

    def for_the_payment(self) -> "Work":
        return self._only((PAYMENT, REPLIES_OPTION), (OFFER, REPLIES, PAID))

    def without_the_objective(self) -> "Work":
        return self.with_changes({entry_key(SETTING, name): None for name in OBJECTIVE_SETTINGS})

    @property
    def is_unsaved(self) -> bool:
        """Whether closing the page would lose anything that the top-ups rest on.

        A member file alone needs no saving, unless it was pasted.
        """
        work = self.for_the_top_ups()
        members = work.file(MEMBERS)
        was_pasted = members is not None and members.name == PASTED_FILE
        has_more = bool(work.entries or work.files.keys() - {MEMBERS}) or was_pasted
        return has_more and self.entries.get(_AS_LAST_SAVED) != work._digest()

    def marked_as_saved(self) -> EntryChanges:
        return {_AS_LAST_SAVED: self.for_the_top_ups()._digest()}

    def _only(self, kinds: Collection[str], slots: Collection[str]) -> "Work":
        return Work(
            {key: text for key, text in self.entries.items() if key.partition(":")[0] in kinds},
            {slot: paths for slot, paths in self.files.items() if slot in slots and paths},
        )

    def _digest(self) -> str:
        content = json.dumps([self.entries, self.files], default=str, sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()
