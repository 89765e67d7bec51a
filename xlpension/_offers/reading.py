"""Open an offer's workbook, and refuse it if it is not as it was written."""

from dataclasses import dataclass
from pathlib import Path

from xlpension._base.errors import Findings, InputError
from xlpension._base.offer_files import SEAL
from xlpension._base.progress import stage
from xlpension._inputs.cells import Grid, key, quote
from xlpension._inputs.files.workbooks import is_workbook, read_workbook
from xlpension._inputs.sources import Sources
from xlpension._offers.edits import refuse_edits
from xlpension._offers.layout import ELECTIONS, PAYMENT, offer_from
from xlpension._offers.offer import Offer
from xlpension._offers.seal import is_a_seal, sealed_sheets


@dataclass(frozen=True)
class OfferFile:
    """An offer, and the two sheets that its user fills in. Either of those may have been deleted."""

    offer: Offer
    file_name: str
    elections: Grid | None
    payment: Grid | None


def read_offer(path: Path, sources: Sources, label: str) -> OfferFile:
    """The offer, or an InputError that names every change. The record lists the file under `label`."""
    file, content = sources.open(label, path)
    with stage("Reading"):
        grids = read_workbook(content, file.name) if is_workbook(content) else []
    grid_by_name = {key(grid.sheet): grid for grid in grids}
    seal = grid_by_name.get(key(SEAL))
    if seal is None or not is_a_seal(seal):
        raise InputError(
            f"{file.name}: this is not an offer, or it has lost its hidden sheet {SEAL}. Name the whole "
            "workbook that xlpension offer wrote."
        )
    sheets = sealed_sheets(seal)
    findings = Findings()
    for sheet in sheets:
        if grid := grid_by_name.get(key(sheet.name)):
            refuse_edits(sheet, grid, findings)
        else:
            findings.problems.append(
                f"{file.name}: its sheet {quote(sheet.name)} has been deleted or renamed. Put it back, or "
                "use a copy of the offer that has it."
            )
    findings.raise_problems()
    sources.findings.warnings.extend(findings.warnings)
    elections, payment = (grid_by_name.get(key(name)) for name in (ELECTIONS, PAYMENT))
    return OfferFile(offer_from(sheets), file.name, elections, payment)
