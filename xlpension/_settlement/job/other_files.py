"""Files on the disk that a settlement was not given: earlier payments, and later revisions of its offer."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from xlpension._base.errors import InputError
from xlpension._base.offer_files import name_of_offer_at
from xlpension._inputs.files import InputFile
from xlpension._offers.offer import Offer
from xlpension._offers.offer_names import is_of_the_same_offer
from xlpension._settlement.inputs.payment_file import payment_file_at
from xlpension._settlement.model.settlement import Settlement


def warnings_on_files_not_given(
    offer: Offer, folders: Sequence[Path], read: Sequence[InputFile]
) -> Iterator[str]:
    """Only the user knows whether such a file was sent or was a draft, so it is not refused."""
    for path in sorted(_files_in(folders) - {file.path for file in read}):
        if path.suffix.lower() == ".csv":
            yield from _if_a_payment(path, offer)
        elif path.suffix.lower() == ".xlsx":
            yield from _if_another_revision(path, offer)


def _if_a_payment(path: Path, offer: Offer) -> Iterator[str]:
    name, paid_on = payment_file_at(path) or ("", None)
    if is_of_the_same_offer(name, offer):
        yield (
            f"{path.name} is a payment of this offer on {paid_on}, and was not given as paid already. If it "
            "was sent, this settlement pays its members again: give it with --paid, or when Settle asks what "
            "has been paid."
        )


def _if_another_revision(path: Path, offer: Offer) -> Iterator[str]:
    name = name_of_offer_at(path) or ""
    if is_of_the_same_offer(name, offer) and name not in (offer.name, *offer.earlier_names):
        yield (
            f"{path.name} is another revision of this offer, {name}. If that one is in force, settle it "
            "instead."
        )


def _files_in(folders: Sequence[Path]) -> set[Path]:
    paths: set[Path] = set()
    for folder in folders:
        # A folder that cannot be listed only goes without the warning.
        with suppress(OSError, ValueError, RuntimeError):
            paths.update(folder.resolve().iterdir())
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
