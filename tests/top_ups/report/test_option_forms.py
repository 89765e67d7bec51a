"""The option form of a statement. Most offers are made by hand, with amounts that no run gives."""

import re
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from pypdf import PdfReader, PdfWriter

from tests import cases
from tests.constructs.listed import refusals
from tests.pdf import reading
from tests.top_ups.model.test_real_schemes import mix, run
from tests.top_ups.report.test_statements import LOGO
from tests.top_ups.two_members import ON, PAIR
from xlpension import InputError, allocate
from xlpension._base.saving import save
from xlpension._cli import commands
from xlpension._offers.offer import CORRECTED, MOVE, NEW, STAY, Amounts, Change, Needs, Offer, Terms
from xlpension._top_ups.report.statements import statement_files

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIRST, SECOND, THIRD = "OF-3F9A-12C4", "OF-3F9A-12C4-R1-7B1E", "OF-3F9A-12C4-R2-09AD"
TERMS = Terms(
    reply_by=date(2027, 1, 29),
    no_reply=STAY,
    is_voluntary=True,
    transfer_date=date(2027, 4, 1),
    conversion="transfer",
    pay_as="lump_sum",
    basis="za-2027",
    level=1.0,
    target=1.0,
    budget=None,
    confidence=None,
    maximum_top_up=None,
    sign="R ",
    employer="Made-up Works",
)
LUMP_SUM = {
    "names": "Made-up AAA",
    "top_up": 12_345_678,
    "lump_sum": 12_345_678,
    "extra_rate": 0.0,
    "extra_years": 0.0,
    "extra_until": None,
    "transfer_value": 98_765_432,
}
CONTRIBUTIONS = {
    "lump_sum": 0,
    "extra_rate": 0.0312345678,
    "extra_years": 7.5,
    "extra_until": date(2034, 9, 30),
}
NO_TOP_UP = {"top_up": 0, "lump_sum": 0}
FREEZE = {"conversion": "freeze"}
FOR_EVERYONE = {"is_voluntary": False}


@cache
def run_of(has_left=False, **settings):
    """The run of two members. With `has_left`, the first is deferred."""
    deferred = {"status": ["deferred", "active"], "accrued_pension": [90_000, None]} if has_left else {}
    return allocate(PAIR | deferred, assumptions=ON | settings)._run


def offer_of(own=None, terms=None, names=(FIRST,), changes=(), ids=("E1", "E2")):
    """An offer in which every member has the same amounts. The last of the `names` is its own."""
    columns = {field: [value] * len(ids) for field, value in (LUMP_SUM | (own or {})).items()}
    figures = {field: np.array(columns[field]) for field in columns.keys() - {"names", "extra_until"}}
    amounts = Amounts(ids, **columns | figures)
    needs = Needs(np.ones(0), [], np.ones((0, 0)))
    return Offer(names[-1], names[:-1], replace(TERMS, **terms or {}), amounts, needs, changes, [])


def corrected(revision, before, after, kind=CORRECTED, member_id="E1"):
    return Change(revision, member_id, "", kind, before, after, "", "The salary changed.")


def write(folder, offer, kind="pdf", members=None, of_run=None):
    documents = statement_files(of_run or run_of(), folder, kind, offer, members)
    save(documents.outputs, [], folder=documents.folder)
    return [path for path, _ in documents.outputs]


@pytest.fixture
def words(tmp_path):
    """The words of the first member's statement, and of their form."""

    def read(offer, of_run=None):
        (path,) = write(tmp_path, offer, members=[0], of_run=of_run)
        *statement, form = reading.pages(path)
        return " ".join(statement), form

    return read


def missing(said, *phrases):
    return [phrase for phrase in phrases if phrase not in said]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_form_stands_alone_and_has_the_offers_figures_and_terms(words):
    statement, form = words(offer_of())
    assert not missing(
        form,
        f"Option form For Made-up AAA, member E1. Offer {FIRST}.",
        "Your transfer value, from the old scheme R 987,654.32",
        "Your top-up, as a lump sum R 123,456.78",
        "valued at 1 April 2027",
        "No rate is promised.",
        "If you accept, you give up the old scheme's promised benefits.",
        "If you decline, or if you do not reply at all, you stay in the old scheme as it is, and get no",
        "Return this page to Made-up Works by 29 January 2027.",
        "you count as having declined",
        "I accept the offer. I decline the offer. Your signature Date of signing",
    )
    assert re.findall(r"R [\d,.]+\d", form) == ["R 987,654.32", "R 123,456.78"]
    assert [word for word in ("%", "March", "estimates", "replaces", "draft") if word in form] == []
    assert "Your signature" not in statement


