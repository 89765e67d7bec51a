"""The parts of a zipped workbook, read within the limit on unpacked size and with no XML entities."""

import io
import posixpath
import shutil
import zipfile
from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from xlpension._base.errors import InputError
from xlpension._base.progress import advance
from xlpension._inputs.files import limits

Attributes = dict[str, str]
_CHUNK = 1 << 20


class Archive:
    """A zipped workbook. Its parts are the files inside it, whose names are matched whatever their case."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._size = sum(part.file_size for part in self._zip.infolist())
        self._unpacked_bytes = 0
        self.count_unpacked(self._size)

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def count_unpacked(self, size: int) -> None:
        """Count more bytes against the limit. Text that is stored once counts for each cell that shows it."""
        self._unpacked_bytes += size
        limits.refuse_over(limits.MOST_UNPACKED_BYTES, self._unpacked_bytes, "bytes when unpacked", self.file)

    def chunks(self, part: str) -> Iterator[bytes]:
        """A part's bytes, a chunk at a time. Each moves the progress bar on."""
        with self._zip.open(self._parts[part.lower()]) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk
                advance(len(chunk) / self._size)

    def zipped_again(self) -> io.BytesIO:
        """The same parts in a new zip, which has none of the first one's quirks."""
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for part in self._parts.values():
                with self._zip.open(part) as source, copy.open(part.filename, "w") as target:
                    shutil.copyfileobj(source, target)
        stream.seek(0)
        return stream

    def parse(
        self,
        chunks: Iterable[bytes],
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None = None,
        end: Callable[[str], None] | None = None,
    ) -> None:
        """Go through XML without keeping it, calling back at each element's start, text and end."""
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler = start
        parser.CharacterDataHandler = text
        parser.EndElementHandler = end
        for chunk in chunks:
            parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, part: str) -> list[tuple[str, Attributes]]:
        """Each tag of a small part with its attributes, without prefixes. A missing part has none."""
        elements: list[tuple[str, Attributes]] = []

        def keep(tag: str, attributes: Attributes) -> None:
            elements.append((local(tag), {local(name): value for name, value in attributes.items()}))

        if part in self:
            self.parse(self.chunks(part), keep)
        return elements

    def related(self, part: str) -> dict[str, str]:
        """The parts that this one refers to, by id, such as "rId1", and also by type, such as "styles"."""
        folder, name = posixpath.split(part)
        targets = {}
        for tag, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            if tag == "Relationship":
                target = posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")
                targets[link["Id"]] = target
                targets[posixpath.basename(link["Type"])] = target
        return targets

    def _refuse_doctype(self, *_: object) -> None:
        raise InputError(
            f"{self.file}: it has an XML DOCTYPE, which spreadsheets do not write. Ask for the file again."
        )


def local(name: str) -> str:
    """An XML name without its prefix: "x:row" gives "row"."""
    return name.rpartition(":")[2]
