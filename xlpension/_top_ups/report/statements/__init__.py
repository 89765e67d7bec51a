"""A statement for each member. Each is a file of its own, so it holds nobody else's figures."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._base.plurals import plural
from xlpension._base.progress import stage
from xlpension._inputs.cells import listing, quote
from xlpension._offers.offer import Offer
from xlpension._pdf.typesetter import Batch, lacking
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.documents import Documents, template, warnings_on_letters, warnings_on_prices
from xlpension._top_ups.report.statements.content import Statements
from xlpension._top_ups.report.statements.earlier import FORMATS, PREFIX, EarlierStatements, edition_of
from xlpension._top_ups.report.statements.workbook import Workbooks

_LONGEST_ID = 60
_NO_LOGO = "employer_logo is only for PDF documents, so the .xlsx statements have no logo."


def statement_files(
    run: Run, folder: Path, kind: str, offer: Offer | None = None, members: Sequence[int] | None = None
) -> Documents:
    """Leave the folder to be made, and the files to be saved, with the run's other outputs.

    With an `offer`, which has the run's members in the run's order, each file also holds an option form.
    `members` are the positions of those who get a file. By default, everyone does.
    """
    if kind not in FORMATS:
        raise InputError(f"format: {quote(kind)} is not a statement's format. Use xlsx or pdf.")
    if offer and list(offer.amounts.ids) != list(run.roster.ids):
        raise ValueError(
            "The offer must have the run's members in its order, or one would get another's form."
        )
    positions = range(run.member_count) if members is None else members
    stems = _file_stems(run.roster.ids)
    edition = edition_of(run.name, offer, run.letterhead.sign_off.declared_a_draft)
    earlier = EarlierStatements(folder, edition, adds_forms=offer is not None)
    to_save_in = earlier.folder_for([stems[member] for member in positions], stems, kind)
    layout = template(run, __name__, "statement.typ") if kind == "pdf" else None
    with stage("Projecting"):
        statements = Statements(run, offer)
    if layout:
        # The edition goes among the PDF's keywords, where a later run can find it.
        batch = Batch(
            layout, lambda number: vars(statements.of(positions[number])) | {"run": edition}, len(positions)
        )
        writers = [partial(batch.write, number) for number in range(len(positions))]
        warnings = list(_warnings_on_letters(run, positions))
    else:
        workbooks = Workbooks(statements)
        writers = [partial(workbooks.write, member) for member in positions]
        warnings = [_NO_LOGO] if run.letterhead.logo else []
    paths = [folder / f"{stems[member]}.{kind}" for member in positions]
    outputs = list(zip(paths, writers, strict=True))
    return Documents(outputs, [*warnings, *warnings_on_prices(run), *earlier.warnings()], to_save_in)


def _warnings_on_letters(run: Run, members: Sequence[int]) -> Iterator[str]:
    """One warning for the text that every statement has, and one for these members' own ids and names."""
    ids = run.roster.ids
    shared_texts = (run.letterhead.employer, run.letterhead.paragraph, run.assumptions.sign)
    yield from warnings_on_letters(shared_texts, "every statement")
    names = run.roster.names if run.roster.names else ids
    affected = {ids[member]: names[member] for member in members if lacking((ids[member], names[member]))}
    where = (
        f"the {plural(len(affected), 'statement')} of {listing([quote(member_id) for member_id in affected])}"
    )
    yield from warnings_on_letters([*affected, *affected.values()], where)


def _file_stems(ids: Sequence[str]) -> list[str]:
    """Each statement's file name, without its ending.

    An id that a file's name cannot hold, or that Windows would confuse with another, gains a mark of its own.
    """
    safe_ids = [re.sub(r"[^A-Za-z0-9-]", "_", member_id)[:_LONGEST_ID] for member_id in ids]
    uses = Counter(safe_id.lower() for safe_id in safe_ids)
    stems = []
    for member_id, safe_id in zip(ids, safe_ids, strict=True):
        if safe_id == member_id and uses[safe_id.lower()] == 1:
            stems.append(f"{PREFIX}{safe_id}")
        else:
            stems.append(f"{PREFIX}{safe_id}.{_mark(member_id)}")
    return stems


def _mark(member_id: str) -> str:
    return hashlib.sha256(member_id.encode(errors="replace")).hexdigest()[:10]
