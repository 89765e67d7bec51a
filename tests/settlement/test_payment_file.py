"""Writing the payment file, and reading it back."""

import csv
import hashlib
import zlib
from dataclasses import replace
from datetime import date

import pytest

from tests import cases
from tests.settlement.by_hand import OFFERED, changed, offer_of, settlement_of
from xlpension._inputs.sources import Sources
from xlpension._settlement.inputs.earlier_payments import read_earlier_payments
from xlpension._settlement.inputs.payment_file import payment_file_at, write_payments

# Each of these dates can be read with the day or the month first.
PAID_ON, LAST_DAY = date(2027, 9, 3), date(2041, 4, 5)
MEMBERS = {
    "007": ("Ann", 100_010, 0, 0, None, 5_000_000),
    "7": ("Bo", 20_000, 300_000, 0.0123456789, LAST_DAY, 6_000_000),
    "=A1": ("Cy, Jr", 0, 0, 0, None, 7_000_000),
    "8001015009087": ("Di", 400_000, 0, 0, None, 8_000_000),
    "8001015009088": ("Ed", 50_000, 100_000, 0.0765432198, LAST_DAY, 9_000_000),
    "F": ("Flo", 600_000, 0, 0, None, 1_000_000),
}
OFFER = offer_of(MEMBERS)
EARLY = dict.fromkeys(list(MEMBERS)[:5], "accept")
# The interest is 186 days at 8%, which is a factor of 0.039997744.
FIRST_RUN = {
    "007": (5_000_000, 100_010, 0, 4_000, None),
    "7": (6_000_000, 20_000, 0.0123456789, 800, LAST_DAY),
    "=A1": (7_000_000, 0, 0, 0, None),
    "8001015009087": (8_000_000, 400_000, 0, 15_999, None),
    "8001015009088": (9_000_000, 50_000, 0.0765432198, 2_000, LAST_DAY),
}
CHECKS = ("reference", "control_count", "control_total")


def written(path, elections=EARLY, offer=OFFER, after=(), **terms):
    settlement = settlement_of(offer, elections, **{"paid_on": PAID_ON} | terms)
    with path.open("wb") as stream:
        write_payments(replace(settlement, paid=Read(*after, offer=offer).paid), stream)
    return path


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def table_of(rows, without=()):
    headings = [heading for heading in rows[0] if heading not in without]
    return [headings, *([row.get(heading, "") for heading in headings] for row in rows)]


def saved(path, rows, without=(), **dialect):
    return cases.save_csv(path.with_name("saved.csv"), table_of(rows, without), **dialect)


class Read:
    def __init__(self, *paths, offer=OFFER):
        sources = Sources()
        self.offer = offer
        self.paid = read_earlier_payments(paths, offer, sources)
        self.problems = sources.findings.problems
        self.warnings = sources.findings.warnings

    @property
    def by_member(self):
        assert not self.problems
        paid, parts = self.paid, self.paid.parts
        figures = zip(
            parts.transfer_value,
            parts.lump_sum,
            parts.extra_rate,
            paid.interest,
            paid.extra_until,
            strict=True,
        )
        members = zip(self.offer.known_ids, figures, paid.has_moved, strict=True)
        return {member_id: own for member_id, own, has_moved in members if has_moved}

    @property
    def problem(self):
        (problem,) = self.problems
        return problem


@pytest.fixture
def first(tmp_path):
    return written(tmp_path / "first.csv")


@pytest.fixture
def second(tmp_path, first):
    return written(tmp_path / "second.csv", EARLY | {"F": "accept"}, after=[first], interest=0)


