"""An offer's workbook survives ordinary use, and any change to what it fixes is named."""

from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests import cases
from tests.offers import made
from tests.offers.made import AT_THE_TRANSFER, done, edit, refusal

EVERYONE_MOVES = (*AT_THE_TRANSFER, "--no-reply", "move")
LISTS = ("Offer", "Elections", "Terms", "Members", "Basis", "Record", "Higher levels")


@pytest.fixture
def offer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return made.offer("--budget", 600_000)


def paid_from(path):
    return done("settle", path, *EVERYONE_MOVES, "--csv", "-").stdout


def refill(sheet, rows):
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            sheet.cell(row, column).value = value


def test_it_holds_each_amount_the_data_and_the_terms(offer):
    rows = made.rows_on(offer, "Offer")
    assert tuple(row["member_id"] for row in rows) == cases.IDS
    assert [row["top_up"] for row in rows] == cases.WITH_600_000
    assert [row["salary"] for row in made.rows_on(offer, "Members")] == cases.columns()["salary"]
    terms = {row["name"]: row["value"] for row in made.rows_on(offer, "Terms")}
    assert (terms["format"], terms["reply_by"], terms["total_top_up"]) == (1, "2199-01-31", 600_000)
    start = " ".join(str(row[0]) for row in load_workbook(offer)["Start"].values)
    assert terms["offer"] in start
    assert "catches accidents. It is not a signature" in start


@pytest.mark.parametrize("with_the_headings", [False, True])
def test_sorting_every_list_does_no_harm(offer, with_the_headings):
    def sort(book):
        for name in (*LISTS, "Seal"):
            headings, *rows = book[name].values
            sorts_them = with_the_headings and name != "Elections"
            refill(book[name], [*rows[::-1], headings] if sorts_them else [headings, *rows[::-1]])

    assert paid_from(edit(offer, sort, "sorted.xlsx")) == paid_from(offer)


def test_columns_and_sheets_may_be_moved_and_sheets_added(offer):
    def rearrange(book):
        refill(book["Offer"], [row[::-1] for row in book["Offer"].values])
        book.move_sheet("Elections", -2)
        book.create_sheet("My notes")["A1"] = "Ring payroll"

    assert paid_from(edit(offer, rearrange, "moved.xlsx")) == paid_from(offer)


