"""Call a COM object with the types that VBA would pass. It runs on Windows Python.

pywin32 sends every error value as "omitted", and no array that counts from 1, so the call is made by ctypes.
"""

import ctypes
import tempfile
from ctypes import byref, c_int, c_uint, c_ushort, c_void_p
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pythoncom
from win32com.client import VARIANT
from win32com.server import policy, util

ARRAY = pythoncom.VT_ARRAY | pythoncom.VT_VARIANT
_INVOKE = 6
_EXCEPTION_FIELDS, _DESCRIPTION = 8, 2

_converters, _oleaut32 = ctypes.PyDLL(pythoncom.__file__), ctypes.OleDLL("oleaut32")
_converters.PyCom_PyObjectFromVariant.restype = ctypes.py_object


class Variant(ctypes.Structure):
    _fields_ = (("kind", c_ushort), ("value", c_void_p), ("rest", c_void_p))

    @property
    def array(self):
        return SafeArray.from_address(self.value)


class SafeArray(ctypes.Structure):
    """`bounds` has a count and a first index for each dimension."""

    _fields_ = (
        ("dimensions", c_ushort),
        ("features", c_ushort),
        ("item_size", c_uint),
        ("locks", c_uint),
        ("items", ctypes.POINTER(Variant)),
        ("bounds", c_int * 2 * 2),
    )


class Parameters(ctypes.Structure):
    _fields_ = (
        ("last_first", ctypes.POINTER(Variant)),
        ("names", c_void_p),
        ("count", c_uint),
        ("named", c_uint),
    )


def invoke(server, method, module, name, arguments):
    """`arguments` go as one array, by reference. A dict among them becomes a range object."""
    given, result, fault = (Variant * 3)(), Variant(), (c_void_p * _EXCEPTION_FIELDS)()
    passed = _variant(VARIANT(ARRAY, [_typed(each) for each in arguments]))
    for each in passed.array.items[: len(arguments)]:
        _as_excel_gives(each)
    given[:] = (
        Variant(ARRAY | pythoncom.VT_BYREF, ctypes.addressof(passed) + Variant.value.offset),
        _variant(name),
        _variant(module),
    )
    member = _converters.PyCom_PyObjectFromVariant(byref(server)).GetIDsOfNames(method)
    call = ctypes.WINFUNCTYPE(c_int, c_int, c_void_p, c_uint, c_ushort, *[c_void_p] * 4)(_INVOKE, "Invoke")
    no_id, parameters = ctypes.create_string_buffer(16), Parameters(given, None, len(given), 0)
    status = call(
        c_void_p(server.value),
        member,
        no_id,
        0,
        pythoncom.DISPATCH_METHOD,
        byref(parameters),
        byref(result),
        fault,
        None,
    )
    _oleaut32.VariantClear(byref(passed))
    if status:
        raise OSError(ctypes.wstring_at(fault[_DESCRIPTION]) if fault[_DESCRIPTION] else status)
    if result.kind & pythoncom.VT_ARRAY:
        first_indexes = {first for _, first in result.array.bounds[: result.array.dimensions]}
        assert (result.kind, first_indexes) == (ARRAY, {0}), "support.bas needs Variants that count from 0"
    return _as_lists(_converters.PyCom_PyObjectFromVariant(byref(result)))


def _variant(value):
    made = Variant()
    _converters.PyCom_VariantFromPyObject(ctypes.py_object(value), byref(made))
    return made


def _as_excel_gives(variant):
    if variant.kind == pythoncom.VT_I4:
        variant.kind = pythoncom.VT_ERROR
    elif variant.kind == ARRAY:
        across, down = variant.array.bounds
        across[1] = down[1] = 1
        for cell in variant.array.items[: across[0] * down[0]]:
            _as_excel_gives(cell)


def _typed(value):
    """An int is left only for an error."""
    if isinstance(value, dict):
        return _range(value["rows"])
    if isinstance(value, list | tuple):
        return VARIANT(ARRAY, [[_typed(cell) for cell in row] for row in value])
    if isinstance(value, datetime):
        return value.replace(tzinfo=UTC)
    if type(value) is int and value > -2e9:
        return float(value)
    return VARIANT(pythoncom.VT_EMPTY, None) if value is None else value


def _as_lists(value):
    return [_as_lists(each) for each in value] if isinstance(value, tuple) else value


class _RangePolicy(policy.DesignatedWrapPolicy):
    """xlwings knows a range by its interface's id, which is from Excel's type library."""

    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, str(Path(tempfile.mkdtemp(), "range.tlb")))
    description = library.CreateTypeInfo("Range", pythoncom.TKIND_DISPATCH)
    description.SetGuid("{00020846-0000-0000-C000-000000000046}")
    description.LayOut()

    def _GetTypeInfoCount_(self):
        return 1

    def _GetTypeInfo_(self, index, locale):
        return 0, self.description.QueryInterface(pythoncom.IID_ITypeInfo)


def _object(wrapping=None, **properties):
    holder = SimpleNamespace(_public_methods_=[], _public_attrs_=list(properties), **properties)
    return util.wrap(holder, usePolicy=wrapping)


def _range(rows):
    """As much of one as xlwings reads. Its errors go as ints, which is what pywin32 makes of them anyway."""
    return _object(
        _RangePolicy,
        Value=_typed(rows[0][0] if len(rows) == len(rows[0]) == 1 else rows),
        Row=1,
        Column=1,
        Rows=_object(Count=len(rows)),
        Columns=_object(Count=len(rows[0])),
        Worksheet=_object(Parent=_object(Application=_object(Hwnd=0))),
    )
