"""Reading the members' replies."""

from datetime import date

import pytest

from tests import cases
from tests.settlement.by_hand import changed, offer_of
from xlpension._inputs.cells import Grid, Unreadable
from xlpension._inputs.languages import in_any_language, languages
from xlpension._inputs.lists.wording import main_languages
from xlpension._inputs.sources import GivenSheets, Sources
from xlpension._offers.elections import read_elections

NAMES = {"E001": "Ann Lee", "E002": "Bo Kay", "00123": "Cy Dee", "=7": "Di Ess"}
HEADINGS = ["member_id", "election"]


def offer_to(names, changes=()):
    return offer_of({member_id: (name, 100, 0, 0, None, 0) for member_id, name in names.items()}, changes)


OFFER = offer_to(NAMES)


class Read:
    """The elections by id, without those who did not reply, and what was found on the way."""

    def __init__(self, given, offer=OFFER, **options):
        sources = Sources()
        if isinstance(given, list):
            given = GivenSheets([Grid("offer.xlsx", given, "Elections")])
        elections = zip(offer.known_ids, read_elections(given, offer, sources, **options), strict=True)
        self.elections = {member_id: election for member_id, election in elections if election}
        self.problems = sources.findings.problems
        self.warnings = sources.findings.warnings
        self.notes = sources.findings.notes

    @property
    def accepted(self):
        assert not self.problems
        return self.elections

    @property
    def problem(self):
        (problem,) = self.problems
        return problem

    @property
    def warning(self):
        assert not self.problems
        (warning,) = self.warnings
        return warning


def answered(cell, heading="election", **options):
    return Read([["member_id", heading], ["E001", cell]], **options)


def text_file(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "replies.csv"
    path.write_bytes(text.encode(encoding))
    return path


def test_the_offers_own_sheet_is_read_without_a_word():
    rows = [["member_id", "name", "election", "note"]]
    rows += [[member_id, name, "", ""] for member_id, name in NAMES.items()]
    blank = Read(rows)
    assert (blank.accepted, blank.warnings, blank.notes) == ({}, [], [])
    rows[1][2:], rows[2][2], rows[3][2] = ["accept", "By post"], "Decline", " LEFT "
    filled = Read(rows)
    assert filled.accepted == {"E001": "accept", "E002": "decline", "00123": "left"}
    assert (filled.warnings, filled.notes) == ([], [])


@pytest.mark.parametrize(
    ("election", "cells"),
    [
        ("accept", ["yes", "Y", "Accepted.", "agree", "opt-in", "transfer", "move", "TRUE", True]),
        ("accept", ["I accept the offer", "Yes - accept", "Yes, I accept", "j'accepte", "angenommen", "sí"]),
        ("decline", ["no", "N", "declined", "reject", "Opted out", "stay", "remain", False, "No transfer"]),
        ("decline", ["I do not accept", "No, stay", "niet akkoord", "não aceito", "geweier"]),
        ("left", ["leaver", "resigned", "retired", "died", "Deceased", "Left (resigned)", "décédée"]),
        (None, ["", None, " ", "-", "no reply", "No Response", "pending", "awaiting", "sin respuesta"]),
    ],
)
def test_the_usual_synonyms(election, cells):
    assert [answered(cell).accepted.get("E001") for cell in cells] == [election] * len(cells)


@pytest.mark.parametrize(
    "cell",
    [
        *("maybe", "yes/no", "not accepted yet", "not accepted", "accept?", "?", "x", "✓", "N/A", "#N/A"),
        *(1, 2, 0, "1", "A", "D", "S", "O", "transferred", "transfer out", "withdrawn", "leave", "(", "I"),
        *("No, transfer", "No - accept", "accept if corrected", "accept 50%", date(2027, 4, 1)),
    ],
)
def test_what_could_be_read_two_ways_is_refused_by_row(cell):
    problem = answered(cell).problem
    assert "row 2, column B (election)" in problem
    assert "is not a clear answer. Write accept, decline or left" in problem


def test_an_error_cell_is_no_blank():
    assert answered(Unreadable("the cell holds #REF!.")).problem.endswith("the cell holds #REF!.")


def test_no_word_has_two_meanings():
    lists = [in_any_language("elections", name) for name in ("accept", "decline", "left", "no_reply")]
    lists += [in_any_language("answers", name) for name in ("yes", "no")]
    assert len(frozenset().union(*lists)) == sum(map(len, lists))


@pytest.mark.parametrize("language", languages(), ids=lambda language: language.name)
def test_each_languages_words_are_read(language):
    for name, election in (
        ("accept", "accept"),
        ("decline", "decline"),
        ("left", "left"),
        ("no_reply", None),
    ):
        read = {answered(word).accepted.get("E001") for word in language.phrases("elections", name)}
        assert read == {election}


def test_each_word_that_is_not_the_plain_one_is_noted():
    read = Read([HEADINGS, ["E001", "Yes"], ["E002", "yes"], ["00123", "died"], ["=7", "pending"]])
    assert read.notes[0].endswith("'Yes' as accept; 'died' as left; 'pending' as no reply.")


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Decision",
            "CHOICE",
            "Response",
            "Reply",
            "Answer",
            "Option",
            "Member's election",
            "Accepted? (Y/N)",
        ),
        *(
            "Accept / Decline",
            "Decision (accept or decline)",
            "Election (as on the form)",
            "Réponse",
            "Keuse",
        ),
    ],
)
def test_other_headings(heading):
    read = Read([["Employee No", heading], ["E001", "yes"], ["E002", "no"]])
    assert read.accepted == {"E001": "accept", "E002": "decline"}


