"""The parts of a zipped workbook, read within the limit on unpacked size and with no XML entities."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from xml.parsers import expat

from xlpension._base.errors import InputError
from xlpension._base.progress import advance
from xlpension._inputs.files import limits

Attributes = dict[str, str]
_CHUNK = 1 << 20


class Archive:
    def __init__(self, content: bytes, file: str) -> None:
        self.file, self._zip = file, zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._size = self._counted = sum(part.file_size for part in self._zip.infolist())
        self.count_unpacked(0)

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def count_unpacked(self, size: int) -> None:
        """Text that is stored once and shown in many cells counts each time."""
        self._counted += size
        limits.refuse_over(limits.MOST_UNPACKED_BYTES, self._counted, "bytes when unpacked", self.file)

    def chunks(self, part: str) -> Iterator[bytes]:
        with self._zip.open(self._parts[part.lower()]) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk
                advance(len(chunk) / self._size)

    def scan(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None = None,
        end: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, text, end
        for chunk in self.chunks(part):
            parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, part: str) -> list[tuple[str, Attributes]]:
        """All of a small part, without the prefixes of names. One that is not there is empty."""
        found: list[tuple[str, Attributes]] = []

        def keep(name: str, attributes: Attributes) -> None:
            found.append((local(name), {local(key): value for key, value in attributes.items()}))

        if part in self:
            self.scan(part, keep)
        return found

    def related(self, part: str) -> dict[str, str]:
        """The parts that this one refers to, by id and by the last word of their type."""
        folder, name = posixpath.split(part)
        return {
            key: posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")
            for tag, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
            for key in (link["Id"], link["Type"].rpartition("/")[2])
        }

    def _refuse_doctype(self, *_: object) -> None:
        raise InputError(
            f"{self.file}: it has an XML DOCTYPE, which spreadsheets do not write. Ask for the file again."
        )


def local(name: str) -> str:
    return name.rpartition(":")[2]
