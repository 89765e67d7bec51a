"""Run all of a built file's VBA, xlwings' too, in pyOpenVBA's interpreter and its model of Excel.

What the VBA asks of the system goes to `windows`, which is the stand-in or Wine.
"""

import re
import shutil
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from oletools.olevba import VBA_Parser
from openpyxl.utils import get_column_letter
from pyopenvba.apps import excel as model
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    Interpreter,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    VBAObject,
    VBARuntimeError,
    member,
    method,
    setter,
)

from tests import cases
from tests.excel import com

# The interpreter cannot compare "False" with True, or read a comment after #Const or #If. Nor can it call a
# DLL, delete a file or raise an event.
_EDITS = {
    r'(GetConfig\("SHOW CONSOLE", False\)) = True': r"CBool(\1)",
    r"(#(?:Const|If) .*?) '.*": r"\1",
    r".*\bDeclare .*": "",
    r"\bKill ": "System.Delete ",
    r"Private (Sub Workbook_Open)": r"\1",
}
_SYSTEM_CALLS = """
Function Environ(name): Environ = System.Variable(name): End Function
Function GetAttr(path): GetAttr = System.Attributes(path): End Function
Function LoadLibrary(path): LoadLibrary = System.Load(path): End Function
Function XLPyDLLActivateAuto(result, command, mode)
    result = System.Activate(command)
    If result = "" Then Set result = System.Server Else XLPyDLLActivateAuto = 1
End Function
"""
YES, NO, CANCEL = (VBAInt(button, "Integer") for button in (6, 7, 2))
# The style of a message box that has those three buttons and a question mark.
_QUESTION = 3 + 32


def macros(path):
    """Each module's source, as oletools reads it."""
    parser = VBA_Parser(str(path))
    try:
        return {name.partition(".")[0]: source for _, _, name, source in parser.extract_macros()}
    finally:
        parser.close()


class KeepingErr(Interpreter):
    """pyOpenVBA clears Err on entering a procedure, and Excel does not."""

    def call(self, *arguments, **options):
        self._err_on_entry = dict(vars(self.err))
        return super().call(*arguments, **options)

    def _run_body(self, frame):
        vars(self.err).update(self._err_on_entry)
        super()._run_body(frame)


