"""Keep a stray click.py or numpy.py beside a workbook from standing in for the real module.

Python looks in the working folder first under `python -m xlpension`, and in the server that an earlier
release's macro file starts. Importing this module stops that, and leaves any other program's path alone.
"""

import sys

# Python was told to run this module's name or code. In sys.argv, only "-m" or "-c" stands in its place.
_PROGRAM = sys.orig_argv[-len(sys.argv)] if 0 < len(sys.argv) <= len(sys.orig_argv) else ""
_IS_OUR_COMMAND = sys.argv[:1] == ["-m"] and _PROGRAM.removeprefix("-m") == "xlpension"
IS_XLWINGS_SERVER = sys.argv[:1] == ["-c"] and "xlwings.serve(" in _PROGRAM

if _IS_OUR_COMMAND and not sys.flags.safe_path:
    # The first entry is the working folder.
    del sys.path[0]
elif IS_XLWINGS_SERVER:
    # An empty entry stands for the working folder.
    sys.path[:] = filter(None, sys.path)
