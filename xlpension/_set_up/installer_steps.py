"""What the Windows installer and uninstaller leave to Python. scripts/release/windows/steps.nsh runs this."""

import compileall
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from xlpension._base.errors import InputError, OutputError
from xlpension._base.saving import Writer
from xlpension._set_up import add_in, workbook_folder
from xlpension._set_up.macro_files import read_binding
from xlpension._set_up.new import macro_editions

# xlpension imports these libraries only when it needs them.
_LOADED_ON_USE = ("python_calamine", "scipy.interpolate", "scipy.optimize", "scipy.special", "typst")


def install(folder: Path, listing: Path, shipped: Path) -> str:
    """Install the add-in and fill the user's folder of workbooks. The result is any message for the user.

    `listing` is the list of the workbooks that we wrote, and `shipped` is the folder of those to copy.
    """
    # The Python that Excel starts saves no compiled code, so it is compiled here. Importing the libraries
    # also shows, while the installer can still say so, whether the computer blocks one.
    for name in _LOADED_ON_USE:
        import_module(name)
    compileall.compile_dir(Path(__file__).parents[1], quiet=2)
    add_in.install(None)
    copies: dict[str, Writer] = {path.name: partial(_copy, path) for path in sorted(shipped.iterdir())}
    renamed = workbook_folder.fill(folder, listing, copies | macro_editions())
    if renamed:
        return f"Workbooks that you had changed are kept. The new ones have names like {renamed[0].name}."
    return ""


def uninstall(folder: Path, listing: Path) -> str:
    """Remove our add-in and the workbooks that are unchanged. The result is any message for the user."""
    path = add_in.add_in_path(None)
    binding = read_binding(path) if path else None
    # The user may since have installed the add-in from a Python of their own.
    if binding and Path(binding.python) == Path(sys.executable):
        add_in.uninstall(None)
    workbook_folder.clear(folder, listing)
    return f"Your own files in {folder} are kept." if folder.exists() else ""


def _copy(source: Path, stream: BinaryIO) -> None:
    stream.write(source.read_bytes())


def main(arguments: Sequence[str]) -> int:
    """Run the step that the first argument names, on the paths that follow, and return the exit status."""
    step, *paths = arguments
    status = 1
    try:
        message = install(*map(Path, paths)) if step == "install" else uninstall(*map(Path, paths))
        status = 0
    except (InputError, OutputError) as error:
        message = str(error)
    except Exception as error:  # The installer has room for a sentence, and not for a traceback.
        message = f"Python failed ({error!r}). Ask whoever manages this computer to mend that."
    # The installer reads UTF-16, in which a path keeps all its letters.
    sys.stdout.buffer.write(message.encode("utf-16-le"))
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
