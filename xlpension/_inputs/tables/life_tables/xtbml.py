"""The Society of Actuaries' XTbML files, many of which are not tables of mortality by age."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from xlpension._actuarial.life_table import OLDEST
from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import quote
from xlpension._inputs.tables.life_tables.labels import sex_named

# ContentType codes: healthy, disabled, generational, insured, life table, annuitant, group, population, CSO.
_MORTALITY = {"1", "2", "3", "4", "57", "78", "83", "84", "85"}
# These are filed under mortality too.
_OTHER_THINGS = re.compile(r"\b(factors|remarriage)\b", re.IGNORECASE)
_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")


class _NoEntities(ElementTree.TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ElementTree.ParseError("it has a DOCTYPE, which XTbML does not use")


def is_xml(content: bytes) -> bool:
    return bool(_START.match(content))


def read_xtbml(
    content: bytes, file: str, part: int | None, findings: Findings
) -> tuple[str, str | None, Floats, Floats]:
    """The table's name, its sex, its ages and its rates, with NaN for a blank. `part` counts from 1."""
    root = _parse(content, file)
    kind, name = (
        root.find("{*}ContentClassification/{*}ContentType"),
        _text(root, "ContentClassification/TableName"),
    )
    if kind is None or kind.get("tc") not in _MORTALITY or _OTHER_THINGS.search(name):
        holds = name if kind is None or kind.get("tc") in _MORTALITY else kind.text
        raise InputError(
            f"{file}: it holds {quote(holds)}, not rates of death from all causes. Choose another."
        )
    parts = root.findall("{*}Table")
    chosen = _choose(parts, part, file)
    if len(parts) > 1:
        about = _text(chosen, "MetaData/TableDescription")
        findings.notes.append(
            f"{file}: only part {parts.index(chosen) + 1} of {len(parts)} is used, with no select period: "
            f"{about}"
        )
    if _text(chosen, "MetaData/ScalingFactor") not in ("", "0"):
        raise InputError(f"{file}: its rates are scaled. Give them unscaled, as a CSV of Age and qx.")
    try:
        pairs = [(int(each.attrib["t"]), _rate(each.text)) for each in chosen.iterfind("{*}Values//{*}Y")]
        ages, rates = np.array(pairs, dtype=np.float64).T
    except (KeyError, ValueError, OverflowError):
        raise InputError(
            f"{file}: an age or a rate is missing or is not a number. Fetch the file again."
        ) from None
    if ages.min() < 0 or ages.max() > OLDEST:
        raise InputError(f"{file}: its ages are not all from 0 to {OLDEST}. Choose another table.")
    return name, sex_named([name, _text(chosen, "MetaData/TableDescription")]), ages, rates


def _parse(content: bytes, file: str) -> Element:
    try:
        root = ElementTree.fromstring(content, ElementTree.XMLParser(target=_NoEntities()))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{file}: this cannot be read as XTbML: {error}. Fetch the file again.") from None
    if root.tag.rpartition("}")[2] != "XTbML":
        raise InputError(f"{file}: this is XML, but not XTbML. Give an XTbML file, or a CSV of Age and qx.")
    return root


def _choose(parts: list[Element], part: int | None, file: str) -> Element:
    """The one part with a rate for each age. In a select table that is the ultimate part."""
    usable = {number: each for number, each in enumerate(parts, 1) if _is_by_age(each, each is parts[-1])}
    if not usable:
        raise InputError(
            f"{file}: no part has one rate for each age. Select-only, generational and abridged tables are "
            "not read. Give the rates that you want as a CSV of Age and qx."
        )
    if part is None and len(usable) == 1:
        (part,) = usable
        # An abridged table gives its first years singly, and the rest in steps of five.
        if any(len(_axes(each)) == 1 for each in parts if each is not usable[part]):
            raise InputError(f"{file}: it is abridged, with ages in groups. Give a table with every age.")
    if part not in usable:
        choices = "; ".join(
            f"#{number} is {_text(each, 'MetaData/TableDescription')[:120]}"
            for number, each in usable.items()
        )
        raise InputError(f"{file}: choose one of its tables, as in {file}#{min(usable)}. {choices}")
    return usable[part or 0]


def _is_by_age(part: Element, is_last: bool) -> bool:
    first, *others = _axes(part) or [Element("none")]
    # An ultimate part comes last, and may carry an axis of duration with only one value.
    is_flat = all(is_last and _text(axis, "MinScaleValue") == _text(axis, "MaxScaleValue") for axis in others)
    return _text(first, "AxisName").lower() == "age" and _text(first, "Increment") == "1" and is_flat


def _axes(part: Element) -> list[Element]:
    return part.findall("{*}MetaData/{*}AxisDef")


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/")), "").split())


def _rate(text: str | None) -> float:
    if not (text or "").strip():
        return np.nan
    if not np.isfinite(rate := float(str(text))):
        raise ValueError(text)
    return rate
