"""The tutorial's made-up payroll, as it is and in an untidy workbook."""

import csv
from datetime import datetime

from tests import cases

PAYROLL = cases.ROOT / "docs" / "made-up-payroll.csv"
# Few markets are simulated, to save time.
ZA = {"basis": "za-2027", "transfer_date": "2027-03-01", "paths": "200"}
ZA_FLAGS = [flag for name, value in ZA.items() for flag in ("--set", f"{name}={value}")]


def payroll_rows():
    """The title, the headings and then the members."""
    return list(csv.reader(PAYROLL.read_text(encoding="utf-8").splitlines()))


def edited_payroll(path, *replacements):
    text = PAYROLL.read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    return path


def untidy_workbook(path):
    """It has an error cell, a hidden row, a code of its own, two columns headed alike, and a scenario."""
    title, headings, *members = payroll_rows()
    rows = [title, [*headings, "Note", "Note"]]
    for *texts, born, joined, salary, transfer_value, status, fte in members:
        dates = [datetime.strptime(day, "%d/%m/%Y") for day in (born, joined)]
        rows.append([*texts, *dates, int(salary), int(transfer_value), status, float(fte), "=x", "y"])
    assumptions = [["Name", "Value", "Gloomy"], *ZA.items(), ["fund_return", 0.09, 0.07]]
    book = cases.workbook(Staff=rows, Assumptions=assumptions, Letter=[["Dear members"]])
    staff = book["Staff"]
    for (cell,) in staff["K3:K14"]:
        cell.data_type = "s"
    staff["G4"] = "#REF!"
    staff["I5"] = "Z9"
    staff.row_dimensions[6].hidden = True
    book.save(path)
    return path


def answer_everything(visit):
    """Settle all that is open in the untidy workbook, but for the hidden row and the last column."""
    visit.type("Answer for 00102 G4", "540000")
    visit.type("Meaning of Z9 under Status", "active")
    visit.type("Use column K Note as", "ignore")
    visit.type("Sheet of the members", "Staff")
    visit.press("Right", about="00109")