class Excel:
    """`modules` replaces some of the file's."""

    def __init__(self, path, windows, **modules):
        app = model.ExcelApplication.open(path, with_vba=False)
        self.application, self.this, self.windows = app.application, app.workbook, windows
        self.application.__class__, self.this.__class__ = _Application, _Workbook
        self.application._this_workbook, self.application.described = self.this, {}
        self.this.full_name, self.this.is_add_in = windows.path(path), path.suffix == ".xlam"
        self.python = app.sheet("xlwings.conf").sheet.Range("B1")
        self.python.vba_set("Value", self.python.Value().replace("/", "\\"))
        self.sheet, self._next_column = app.add_workbook().active_sheet, 100

        self.system, host = _System(windows, self.application), app.interpreter.host
        known = host.global_object
        host.global_object = lambda name: self.system if name == "system" else known(name)
        host.create = lambda name: {"WScript.Shell": self.system}[name]
        self.vba = KeepingErr(host)
        self.application.answers = self.vba.answers
        self.vba.add_module(_SYSTEM_CALLS, name="system_calls")
        for name, source in (macros(path) | modules).items():
            for theirs, readable in _EDITS.items():
                source = re.sub(theirs, readable, source)
            # Only a Mac uses the class Dictionary.
            if name != "Dictionary":
                self.vba.add_module(source, name=name)

    def cells(self, rows, number_format=None):
        """Put values in empty columns, and give their range."""
        left, self._next_column = self._next_column, self._next_column + len(rows[0])
        block = self.sheet.Range(
            f"{get_column_letter(left)}1:{get_column_letter(self._next_column - 1)}{len(rows)}"
        )
        # The model cuts a range off at the last cell in use.
        self.sheet.Cells(len(rows), self._next_column + 100).vba_set("Value", "end")
        block.vba_set("Value", _to_vba(rows))
        if number_format:
            block.vba_set("NumberFormat", number_format)
        return block

    def enter(self, row, column, function, *arguments):
        """Call a function from a cell, spill its result, and give that as rows."""
        self.application.caller = self.sheet.Cells(row, column)
        given = [
            self.cells(argument.rows) if isinstance(argument, com.Range) else _to_vba(argument)
            for argument in arguments
        ]
        result = self.vba.run(function, given)
        rows = _rows(result) if isinstance(result, VBAArray) else [[result]]
        self.application.caller.Resize(len(rows), len(rows[0])).vba_set("Value", _to_vba(rows))
        return rows

    def reason(self, row, column):
        return self.vba.run("ERROR_REASON", [self.sheet.Cells(row, column)])

    def press(self, button, workbook=None, save_as=False):
        """Press a button with that file active, and give the messages shown."""
        book = self.application.active_book = workbook and _Workbook(self.application, workbook.name)
        if book:
            book.windows, book.file = self.windows, workbook
            book.add_sheet("Sheet1")
        return self.press_again(button, save_as)

    def open(self, path):
        """Make the file the active workbook, with its sheets in the model."""
        book = self.application.workbooks_.Open(str(path))
        book.__class__, book.windows, book.file = _Workbook, self.windows, path
        return book

    def press_again(self, button, save_as=False):
        """The same, with whichever workbook is active. `save_as` also answers the folder picker."""
        self.application.save_as, self.application.windows = save_as, self.windows
        self.vba.dialogs.clear()
        self.vba.run(button, [self.application])
        return [text for _, text, _, _ in self.vba.dialogs]

    def press_and_answer(self, button, workbook, *answers):
        """Press a button, give its dialogs these answers in turn, and give what it then says, if anything."""
        self.vba.answers[:] = answers
        self.press(button, workbook)
        return "\n".join(text for _, text, _, style in self.vba.dialogs if style != _QUESTION)

    @property
    def opened(self):
        return self.application.opened


class _Application(model.Application):
    """The members that the model lacks."""

    vba_type_name, caller, opened, to_open = "Application", VBAErrorValue(2023), (), False

    @member
    def Caller(self):
        return self.caller

    @member
    def PathSeparator(self):
        return "\\"

    @member
    def Workbooks(self):
        return self

    @method
    def Open(self, path):
        path = self.windows.native(path)
        # Only Calculate's own file is read. Any other is just listed.
        if re.fullmatch(r"xlpension-\d+\.xlsx", path.name):
            return self.workbooks_.Open(str(path))
        if path.name in (book.name for book in self.opened):
            raise VBARuntimeError(1004, "Excel can't open two workbooks with the same name at the same time.")
        self.opened = [*self.opened, path]
        return EMPTY

    @method
    def FileDialog(self, kind):
        assert kind == 4, "msoFileDialogFolderPicker"
        return _FolderPicker(self.GetSaveAsFilename("", ""))

    @method
    def GetSaveAsFilename(self, InitialFilename, FileFilter, FilterIndex=1, Title=""):
        self.suggested = InitialFilename
        return self._answer(self.save_as)

    @method
    def GetOpenFilename(self, FileFilter, FilterIndex, Title, ButtonText=MISSING, MultiSelect=False):
        chosen = self._answer(self.to_open)
        if chosen and MultiSelect is True:
            return VBAArray([(1, len(chosen))], items=[self.windows.path(path) for path in chosen])
        return chosen

    @method
    def InputBox(self, Prompt, Title, Type):
        assert Type == 2, "text"
        assert len(Prompt) <= 255
        return self._answer(False)

    def _answer(self, otherwise):
        """The next of the answers that were lined up, if any is left. False is Cancel."""
        answer = self.answers.pop(0) if self.answers else otherwise
        return self.windows.path(answer) if isinstance(answer, Path) else answer

    def vba_iterate(self):
        return self.workbooks_.vba_iterate()

    @method
    def MacroOptions(self, Macro, Description, Category, ArgumentDescriptions):
        if self.ThisWorkbook().is_add_in:
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
        self.described[Macro] = (Description, Category, ArgumentDescriptions.elements())