def test_the_file_as_it_is_written(first):
    lines = first.read_bytes().decode().split("\r\n")
    assert lines[0] == (
        "member_id,name,transfer_value,lump_sum,extra_rate,interest,amount,paid_on,offer,from_budget,"
        "extra_rate_in_all,extra_from,extra_until,reference,payment_run,control_count,control_total"
    )
    row = f"OF-3F9A-12C4|1|{PAID_ON.toordinal()}|7|6000000|20000|123456789|800|0|{LAST_DAY.toordinal()}"
    reference = f"P{zlib.crc32(b'7'):08x}"[:7] + f"-{hashlib.sha256(row.encode()).hexdigest()[:8]}-123456789"
    assert lines[2] == (
        "7,Bo,60000.00,200.00,0.0123456789,8.00,208.00,2027-09-03,OF-3F9A-12C4,0.00,"
        f"0.0123456789,2027-03-01,2041-04-05,{reference.upper()},1,5,5928.09"
    )
    assert lines[1].startswith("007,Ann,50000.00,1000.10,0.0000000000,40.00,1040.10,")
    assert lines[3].startswith('\'=A1,"Cy, Jr",70000.00,0.00,')
    assert len(lines) == 7


def test_it_reads_back_without_a_word(first):
    read = Read(first)
    assert (read.by_member, read.warnings, read.paid.last_run) == (FIRST_RUN, [], 1)


def test_a_second_run_has_only_the_additions_and_a_third_has_only_headings(tmp_path, first, second):
    (row,) = rows_of(second)
    assert (row["member_id"], row["amount"], row["payment_run"]) == ("F", "6000.00", "2")
    third = written(tmp_path / "third.csv", EARLY | {"F": "accept"}, after=[first, second])
    assert third.read_text().count("\n") == 1
    read = Read(third, second, first)
    assert read.by_member == FIRST_RUN | {"F": (1_000_000, 600_000, 0, 0, None)}
    assert (read.paid.last_run, read.warnings) == (2, ["third.csv has no payments under its headings."])


def test_a_revisions_rise_is_added_and_its_last_day_stands(tmp_path, first):
    members = MEMBERS | {"7": ("Bo", 25_000, 400_000, 0.02, date(2040, 1, 2), 6_000_000)}
    del members["007"]
    revised = offer_of(members, [changed("7", 320_000, 425_000), changed("007", 100_010, 0, "withdrawn")])
    rise = written(tmp_path / "rise.csv", offer=revised, after=[first], interest=0)
    (row,) = rows_of(rise)
    assert (row["lump_sum"], row["extra_rate"], row["extra_rate_in_all"]) == (
        "50.00",
        "0.0076543211",
        "0.0200000000",
    )
    expected = FIRST_RUN | {"7": (6_000_000, 25_000, 0.02, 800, date(2040, 1, 2))}
    assert Read(rise, first, offer=revised).by_member == expected
    assert "a revision that did not lead to OF-3F9A-12C4. Settle the latest" in Read(first, rise).problem
    other_branch = replace(revised, name="OF-3F9A-12C4-R1-AAAA")
    assert "Settle the latest revision" in Read(first, rise, offer=other_branch).problem


def test_a_budgets_share_reads_back(tmp_path):
    offer = offer_of(OFFERED)
    path = written(tmp_path / "shared.csv", {"007": "accept"}, offer, budget=150_010)
    paid = Read(path, offer=offer).paid
    assert (paid.parts.lump_sum[0], paid.from_budget[0]) == (150_010, 50_000)


def as_a_spreadsheet_saves_it(rows, date_form, rate_form, decimal_mark):
    for row in rows:
        if row["member_id"].isdigit():
            number = int(row["member_id"])
            row["member_id"] = f"{number:.5E}".replace(".", decimal_mark) if number > 1e11 else str(number)
        for heading in ("paid_on", "extra_from", "extra_until"):
            row[heading] = row[heading] and date.fromisoformat(row[heading]).strftime(date_form)
        for heading in ("transfer_value", "lump_sum", "interest", "amount", "from_budget", "control_total"):
            row[heading] = f"{float(row[heading]):.10g}".replace(".", decimal_mark)
        row["extra_rate"] = format(float(row["extra_rate"]), rate_form).replace(".", decimal_mark)
    return rows[::-1]