@pytest.mark.parametrize(
    ("own", "terms", "said", "unsaid"),
    [
        (
            CONTRIBUTIONS,
            {},
            ["is worth R 123,456.78", "salary 3.12345678%", "from 1 April 2027 Until 30 September 2034"],
            ["lump sum", "interest"],
        ),
        (
            CONTRIBUTIONS | {"lump_sum": 2_000_001, "extra_rate": 0.05},
            {},
            ["a lump sum of R 20,000.01 The rest is paid", "salary 5% ", "stop if you leave", "No rate is"],
            [],
        ),
        (
            CONTRIBUTIONS | {"extra_until": None},
            {"transfer_date": None},
            ["run from the transfer, for 7.5 years", "valued at the day of the transfer"],
            ["Until", "April"],
        ),
        (
            NO_TOP_UP,
            {},
            ["Your top-up R 0.00", "offered no top-up", "transfer value goes into", "scheme as it is."],
            ["lump sum", "your top-up go"],
        ),
        (
            {},
            {"no_reply": MOVE},
            ["accept, or if you do not reply at all, you give up", "having accepted", "If you decline, you"],
            ["declined"],
        ),
        (
            {},
            FOR_EVERYONE,
            ["ends or is frozen for everyone, whatever you choose", "you go without the top-up."],
            ["stay in"],
        ),
        (NO_TOP_UP, FOR_EVERYONE, ["you lose no top-up"], ["stay in", "go without"]),
        (
            {},
            {"reply_by": None, "employer": ""},
            ["Return this page by the date for replies.", "Date for replies (your employer fills this in)"],
            ["January", "Made-up Works"],
        ),
        ({"names": ""}, {"sign": "£"}, ["For member E1.", "£123,456.78"], ["R 1"]),
    ],
)
def test_the_form_of_a_transfer_says_what_is_so(words, own, terms, said, unsaid):
    _, form = words(offer_of(own, terms))
    assert (missing(form, *said), missing(form, *unsaid)) == ([], unsaid)


@pytest.mark.parametrize(
    ("has_left", "own", "terms", "said", "unsaid"),
    [
        (False, {}, {}, ["you keep what you have earned", "and your top-up go", "stay in the old"], []),
        (False, NO_TOP_UP, {}, ["New contributions go into"], ["valued at"]),
        (False, {}, FOR_EVERYONE, ["scheme is frozen for everyone", "go without the top-up"], ["stay in"]),
        (False, NO_TOP_UP, FOR_EVERYONE, ["it makes no difference"], ["stay in", "go without"]),
        (True, {}, {}, ["you keep your pension as it is, and your top-up goes"], ["contributions"]),
        (True, NO_TOP_UP, {}, ["The freeze changes nothing for you.", "Your signature"], ["your own"]),
    ],
)
def test_the_form_of_a_freeze_says_what_is_so(words, has_left, own, terms, said, unsaid):
    _, form = words(offer_of(own, FREEZE | terms), run_of(has_left, **FREEZE))
    unsaid = [*unsaid, "transfer", "give up"]
    assert (missing(form, *said), missing(form, *unsaid)) == ([], unsaid)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([corrected(2, 5, 6, member_id="E2")], "Your amounts are the same as in that one."),
        ([corrected(2, 100_000, 12_345_678)], "Your top-up has changed from R 1,000.00 to R 123,456.78."),
        ([corrected(2, 0, 12_345_678, NEW)], "You were not in that one."),
        ([corrected(1, 0, 12_345_678, NEW)], "Your amounts are the same as in that one."),
        (
            [corrected(2, 12_345_678, 12_345_678)],
            "Your details have been corrected, so check them again. Your top-up is worth the same.",
        ),
        (
            [corrected(1, 700, 12_345_678)],
            "Your amounts are the same as in that one. An earlier correction changed your top-up from R 7.00 "
            "to R 123,456.78.",
        ),
        (
            [corrected(1, 700, 900), corrected(2, 900, 12_345_678)],
            "An earlier correction changed your top-up from R 7.00 to R 9.00. Your top-up has changed from "
            "R 9.00 to R 123,456.78.",
        ),
    ],
)
def test_a_revision_says_what_it_replaces_and_what_changed_for_this_member(words, changes, said):
    _, form = words(offer_of(names=(FIRST, SECOND, THIRD), changes=changes))
    assert (
        f"Offer {THIRD}. This offer replaces the earlier one, {SECOND}. {said} A reply that you have already "
        "given stands, unless you send a new one."
    ) in form


def test_a_declared_draft_is_not_to_be_signed(words):
    _, form = words(offer_of(), run_of(draft="yes"))
    assert not missing(form, "Option form (draft)", "do not sign it", "Draft. Member E1.")


