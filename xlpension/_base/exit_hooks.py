"""Keep xlwings' exit hooks from reaching an Excel that the user has open.

Importing xlwings registers one. On Windows it kills every Excel in which it finds no workbook's window, such
as one that shows only a file in Protected View. On a Mac it runs a macro named CleanUp in every Excel.
"""

import atexit
import sys

from xlpension._base.search_path import IS_XLWINGS_SERVER


def remove_xlwings_exit_hooks() -> None:
    """Unregister the hook for Windows or for a Mac, if xlwings has been imported. This imports nothing."""
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if hook := getattr(sys.modules.get(name), "cleanup", None):
            atexit.unregister(hook)


# An earlier release's macro file starts a server that has imported xlwings before it calls us. This is done
# on import, ahead of anything that could fail.
if IS_XLWINGS_SERVER:
    remove_xlwings_exit_hooks()