@pytest.mark.parametrize(
    ("date_form", "rate_form", "decimal_mark", "delimiter"),
    [("%m/%d/%Y", ".9f", ".", ","), ("%d.%m.%y", ".2%", ",", ";"), ("%d-%b-%y", ".2f", ".", "\t")],
)
def test_a_file_that_has_been_through_a_spreadsheet(first, date_form, rate_form, decimal_mark, delimiter):
    rows = as_a_spreadsheet_saves_it(rows_of(first), date_form, rate_form, decimal_mark)
    path = saved(
        first, [*rows, {"member_id": "Total", "amount": "5928"}], encoding="utf-8-sig", delimiter=delimiter
    )
    read = Read(path)
    assert read.by_member == FIRST_RUN
    totals, *rounding = read.warnings
    assert totals == "saved.csv, row 7 is a totals row and was left out."
    assert ("the exact one was taken from the reference" in "".join(rounding)) == (rate_form != ".9f")
    assert "these payments were given already, in first.csv" in Read(first, path).problem


def test_a_file_that_libreoffice_has_opened_and_saved(first, libreoffice):
    (workbook,) = libreoffice(first)
    assert Read(workbook).by_member == FIRST_RUN
    (text,) = libreoffice(workbook, kind="csv")
    assert [row["member_id"] for row in rows_of(text)][:2] == ["7", "7"]
    assert Read(text).by_member == FIRST_RUN


@pytest.mark.parametrize(
    ("member_id", "shown"),
    [
        ("123456789012345678", "123456789012345000"),
        ("12E3", "1.20E+04"),
    ],
)
def test_an_id_that_a_spreadsheet_has_spoilt_is_had_from_the_reference(tmp_path, member_id, shown):
    offer = offer_of({member_id: MEMBERS["F"]})
    (row,) = rows_of(written(tmp_path / "first.csv", {member_id: "accept"}, offer))
    path = saved(tmp_path / "first.csv", [row | {"member_id": shown}])
    assert list(Read(path, offer=offer).by_member) == [member_id]
    mistyped = saved(path, [row | {"member_id": f"{member_id[:-1]}9"}])
    assert "is not a member" in Read(mistyped, offer=offer).problem


def test_two_files_in_one(tmp_path, first, second):
    expected = Read(first, second).by_member
    pasted = tmp_path / "pasted.csv"
    pasted.write_bytes(first.read_bytes() + "\ufeff".encode() + second.read_bytes())
    assert Read(pasted).by_member == expected
    sheets = {path.stem: table_of(rows_of(path)) for path in (first, second)}
    assert Read(cases.save_xlsx(tmp_path / "book.xlsx", **sheets)).by_member == expected
    assert "pasted.csv, from row 8: these payments were given already" in Read(second, pasted).problem
    assert (
        "is in this settlement twice, here and in row 2" in Read(saved(first, rows_of(first) * 2)).problems[0]
    )


def test_a_long_control_total_may_be_rounded(tmp_path):
    offer = offer_of(dict.fromkeys("AB", ("", 7000000037, 0, 0, None, 0)))
    rows = rows_of(written(tmp_path / "large.csv", dict.fromkeys("AB", "accept"), offer, interest=0))
    assert rows[0]["control_total"] == "140000000.74"
    for total, is_refused in (("140000000.7", False), ("140000000.9", True)):
        path = saved(tmp_path / "large.csv", [row | {"control_total": total} for row in rows])
        assert bool(Read(path, offer=offer).problems) == is_refused


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"lump_sum": "300", "amount": "308"}, "row 3: the row for '7' does not fit its reference"),
        ({"transfer_value": "60000.01"}, "does not fit its reference"),
        ({"extra_rate": "0.0133456789"}, "does not fit its reference"),
        ({"extra_rate": "0"}, "does not fit its reference"),
        ({"extra_until": "2042-04-05"}, "does not fit its reference"),
        ({"paid_on": "2027-09-04"}, "does not fit its reference"),
        ({"payment_run": "2"}, "does not fit its reference"),
        ({"member_id": "F"}, "the row for 'F' does not fit its reference"),
        ({"member_id": "70"}, "row 3: '70' is not a member of offer OF-3F9A-12C4"),
        ({"reference": ""}, "row 3: the row has no reference"),
        (
            {"amount": "200"},
            "column G (amount): R 200.00 is not the lump_sum with its interest, which is R 208.00",
        ),
        ({"lump_sum": "-200"}, "row 3, column D (lump_sum): '-200' is out of range"),
        ({"interest": "#REF!"}, "row 3, column F (interest): '#REF!' is not a number"),
        ({"paid_on": "soon"}, "row 3, column H (paid_on): 'soon' is not a date"),
        ({"offer": "OF-1111-2222"}, "row 3, column I (offer): this pays 'OF-1111-2222', which is unrelated"),
        ({"offer": ""}, "no offer is named"),
    ],
)
def test_a_changed_row_is_refused(first, edit, message):
    rows = rows_of(first)
    rows[1] |= edit
    assert message in Read(saved(first, rows)).problem