@pytest.mark.parametrize(
    ("settings", "terms", "opening", "notice"),
    [
        ({}, {}, "If you accept the offer, then on 1 March 2027 you give up", "having declined."),
        ({}, {"no_reply": MOVE}, "If you accept the offer, then on 1 March 2027", "having accepted."),
        ({}, FOR_EVERYONE, "If you accept the offer, then on 1 March 2027", "frozen for everyone"),
        (FREEZE, FREEZE, "If you accept the offer, then on 1 March 2027 you stop", "having declined."),
        (FREEZE, FREEZE | FOR_EVERYONE, "On 1 March 2027 you stop earning", "is frozen for everyone"),
    ],
)
def test_the_statement_names_the_offer_and_takes_no_choice_for_granted(
    words, settings, terms, opening, notice
):
    statement, _ = words(offer_of(terms=terms), run_of(**settings))
    assert not missing(
        statement,
        f"What changes? {opening}",
        f"what happens if you accept offer {FIRST}.",
        notice,
        "If you accept, it goes into your fund in one sum",
        "its estimates are not promises",
    )


def test_with_no_offer_a_statement_has_no_form_and_speaks_of_no_choice(tmp_path):
    pdf, _ = write(tmp_path, None)
    workbook, _ = write(tmp_path, None, "xlsx")
    assert re.findall("offer|accept|option form", reading.text(pdf), re.IGNORECASE) == []
    assert load_workbook(workbook).sheetnames == ["Statement", "Working"]


def test_the_workbooks_form_says_what_the_pdfs_does_and_prints_on_one_page(tmp_path):
    own = CONTRIBUTIONS | {"lump_sum": 2_000_001, "names": "=Made-up"}
    offer = offer_of(own, {"reply_by": None}, (FIRST, SECOND), [corrected(1, 700, 12_345_678)])
    form = reading.pages(write(tmp_path, offer)[0])[-1]
    workbook, _ = write(tmp_path, offer, "xlsx")
    book = load_workbook(workbook)
    sheet = book["Option form"]
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
    texts = [" ".join(cell.value.split()) for cell in cells if cell.data_type == "s"]
    assert book.sheetnames == ["Statement", "Option form", "Working"]
    assert missing(form, *texts) == ["From Made-up Works.", "☐", "☐"]
    assert [(cell.value, cell.number_format) for cell in cells if cell.data_type != "s"] == [
        (987_654.32, '"R "#,##0.00'),
        (123_456.78, '"R "#,##0.00'),
        (20_000.01, '"R "#,##0.00'),
        (0.0312345678, "#,##0.00000000%"),
    ]
    # A file that gives no number of pages to fit to means one.
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, None)
    assert refusals(workbook) == []


def test_the_longest_statement_keeps_to_two_pages_and_its_form_to_one(tmp_path):
    rows, settings, tables, _ = mix(13)
    name = 'Made-up #panic("x") $a$ *b* ' + "X" * 120
    employer = "=Made-up & Söhne " * 5
    (tmp_path / "logo.svg").write_text(LOGO)
    letterhead = {
        "employer_name": employer,
        "statement_text": "Ask the made-up office // at once. " * 17,
        "employer_logo": tmp_path / "logo.svg",
        "draft": "yes",
    }
    long_run = run([row | {"name": name} for row in rows], settings | letterhead, **tables)._run
    ids = long_run.roster.ids
    offer = offer_of(
        CONTRIBUTIONS | {"lump_sum": 2_000_001, "names": name},
        FOR_EVERYONE | {"reply_by": None, "employer": employer},
        (FIRST, SECOND, THIRD),
        [corrected(revision, 100, 200, member_id=member_id) for revision in (1, 2) for member_id in ids],
        ids,
    )
    for path in write(tmp_path / "out", offer, of_run=long_run):
        form = reading.pages(path)[2].replace(" ", "")
        assert len(PdfReader(path).pages) == 3
        assert not missing(form, "Optionform(draft)", name.replace(" ", ""), "Dateofsigning")


@pytest.mark.parametrize("kind", ["pdf", "xlsx"])
def test_only_the_members_asked_for_get_a_file_and_each_has_their_own_form(tmp_path, kind):
    offer = offer_of()
    offer.amounts.top_up[1] = offer.amounts.lump_sum[1] = 5_500
    (path,) = write(tmp_path, offer, kind, [1])
    assert list(contents(tmp_path)) == [f"statement-E2.{kind}"]
    if kind == "pdf":
        assert not missing(reading.pages(path)[-1], "member E2", "as a lump sum R 55.00")
    else:
        assert ("Your top-up, as a lump sum", None, None, 55) in load_workbook(path)["Option form"].values


def test_an_offer_in_another_order_than_the_run_is_refused(tmp_path):
    with pytest.raises(ValueError, match="one would get another's form"):
        write(tmp_path, offer_of(ids=("E2", "E1")))