class _FolderPicker(VBAObject):
    def __init__(self, chosen):
        self.chosen = chosen

    @setter("Title")
    def _set_title(self, value):
        pass

    @member
    def Title(self):
        return ""

    @method
    def Show(self):
        return -1 if self.chosen else 0

    @method
    def SelectedItems(self, index):
        return [self.chosen][index - 1]


class _Workbook(model.Workbook):
    vba_type_name = "Workbook"

    @member
    def FullName(self):
        return self.full_name if hasattr(self, "full_name") else self.windows.path(self.file)

    @member
    def IsAddin(self):
        return self.is_add_in

    @setter("IsAddin")
    def _set_is_add_in(self, value):
        self.is_add_in, self.saved = value, False

    @method
    def SaveCopyAs(self, path):
        try:
            shutil.copy(self.file, self.windows.native(path))
        except OSError:
            raise VBARuntimeError(1004, "Microsoft Excel cannot access the file.") from None


def save_values(book):
    """Write the model's sheets over the book's file. The model cannot save one from another book."""
    saved = cases.workbook(**{sheet.name: [] for sheet in book.sheets_})
    for sheet in book.sheets_:
        for place, cell in sheet.cells_.items():
            assert not cell.formula
            if isinstance(saved[sheet.name].cell(*place, _to_com(cell.value)).value, str):
                saved[sheet.name].cell(*place).data_type = "s"
    saved.save(book.file)


class _System(VBAObject):
    """Windows, WScript.Shell and xlwings' server, as the VBA sees them."""

    def __init__(self, windows, application):
        self.windows, self.application = windows, application

    @method
    def Variable(self, name):
        return self.windows.environ(name)

    @method
    def ExpandEnvironmentStrings(self, text):
        return self.windows.expand(text)

    @method
    def Attributes(self, path):
        if (attributes := self.windows.attributes(path)) is None:
            raise VBARuntimeError(53, "File not found")
        return attributes

    @method
    def Delete(self, path):
        self.Attributes(path)
        self.windows.native(path).unlink()

    @method
    def Load(self, path):
        return int(self.windows.load_library(path))

    @method
    def Activate(self, command):
        return self.windows.activate(command) or ""

    @member
    def Server(self):
        return self

    @method
    def CallUDF(self, module, name, arguments):
        self.had_alerts = self.application.display_alerts
        try:
            return _to_vba(
                self.windows.call_udf(module, name, [_to_com(argument) for argument in arguments.elements()])
            )
        except Exception as error:
            raise VBARuntimeError(440, str(error)) from None


def _rows(array):
    if array.dimensions == 1:
        return [array.elements()]
    (first, last), by_column = array.bounds[0], array.elements()
    return [by_column[start :: last - first + 1] for start in range(last - first + 1)]


def _to_vba(value):
    if isinstance(value, list) and isinstance(value[0], list):
        by_column = [_to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)
    if isinstance(value, list):
        return VBAArray([(0, len(value) - 1)], items=[_to_vba(cell) for cell in value])
    if isinstance(value, datetime):
        return VBADate.from_datetime(value)
    if type(value := com.as_excel_holds(value)) is int:
        return MISSING if value == com.OMITTED else VBAErrorValue(value - com.ERROR_BASE)
    return EMPTY if value is None else value


def _to_com(value):
    if isinstance(value, VBAArray):
        return [[_to_com(cell) for cell in row] for row in _rows(value)]
    if isinstance(value, VBAErrorValue):
        return com.ERROR_BASE + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, Decimal):
        return Decimal(value)
    return com.OMITTED if value is MISSING else None if value is EMPTY else value