@pytest.mark.parametrize("heading", ["Opt out?", "Declined", "Stay? (Y/N)", "Abgelehnt"])
def test_a_heading_that_asks_who_declines(heading):
    assert answered("yes", heading).accepted == {"E001": "decline"}
    assert answered("accept", heading).accepted == {"E001": "accept"}
    assert "could be read in two ways" in answered("no", heading).problem


@pytest.mark.parametrize(
    "heading",
    ["Keep the old scheme", "Not moving", "Election made?", "Transfer opt-out choice", "Decision (Y = stay)"],
)
def test_a_yes_is_refused_under_a_heading_that_may_reverse_it(heading):
    assert "could be read in two ways" in answered("Y", heading, columns={"election": "B"}).problem


def test_a_digit_or_a_foreign_letter_counts_only_where_the_heading_makes_it_plain():
    assert answered(1, "Accepted").accepted == {"E001": "accept"}
    assert answered("0", "Accepted").accepted == {"E001": "decline"}
    assert answered("S", "Respuesta").accepted == {"E001": "accept"}
    assert "not a clear answer" in answered("S", "Decision").problem


def test_an_elections_heading_does_not_count_towards_a_member_files_language():
    assert main_languages(["Matricule", "Choice", "Reply"]) == main_languages(["Matricule"])


def test_rival_columns_must_agree():
    headings = ["member_id", "election", "Decision"]
    assert Read([headings, ["E001", "", "yes"]]).accepted == {"E001": "accept"}
    assert Read([headings, ["E001", "accept", "yes"]]).accepted == {"E001": "accept"}
    rows = [headings, ["E001", "accept", "no"], ["E002", "", "yes"]]
    first, second = Read(rows).problems
    assert "row 2: it has 'accept' under 'election' but 'no' under 'Decision'" in first
    assert "row 3" in second
    assert Read(rows, columns={"election": "Decision"}).accepted == {"E001": "decline", "E002": "accept"}


def test_a_rival_with_no_elections_is_noted_unless_nothing_else_has_any():
    headings = ["member_id", "election", "Response"]
    read = Read([headings, ["E001", "accept", "by post"]])
    assert read.accepted == {"E001": "accept"}
    assert read.notes[0].endswith("these columns were not used: 'Response'.")
    assert "'by post' is not a clear answer" in Read([headings, ["E001", "", "by post"]]).problem


def test_a_column_for_each_choice():
    rows = [["member_id", "Accept", "Decline"], ["E001", "Y", ""], ["E002", "", "Y"], ["00123", "", ""]]
    assert Read(rows).accepted == {"E001": "accept", "E002": "decline"}
    assert "row 5: it has 'Y' under 'Accept' but 'Y' under" in Read([*rows, ["=7", "Y", "Y"]]).problem


def test_a_status_column_may_hold_the_elections_but_its_yes_is_none():
    assert answered("Declined", "Status").accepted == {"E001": "decline"}
    assert "two ways" in answered("Y", "Status").problem
    assert "'Active' is not a clear answer" in answered("Active", "Status").problem