def editions():
    """Each is a run and an offer. One offer is named after the run, so that its name holds the run's."""
    name = f"OF-{run_of().name}"
    return {
        "no offer": (run_of(), None),
        "offer": (run_of(), offer_of(names=(name,))),
        "draft": (run_of(draft="yes"), offer_of(names=(name,))),
        "revision": (run_of(), offer_of(names=(name, f"{name}-R1-7B1E"))),
        "another offer": (run_of(), offer_of()),
    }


@pytest.mark.parametrize(("first", "second"), [("xlsx", "pdf"), ("pdf", "xlsx")])
def test_the_other_format_stays_only_if_it_has_the_same_form(tmp_path, first, second):
    for before, (earlier_run, earlier_offer) in editions().items():
        folder = tmp_path / before
        write(folder, earlier_offer, first, of_run=earlier_run)
        for after, (later_run, later_offer) in editions().items():
            outdated = statement_files(later_run, folder, second, later_offer).folder.outdated
            assert len(outdated) == (0 if after == before else 2), (before, after)


def sign_at_the_end(path):
    path.write_bytes(path.read_bytes() + b"\n% A signature is added after the end.\n%%EOF")


def scan(path):
    writer = PdfWriter()
    writer.add_blank_page(595, 842)
    writer.write(path)


def type_a_name(path):
    book = load_workbook(path)
    book["Option form"]["B30"] = "Made-up AAA"
    book.save(path)


@pytest.mark.parametrize(("kind", "sign"), [("pdf", sign_at_the_end), ("pdf", scan), ("xlsx", type_a_name)])
def test_a_signed_form_is_never_replaced_or_removed(tmp_path, kind, sign):
    for path in write(tmp_path, offer_of(), kind):
        sign(path)
    signed = contents(tmp_path)
    revision = offer_of(names=(FIRST, SECOND))
    attempts = [(offer_of(), kind), (revision, "pdf"), (revision, "xlsx"), (None, "xlsx")]
    # A scan does not show that it has a form, and plain statements replace plain ones whoever made them.
    if sign is not scan:
        attempts.append((None, "pdf"))
    for offer, new_kind in attempts:
        with pytest.raises(InputError, match=rf"another program has made .* such as statement-E1\.{kind}"):
            write(tmp_path, offer, new_kind)
    assert contents(tmp_path) == signed


def test_a_changed_statement_with_no_form_is_replaced_only_by_another_with_none(tmp_path):
    first, _ = write(tmp_path, None)
    sign_at_the_end(first)
    with pytest.raises(InputError, match="may be signed option forms"):
        write(tmp_path, offer_of())
    write(tmp_path, None)
    assert b"A signature" not in first.read_bytes()


def test_replacing_forms_with_plain_statements_gets_a_warning(tmp_path):
    write(tmp_path, offer_of())
    (warning,) = statement_files(run_of(), tmp_path, "xlsx").warnings
    assert "held statements with option forms. Those that replace them have none." in warning
    assert statement_files(run_of(), tmp_path, "xlsx", offer_of(names=(FIRST, SECOND))).warnings == []


@pytest.mark.parametrize("kind", ["pdf", "xlsx"])
def test_the_earlier_form_of_a_member_who_is_left_out_does_not_stay_beside_a_revision(tmp_path, kind):
    write(tmp_path, offer_of())
    write(tmp_path, offer_of(), kind, [0])
    assert "statement-E2.pdf" in contents(tmp_path)
    with pytest.raises(InputError, match=r"members who now get no new one, such as statement-E2\.pdf"):
        write(tmp_path, offer_of(names=(FIRST, SECOND)), kind, [0])


def test_the_command_gives_the_forms_of_an_offer_and_then_of_its_revision(tmp_path, monkeypatch):
    def forms(rows, flags):
        cases.save_csv(tmp_path / "m.csv", rows)
        line = f"offer m.csv --statements forms --statement-format pdf {flags}"
        assert CliRunner().invoke(commands, line.split()).exit_code == 0
        return [reading.pages(path)[-1] for path in sorted((tmp_path / "forms").iterdir())]

    monkeypatch.chdir(tmp_path)
    rows = cases.table()
    first = forms(rows, "--budget 600000 --reply-by 2027-01-29 --set employer_name=Made-up -o first.xlsx")
    before = f"{cases.WITH_600_000[3]:,.2f}"
    assert not missing(first[3], f"as a lump sum {before}", "to Made-up by 29 January 2027")
    rows[4][1] += 1000
    revised = forms(rows, "--revise first.xlsx -o second.xlsx")
    assert not missing(revised[3], f"has changed from {before} to", "to Made-up by 29 January 2027")
    assert ["amounts are the same" in form for form in revised] == [member != 3 for member in range(8)]
