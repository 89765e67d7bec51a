"""Payment files on the disk that a settlement was not given. Each may be the only record of a payment."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._inputs.files import InputFile
from xlpension._offers.offer import Offer
from xlpension._settlement.inputs.payment_file import payment_file_at
from xlpension._settlement.model.settlement import Settlement


def warnings_on_files_not_given(
    offer: Offer, folders: Sequence[Path], read: Sequence[InputFile]
) -> Iterator[str]:
    """Only the user knows whether such a file was sent or was a draft, so it is not refused."""
    were_read = {file.path for file in read}
    for path in sorted(_csv_files_in(folders) - were_read):
        if found := payment_file_at(path):
            name, paid_on = found
            if name.startswith(offer.first_name):
                yield (
                    f"{path.name} is a payment of this offer on {paid_on}, and was not given as paid "
                    "already. If it was sent, this settlement pays its members again: give it with --paid."
                )


def _csv_files_in(folders: Sequence[Path]) -> set[Path]:
    paths = set()
    for folder in folders:
        # A folder that cannot be listed only goes without the warning.
        with suppress(OSError, ValueError, RuntimeError):
            paths |= {path for path in folder.resolve().iterdir() if path.suffix.lower() == ".csv"}
    return paths


def refuse_to_replace_a_payment(path: Path, settlement: Settlement) -> None:
    """Only a file for the same offer and the same day is taken for a draft, which may be replaced."""
    found = payment_file_at(path)
    if found and found != (settlement.offer.name, settlement.terms.paid_on):
        name, paid_on = found
        raise InputError(
            f"{path}: this is the payment file of {name} for {paid_on}, and may be the only record of it. "
            "Choose another name. If it was never sent, delete it."
        )