@pytest.mark.parametrize(("written", "near"), [("E010", "E001"), ("E-002", "E002"), ("2", "E002")])
def test_a_stranger_is_refused_with_a_near_id(written, near):
    problem = Read([HEADINGS, ["00123", "accept"], [written, ""]]).problem
    assert f"row 3, column A (member_id): '{written}' is not a member of offer OF-3F9A-12C4" in problem
    assert f"The nearest id is '{near}'" in problem


def test_an_answer_with_no_id_is_refused():
    for answer in ("accept", "maybe"):
        problems = Read([HEADINGS, ["E001", "accept"], [None, answer]]).problems
        assert "row 3, column A (member_id): there is no id" in problems[0]


def test_two_answers_for_one_member():
    rows = [HEADINGS, ["E001", ""], ["E001", "accept"], ["E001", "yes"], ["E001", "no reply"]]
    assert Read(rows).accepted == {"E001": "accept"}
    problem = Read([*rows, ["e001", "decline"]]).problem
    assert "row 6: 'E001' has the answer 'decline' here, but 'accept' in row 3" in problem


@pytest.mark.parametrize(
    ("written", "member_id"),
    [(123, "00123"), (123.0, "00123"), ("123.0", "00123"), ("'=7", "=7"), ("e001", "E001")],
)
def test_an_id_that_was_changed_on_the_way_is_matched_with_a_warning(written, member_id):
    read = Read([HEADINGS, [written, "accept"]])
    assert read.accepted == {member_id: "accept"}
    assert f"was taken as '{member_id}'" in read.warning


def test_a_number_that_could_be_two_ids_is_refused(tmp_path):
    offer = offer_to({"007": "", "7": "", "8": ""})
    assert "could be more than one member's id ('007', '7')" in Read([HEADINGS, [7, "yes"]], offer).problem
    assert Read([HEADINGS, ["7", "yes"], [8, "no"]], offer).accepted == {"7": "accept", "8": "decline"}
    assert "more than one" in Read(text_file(tmp_path, "member_id,election\n7,yes\n"), offer).problem
    with_zeros = text_file(tmp_path, "member_id,election\n7,yes\n007,no\n")
    assert Read(with_zeros, offer).accepted == {"007": "decline", "7": "accept"}


def test_a_long_id_that_was_cut_short_is_refused():
    offer = offer_to({"8001010000000": "", "8001015009087": ""})
    assert "has cut short" in Read([HEADINGS, ["8.00101E+12", "yes"]], offer).problem


def test_a_withdrawn_member_is_no_stranger():
    offer = offer_to(NAMES, [changed("E009", 100, 0, "withdrawn")])
    assert Read([HEADINGS, ["E009", "accept"]], offer).accepted == {"E009": "accept"}


@pytest.mark.parametrize(
    ("heading", "stays", "gone"),
    [
        ("Employment Status", "Active", "Deceased"),
        ("Date Left", "31/12/9999", "14/05/2027"),
        ("Date of Death", "", date(2027, 1, 5)),
        ("Active", "Y", "N"),
    ],
)
def test_a_row_that_shows_a_leaver(heading, stays, gone):
    rows = [[*HEADINGS, heading], ["E001", "accept", stays], ["E002", "decline", gone], ["00123", "", gone]]
    read = Read(rows)
    assert read.accepted == {"E001": "accept", "E002": "decline", "00123": "left"}
    assert "row 4: there is no election" in read.warning
    problem = Read([*rows, ["=7", "accept", gone]]).problem
    assert f"row 5: the member accepts, but '{heading}'" in problem
    assert "Change the election to left" in problem


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("note", "Died on 3 May"),
        ("Status", "Termination pending"),
        ("Date Left", "2031-01-01"),
        ("Date Left", "May"),
    ],
)
def test_a_row_that_may_show_a_leaver_gets_a_warning(heading, cell):
    read = Read([[*HEADINGS, heading], ["E001", "accept", cell], ["E002", "left", cell]])
    assert read.accepted["E001"] == "accept"
    assert f"row 2: '{heading}' has '{cell}', which may mean that the member has left" in read.warning


def test_a_deferred_member_is_no_leaver():
    read = Read([[*HEADINGS, "Status", "Date Left"], ["E001", "accept", "Deferred", "2015-01-31"]])
    assert (read.accepted, read.warnings) == ({"E001": "accept"}, [])