def test_saving_it_in_a_spreadsheet_does_no_harm_whatever_its_text(libreoffice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ids = ["007", "7", "=1+1", "NA", "1e5", "a\u202eb 1", "x\x07 2", "_x0041_ 3"]
    names = ["@name", "Zoë  Ünal", "two\nlines", "", "TRUE", "1/2", "a & <b>", "'quoted'"]
    rows = [
        [member_id, *row[1:], name] for member_id, row, name in zip(ids, cases.MEMBERS, names, strict=True)
    ]
    flags = ("--budget", 600_000, "--set", "pay_as=contributions", "--set", "accept_queries=duplicates")
    offer = made.offer(*flags, rows=[[*cases.HEADINGS, "name"], *rows])
    for kind in ("xlsx", "ods", "xls"):
        (saved,) = libreoffice(offer.resolve(), kind=kind)
        assert paid_from(saved) == paid_from(offer), kind


def set_cell(sheet, address, value):
    return lambda book: book[sheet].__setitem__(address, value)


def sort_one_column(book):
    sheet = book["Offer"]
    sheet["C2"], sheet["C3"] = sheet["C3"].value, sheet["C2"].value


def remove_everywhere(book):
    for name in ("Offer", "Elections", "Members", "Higher levels"):
        book[name].delete_rows(4)


def change_the_date(book):
    for name, value, _ in book["Terms"].iter_rows():
        if name.value == "transfer_date":
            value.value = datetime(2027, 2, 1)


EDITS = {
    "one cent": (
        set_cell("Offer", "C3", 110_029.16),
        "row 3, column C (top_up): for member '0002' this was 110029.15, and is now 110029.16",
    ),
    "cleared": (set_cell("Offer", "D2", None), "for member '0001' this was 37407.87, and is now blank"),
    "a formula with no result": (set_cell("Offer", "C2", "=D2*2"), "for member '0001' this was 37407.87"),
    "one column sorted": (sort_one_column, "for member '0001' this was 37407.87, and is now 110029.15"),
    "a row added": (
        lambda book: book["Offer"].append(["0009", None, 5]),
        "row 10: this row, for member '0009', has",
    ),
    "a row copied": (
        lambda book: book["Offer"].append(list(book["Offer"].values)[1]),
        "member '0001', has been added",
    ),
    "a row removed": (
        lambda book: book["Offer"].delete_rows(4),
        "the row for member '0003' has been removed",
    ),
    "removed from every sheet": (remove_everywhere, "the row for member '0003' has been removed"),
    "an id": (set_cell("Offer", "A2", 1), "the row for member '0001' has been removed"),
    "a salary": (set_cell("Members", "B2", 85_921), "(salary): for member '0001' this was 85920"),
    "an assumption": (set_cell("Basis", "B2", 0.5), "for 'pension_increase' this was 0.09"),
    "a date": (change_the_date, "for 'transfer_date' this was 2027-03-01"),
    "a column": (lambda book: book["Offer"].delete_cols(3), "no longer has the columns headed top_up"),
    "a sheet": (lambda book: book.remove(book["Members"]), "its sheet 'Members' has been deleted or renamed"),
    "the seal": (set_cell("Seal", "B2", "xAAAA"), "this hidden sheet has been changed"),
    "no seal": (lambda book: book.remove(book["Seal"]), "has lost its hidden sheet Seal"),
    "a later format": (
        set_cell("Seal", "B1", 2),
        "is in format 2, and this release of xlpension reads up to format 1",
    ),
}


@pytest.mark.parametrize(("change", "words"), EDITS.values(), ids=EDITS)
def test_a_change_is_named_and_nothing_is_paid_or_revised(offer, change, words):
    edit(offer, change)
    assert words in refusal("settle", offer, *EVERYONE_MOVES)
    assert words in refusal("offer", "members.csv", "--revise", offer, "-o", "revised.xlsx")


def test_typing_an_amount_back_is_a_cure(offer):
    expected = paid_from(offer)
    edit(offer, set_cell("Offer", "C3", 1))
    assert paid_from(edit(offer, set_cell("Offer", "C3", 110_029.15))) == expected


def test_replies_typed_beside_the_amounts_are_not_passed_over_in_silence(offer):
    edit(offer, lambda book: refill(book["Offer"], [[*row, "decline"] for row in book["Offer"].values]))
    assert "column G: this column has been added" in done("settle", offer, *EVERYONE_MOVES, "--json").stderr


@pytest.mark.parametrize(
    "command",
    [
        ("offer", "members.csv", "-o"),
        ("offer", "members.csv", "-o", "other.xlsx", "--report"),
        ("allocate", "members.csv", "-o"),
        ("allocate", "members.csv", "--queries"),
        ("allocate", "members.csv", "--csv"),
        ("settle", "copy.xlsx", *EVERYONE_MOVES, "-o"),
    ],
)
def test_no_command_saves_over_an_offer(offer, command):
    Path("copy.xlsx").write_bytes(offer.read_bytes())
    assert "offer.xlsx: this " in refusal(*command, offer)


def test_an_offer_and_a_member_file_are_not_taken_for_each_other(offer):
    assert "this is an offer, and not a member file" in refusal("allocate", offer, "--json")
    assert "this is not an offer" in refusal("settle", "members.csv", *EVERYONE_MOVES)
    assert "this is not an offer" in refusal("settle", cases.save_xlsx(Path("m.xlsx")), *EVERYONE_MOVES)
