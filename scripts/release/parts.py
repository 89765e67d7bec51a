"""Other people's files that go into a download. Each is pinned by its name and its SHA-256."""

import hashlib
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from email import message_from_bytes
from email.message import Message
from pathlib import Path
from typing import NamedTuple

from scripts.release.tools import ROOT, ReleaseError

# Parts that have been downloaded are kept here from one build to the next.
STORE = ROOT / "build" / "parts"
# This matches the licence files in a wheel's .dist-info folder, and its lists of the libraries compiled in.
LICENCE_FILE = re.compile("licen[cs]e|copying|notice|sboms/", re.IGNORECASE)
_HEADING = "# The SHA-256 and the file of each part. Renew them with: python -m scripts.release pins\n"


class _FileName(NamedTuple):
    """The fields of a part's file name. For a wheel, `build` is all that follows the version."""

    name: str
    version: str
    build: str = ""


@dataclass(frozen=True)
class Part:
    """A wheel, or a package from conda-forge or npm."""

    file: str
    sha256: str

    @classmethod
    def of(cls, path: Path) -> "Part":
        with path.open("rb") as stream:
            return cls(path.name, hashlib.file_digest(stream, "sha256").hexdigest())

    @property
    def is_wheel(self) -> bool:
        return self.file.endswith(".whl")

    @property
    def is_from_npm(self) -> bool:
        return self.file.endswith(".tgz")

    @property
    def name(self) -> str:
        return self._file_name.name

    @property
    def version(self) -> str:
        return self._file_name.version

    @property
    def request(self) -> str:
        """What to ask pip, npm or micromamba for."""
        if self.is_wheel:
            return f"{self.name}=={self.version}"
        if self.is_from_npm:
            return f"{self.name}@{self.version}"
        return f"{self.name}={self.version}={self._file_name.build}"

    @property
    def _file_name(self) -> _FileName:
        # Hyphens separate the fields. A wheel's own name never has one, but a package's may.
        if self.is_wheel:
            return _FileName(*self.file.split("-", 2))
        if self.is_from_npm:
            return _FileName(*self.file.removesuffix(".tgz").rsplit("-", 1))
        return _FileName(*self.file.removesuffix(".conda").rsplit("-", 2))


def metadata_of(wheel: Path) -> Message:
    """What a wheel says of itself, such as its licence and its requirements."""
    with zipfile.ZipFile(wheel) as archive:
        (metadata,) = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        return message_from_bytes(archive.read(metadata))


def read_pins(path: Path) -> list[Part]:
    """The parts in a file of pins, which has a line with the SHA-256 and the file's name for each."""
    parts = []
    for line in path.read_text(encoding="ascii").splitlines():
        words = line.split()
        if words and words[0] != "#":
            sha256, file = words[:2]
            parts.append(Part(file, sha256))
    return parts


def write_pins(path: Path, parts: Iterable[Part]) -> None:
    lines = [f"{part.sha256}  {part.file}\n" for part in sorted(parts, key=lambda part: part.file)]
    path.write_text(_HEADING + "".join(lines), encoding="ascii", newline="\n")


def verified(
    parts: Sequence[Part], download: Callable[[Sequence[Part], Path], None], store: Path = STORE
) -> dict[Part, Path]:
    """Each part's file. Those that the store lacks are downloaded, and all are checked every time."""
    store.mkdir(parents=True, exist_ok=True)
    missing = [part for part in parts if not (store / part.file).exists()]
    if missing:
        with tempfile.TemporaryDirectory() as scratch:
            download(missing, Path(scratch))
            for part in missing:
                arrived = next(Path(scratch).rglob(part.file), None)
                if arrived is None:
                    raise ReleaseError(f"The registry did not give {part.file}. Renew the pins.")
                shutil.move(arrived, store / part.file)
    for part in parts:
        stored = Part.of(store / part.file)
        if stored != part:
            raise ReleaseError(
                f"{store / part.file} has the SHA-256 {stored.sha256}, but {part.sha256} is pinned, so "
                "nothing was built. Delete it and build again. If it still differs, the registry's file is "
                "not the one that was pinned: find out why before you renew the pins."
            )
    return {part: store / part.file for part in parts}
