"""The ribbon's New workbook and Check Excel buttons.

They take the same arguments as the jobs' buttons, though they read no workbook. They also answer in
the same way, with a message to show and a file to open, either of which may be empty.
"""

from functools import partial

from xlpension._base.errors import InputError, OutputError
from xlpension._base.saving import Writer
from xlpension._excel import onedrive
from xlpension._excel.bridge import xlwings
from xlpension._excel.windows import LONGEST_MESSAGE


@xlwings.func
def new_workbook(_snapshot: str, _name: str, chosen: str, _full_name: str = "") -> list[str]:
    """Write the first template at the place that the user chose, with macros if its name ends in .xlsm."""
    # These are slow to import, and the other buttons need not wait for them.
    from xlpension._set_up.catalogue import TEMPLATES
    from xlpension._set_up.macro_files import write_macro_workbook

    template = TEMPLATES[0]
    path, onedrive_note = onedrive.local_place(chosen, "workbook is")
    writers: dict[str, Writer] = {
        ".xlsx": template.write,
        ".xlsm": partial(write_macro_workbook, template.title, template.fill),
    }
    try:
        if path.suffix.lower() not in writers:
            raise InputError(f"{path}: end its name with .xlsm, or with .xlsx for one with no macros.")
        onedrive.save_new([(path, writers[path.suffix.lower()])], onedrive_note)
    except (InputError, OutputError) as error:
        return [f"No workbook was written. {error}", ""]
    return [onedrive_note, str(path)]


@xlwings.func
def check_excel(_snapshot: str, _name: str, _place: str, _full_name: str = "") -> list[str]:
    """Run the check. The message has its verdict, the problems that fit, and where the whole result is."""
    from xlpension._set_up.check import check_setup
    from xlpension._set_up.outcome import verdict

    outcomes = list(check_setup([], None))
    *findings, where_result_is = outcomes
    details = [f"Problem: {finding.text}" for finding in findings if finding.state == "PROBLEM"]
    details += [f"Not checked: {finding.text}" for finding in findings if finding.state == "not checked"]

    def message() -> str:
        return "\n\n".join([verdict(outcomes), *details, where_result_is.text])

    while details and len(message()) > LONGEST_MESSAGE:
        details.pop()
    return [message(), ""]
