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
# Tables with names such as "Selection Factors" or "Remarriage Table" are filed under mortality too.
_OTHER_THINGS = re.compile(r"\b(factors|remarriage)\b", re.IGNORECASE)
# The "<" that starts XML in UTF-8 or UTF-16, after any byte order mark and spaces.
_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")
_LONGEST_DESCRIPTION = 120


class _NoEntities(ElementTree.TreeBuilder):
    """Refuses a DOCTYPE, in which a file could define entities that expand without end."""

    def doctype(self, *_: object) -> None:
        raise ElementTree.ParseError("it has a DOCTYPE, which XTbML does not use")


def is_xml(content: bytes) -> bool:
    return bool(_START.match(content))


def read_xtbml(
    content: bytes, file: str, part: int | None, findings: Findings
) -> tuple[str, str | None, Floats, Floats]:
    """The table's name, its sex, its ages and its rates, with NaN for a blank.

    A file may hold several tables, such as a select one and an ultimate one. `part` chooses one, from 1.
    """
    root = _parse(content, file)
    name = _text(root, "ContentClassification/TableName")
    _refuse_other_content(root, name, file)
    parts = root.findall("{*}Table")
    chosen = _chosen_part(parts, part, file)
    description = _description(chosen)
    if len(parts) > 1:
        findings.notes.append(
            f"{file}: only part {parts.index(chosen) + 1} of {len(parts)} is used, with no select period: "
            f"{description}"
        )
    ages, rates = _ages_and_rates(chosen, file)
    return name, sex_named([name, description]), ages, rates


def _parse(content: bytes, file: str) -> Element:
    try:
        root = ElementTree.fromstring(content, ElementTree.XMLParser(target=_NoEntities()))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{file}: this cannot be read as XTbML: {error}. Fetch the file again.") from None
    # A tag starts with its namespace in braces, if it has one. In a path, {*} stands for any namespace.
    if root.tag.rpartition("}")[2] != "XTbML":
        raise InputError(f"{file}: this is XML, but not XTbML. Give an XTbML file, or a CSV of Age and qx.")
    return root


def _refuse_other_content(root: Element, name: str, file: str) -> None:
    """Refuse a file that is not of mortality, saying what it holds by its type or else by its name."""
    content_type = root.find("{*}ContentClassification/{*}ContentType")
    if content_type is not None and content_type.get("tc") not in _MORTALITY:
        holds = content_type.text
    elif content_type is None or _OTHER_THINGS.search(name):
        holds = name
    else:
        return
    raise InputError(f"{file}: it holds {quote(holds)}, not rates of death from all causes. Choose another.")


def _chosen_part(parts: list[Element], wanted: int | None, file: str) -> Element:
    """The part that is wanted, or else the only one with a rate for each age, as an ultimate part has."""
    usable = {
        number: part for number, part in enumerate(parts, 1) if _is_by_age(part, is_last=number == len(parts))
    }
    if not usable:
        raise InputError(
            f"{file}: no part has one rate for each age. Select-only, generational and abridged tables are "
            "not read. Give the rates that you want as a CSV of Age and qx."
        )
    if wanted is None and len(usable) == 1:
        (only_part,) = usable.values()
        # An abridged table gives its first years singly, and the rest in steps of five.
        if any(len(_axes(part)) == 1 for part in parts if part is not only_part):
            raise InputError(f"{file}: it is abridged, with ages in groups. Give a table with every age.")
        return only_part
    if wanted is None or wanted not in usable:
        choices = "; ".join(
            f"#{number} is {_description(part)[:_LONGEST_DESCRIPTION]}" for number, part in usable.items()
        )
        raise InputError(f"{file}: choose one of its tables, as in {file}#{min(usable)}. {choices}")
    return usable[wanted]


def _is_by_age(part: Element, is_last: bool) -> bool:
    """Whether the part has one rate for each single year of age."""
    axes = _axes(part)
    if not axes:
        return False
    first_axis, *other_axes = axes
    if _text(first_axis, "AxisName").lower() != "age" or _text(first_axis, "Increment") != "1":
        return False
    if not other_axes:
        return True
    # An ultimate part comes last, and may carry an axis of duration with only one value.
    return is_last and all(
        _text(axis, "MinScaleValue") == _text(axis, "MaxScaleValue") for axis in other_axes
    )


def _ages_and_rates(part: Element, file: str) -> tuple[Floats, Floats]:
    if _text(part, "MetaData/ScalingFactor") not in ("", "0"):
        raise InputError(f"{file}: its rates are scaled. Give them unscaled, as a CSV of Age and qx.")
    try:
        # The rate at 65 is written <Y t="65">0.012</Y>.
        pairs = [(int(value.attrib["t"]), _rate(value.text)) for value in part.iterfind("{*}Values//{*}Y")]
        ages, rates = np.array(pairs, dtype=np.float64).T
    except (KeyError, ValueError, OverflowError):
        raise InputError(
            f"{file}: an age or a rate is missing or is not a number. Fetch the file again."
        ) from None
    if ages.min() < 0 or ages.max() > OLDEST:
        raise InputError(f"{file}: its ages are not all from 0 to {OLDEST}. Choose another table.")
    return ages, rates


def _axes(part: Element) -> list[Element]:
    return part.findall("{*}MetaData/{*}AxisDef")


def _description(part: Element) -> str:
    return _text(part, "MetaData/TableDescription")


def _text(element: Element, path: str) -> str:
    """The text at this path in any namespace, on one line, or "" if there is none."""
    in_any_namespace = "/".join("{*}" + tag for tag in path.split("/"))
    return " ".join(element.findtext(in_any_namespace, "").split())


def _rate(text: str | None) -> float:
    """NaN for a blank. Anything but a finite number is a ValueError."""
    if text is None or not text.strip():
        return np.nan
    rate = float(text)
    if not np.isfinite(rate):
        raise ValueError(text)
    return rate
