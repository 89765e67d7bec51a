"""What Windows can say about Excel and OneDrive. Elsewhere each answer is "nothing"."""

import re
import sys
from contextlib import suppress
from pathlib import Path

_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_ONEDRIVE = r"Software\SyncEngines\Providers\OneDrive"
# The Trust Center's "only signed macros" and "no macros, and no notice".
_BLOCKING_LEVELS = (3, 4)
_FROM_THE_INTERNET = re.compile(rb"ZoneId=[34]")


def is_windows() -> bool:
    return sys.platform == "win32"


def has_excel() -> bool:
    return _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None


def blocks_unsigned_macros() -> bool:
    # An administrator's policy overrides the user's own choice.
    policy = _registry("HKEY_CURRENT_USER", rf"Software\Policies\{_SECURITY}", "VBAWarnings")
    own = _registry("HKEY_CURRENT_USER", rf"Software\{_SECURITY}", "VBAWarnings")
    return (policy or own) in _BLOCKING_LEVELS


def came_from_the_internet(path: Path) -> bool:
    try:
        return bool(_FROM_THE_INTERNET.search(Path(f"{path}:Zone.Identifier").read_bytes()))
    except OSError:
        return False


def fits_code_page(text: str) -> bool:
    """VBA hands text to a DLL in the system's code page, where any other letter is lost."""
    return not is_windows() or text.encode("mbcs", "replace").decode("mbcs") == text


def synced_folders() -> dict[str, str]:
    """The folder on this computer for each web address that OneDrive syncs."""
    folders = {}
    for key in _keys_under(_ONEDRIVE):
        # The first is there when only part of a library is synced.
        part, library, folder = (
            _registry("HKEY_CURRENT_USER", key, name)
            for name in ("FullRemotePath", "UrlNamespace", "MountPoint")
        )
        if folder and (part or library):
            folders[str(part or library)] = str(folder)
    return folders


def _keys_under(key: str) -> list[str]:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return [rf"{key}\{winreg.EnumKey(opened, at)}" for at in range(winreg.QueryInfoKey(opened)[0])]
    return []


def _registry(hive: str, key: str, name: str) -> object:
    if sys.platform != "win32":
        return None
    import winreg

    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None