def test_an_election_in_the_wrong_column_or_beside_the_wrong_name_gets_a_warning():
    headings = ["member_id", "name", "election", "note"]
    assert "'note' seems to hold one" in Read([headings, ["E001", "LEE, A", "", "accept"]]).warning
    assert "row 2: the name is not the one" in Read([headings, ["E001", "Bo Kay", "accept", ""]]).warning


def test_a_reply_to_another_offer_is_refused():
    rows = [[*HEADINGS, "offer"], ["E001", "yes", "OF-3F9A-12C4"], ["E002", "no", 1250.5]]
    assert len(Read(rows).accepted) == 2
    assert (
        "row 4: this is a reply to offer 'OF-1111-2222'"
        in Read([*rows, ["=7", "no", "OF-1111-2222"]]).problem
    )


def test_hidden_rows_are_read_with_a_warning():
    grid = Grid(
        "replies.xlsx", [HEADINGS, ["E001", "yes"], ["E002", "no"]], "Sheet1", hidden_rows=[range(2, 3)]
    )
    read = Read(GivenSheets([grid]))
    assert read.accepted == {"E001": "accept", "E002": "decline"}
    assert "row 3: hidden or filtered out" in read.warning


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")])
def test_a_file_as_payroll_sends_it(tmp_path, delimiter, encoding):
    text = (
        "Replies to the offer\n\nBranch|Staff No|Decision\nNorth| E001 |ACCEPTED \n||\n"
        "Branch|Staff No|Decision\nSouth|E002|no\n|Total|2\n"
    )
    read = Read(text_file(tmp_path, text.replace("|", delimiter), encoding))
    assert read.accepted == {"E001": "accept", "E002": "decline"}
    assert [warning.split(", ")[1] for warning in read.warnings] == [
        "row 6 repeats the headings and was left out.",
        "row 8 is a totals row and was left out.",
    ]
    assert read.notes[-1] == "replies.csv: these columns were not used: 'Branch'."


def test_members_above_the_headings_are_refused(tmp_path):
    assert "row 1: a member's id is not under" in Read([["E001", "yes"], HEADINGS, ["E002", "no"]]).problem
    unheaded = text_file(tmp_path, "E001,yes\nE002,no\n")
    assert "there is no member_id column" in Read(unheaded).problem
    assert "not under the headings" in Read(unheaded, columns={"member_id": "A", "election": "B"}).problem


def test_headings_alone_and_python_columns(tmp_path):
    assert Read(text_file(tmp_path, "member_id,election\n")).accepted == {}
    assert Read({"member_id": [], "election": [], "status": [], "date_left": [], "offer": []}).accepted == {}
    columns = {"member_id": ["E001", "E002", "=7"], "election": [True, float("nan"), "maybe"]}
    assert Read(columns).problem.startswith("elections, position 2, column 'election'")
    assert "it is empty" in Read(text_file(tmp_path, "\n")).problem


def test_which_sheet_is_read(tmp_path):
    first, late = [HEADINGS, ["E001", "yes"]], [HEADINGS, ["E002", "no"]]
    copy = Read(
        cases.save_xlsx(tmp_path / "copy.xlsx", Start=[["Offer OF-3F9A-12C4"]], Changes=late, Elections=first)
    )
    assert (copy.accepted, copy.warnings) == ({"E001": "accept"}, [])
    book = cases.save_xlsx(tmp_path / "book.xlsx", Late=late, Elections=first)
    assert "sheet 'Late' may hold elections too" in Read(book).warning
    assert Read(book, sheet="late").accepted == {"E002": "decline"}
    assert "more than one sheet" in Read(cases.save_xlsx(tmp_path / "two.xlsx", May=first, June=late)).problem


def test_the_workbook_of_another_offer(tmp_path):
    def read(name):
        sheets = {"Start": [[f"Offer {name}"]], "Elections": [HEADINGS, ["E001", "yes"]]}
        return Read(cases.save_xlsx(tmp_path / "other.xlsx", **sheets))

    assert "this is the workbook of offer 'OF-1111-2222'" in read("OF-1111-2222").problem
    assert "Check that the offer being settled is the latest" in read("OF-3F9A-12C4-R1-7B1E").warning


def test_many_strangers_get_one_message():
    problem = Read([HEADINGS, *([f"X{number}", "yes"] for number in range(1500))]).problem
    assert "row 2, column A" in problem
    assert "in all 1,500 rows. If it is the wrong column" in problem
