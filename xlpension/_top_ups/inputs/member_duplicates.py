"""Find one member on two rows. A name alone, or a birthday alone, is shared by many people."""

from collections.abc import Mapping

from xlpension._base.arrays import Floats
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.duplicates import Duplicates, share_alike
from xlpension._inputs.lists.wording import NAME_WORDINGS, heading_key
from xlpension._top_ups.inputs.member_facts import Dated
from xlpension._top_ups.model.members import Members, own_or

# Two dates alone are queried only if fewer matches than this are expected by chance in the whole file.
_MATCHES_BY_CHANCE = 0.05
_MOST_MEMBERS_FOR_DATES = 20_000
# This is more than any date's ordinal, so that two dates can be joined into one number.
_ORDINAL_LIMIT = 1e6


def query_duplicates(
    reader: ColumnReader,
    ids: Texts,
    names: Texts | None,
    members: Members,
    age: Floats,
    dates: Mapping[str, Dated],
) -> None:
    """Look for repeats by id, by identity number, by name and age, by dates, and by dates and amounts."""
    duplicates = Duplicates(reader)
    duplicates.by_id(ids)
    duplicates.by_number("national_id")
    born = dates.get("date_of_birth")
    joined = dates.get("date_joined")

    name_parts, is_surname_alone = _name_parts(reader, names)
    if name_parts and born:
        duplicates.by_figures("member_id", "the name and date of birth are the same", [born.days], name_parts)
    elif name_parts:
        figures = [own_or(age, members.years_to_retirement)]
        # A surname says too little beside an age alone.
        if is_surname_alone:
            figures.append(members.service)
        duplicates.by_figures("member_id", "the name and age are the same", figures, name_parts)

    days = [dated.days for dated in dates.values()]
    if born and joined and _seldom_match_by_chance(born.days, joined.days):
        duplicates.by_figures("member_id", "the dates of birth and of joining are the same", days)
    if born:
        pay_and_pension = own_or(members.accrued_pension, 0.0) + members.salary
        if "transfer_value" in reader.table.columns:
            question = "the dates, salary and transfer value are the same"
            amounts = [pay_and_pension, members.transfer_value]
        else:
            question = "the dates and amounts are the same"
            amounts = [pay_and_pension]
        duplicates.by_figures("member_id", question, [*days, *amounts])


def _name_parts(reader: ColumnReader, names: Texts | None) -> tuple[list[Texts], bool]:
    """The columns that make up each member's name, and whether there is only a surname."""
    table = reader.table
    if names is not None and heading_key(table.heading(table.columns["name"])) != "surname":
        return [names], False
    others = [Texts.of_cells(reader.cells_to_check(column)) for column in table.unused(*NAME_WORDINGS)]
    if names is None:
        return others, False
    return [names, *others], not others


def _seldom_match_by_chance(born: Floats, joined: Floats) -> bool:
    """Whether two different members of this file are unlikely to share both dates."""
    count = len(born)
    if count > _MOST_MEMBERS_FOR_DATES:
        return False
    pairs = count * (count - 1) / 2
    alike_in_both = share_alike(born * _ORDINAL_LIMIT + joined)
    alike_only_in_birth = share_alike(born) - alike_in_both
    alike_only_in_joining = share_alike(joined) - alike_in_both
    return pairs * alike_only_in_birth * alike_only_in_joining < _MATCHES_BY_CHANCE