def test_a_lost_row_is_refused_even_if_it_pays_nothing(first):
    rows = rows_of(first)
    del rows[2]
    problem = Read(saved(first, rows)).problem
    assert problem.startswith("saved.csv: its control_count is 5, but it has 4 rows")
    assert "delete the columns reference, control_count and control_total" in problem


def test_deleting_the_checks_records_what_was_really_paid(tmp_path):
    offer = offer_of(OFFERED)
    path = written(tmp_path / "first.csv", dict.fromkeys(["007", "008", "D"], "accept"), offer, interest=0)
    rows = rows_of(path)[:2]
    rows[0] |= {"member_id": "7", "lump_sum": "900", "amount": "900"}
    read = Read(saved(path, rows, CHECKS), offer=offer)
    assert {member_id: paid[1] for member_id, paid in read.by_member.items()} == {
        "007": 90_000,
        "008": 20_000,
    }
    assert "could not be checked" in read.warnings[-1]
    rows[0]["member_id"] = "Z9"
    assert "'Z9' is not a member" in Read(saved(path, rows, CHECKS), offer=offer).problem


def test_a_file_with_only_the_fixed_columns(first, second):
    rows = rows_of(first)
    for row in rows:
        row["extra_rate"] = f"{float(row['extra_rate']):.6f}"
    fixed = saved(first, rows, without=["name", *list(rows[0])[9:]])
    read = Read(fixed)
    assert read.by_member == {member_id: (*paid[:4], None) for member_id, paid in FIRST_RUN.items()}
    assert (read.paid.last_run, Read(second, fixed).paid.last_run) == (1, 2)
    assert not Read(second, fixed).problems
    assert "given already" in Read(first, fixed).problem


def test_references_cannot_be_checked_without_the_columns_behind_them(first):
    assert "there is no payment_run column" in Read(saved(first, rows_of(first), ["payment_run"])).problem


def test_a_missing_run_is_refused(second):
    assert "this is payment run 2, but the file of run 1 was not given" in Read(second).problem


def test_two_files_of_one_run_are_added_up(tmp_path, first):
    again = written(tmp_path / "again.csv", {"007": "accept", "F": "accept"})
    read = Read(first, again)
    assert (read.by_member["007"][:2], read.paid.last_run) == ((10_000_000, 200_020), 1)
    assert read.warnings[0].startswith("first.csv and again.csv are both payment run 1")


def test_another_kind_of_file_is_refused(tmp_path):
    path = cases.save_csv(tmp_path / "members.csv")
    assert Read(path).problem.startswith("members.csv: this is not a payment file")
    assert "there is no such file" in Read(tmp_path / "none.csv").problem


def test_a_quick_look(tmp_path, first):
    assert payment_file_at(first) == ("OF-3F9A-12C4", PAID_ON)
    for encoding in ("utf-8", "utf-16"):
        long_file = saved(first, rows_of(first) * 200, delimiter=";", encoding=encoding)
        assert payment_file_at(long_file) == ("OF-3F9A-12C4", PAID_ON)
    (tmp_path / "bytes").write_bytes(bytes(range(256)) * 100)
    others = [tmp_path, tmp_path / "none", tmp_path / "bytes", cases.save_csv(tmp_path / "members.csv")]
    others.append(written(tmp_path / "empty.csv", {}))
    assert [payment_file_at(path) for path in others] == [None] * 5
