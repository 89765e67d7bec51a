"""What Windows can say about Excel, Defender and OneDrive. Elsewhere each answer is "nothing"."""

import re
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

# A VBA message box cuts its text at about 1,024 characters.
LONGEST_MESSAGE = 1000
_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_ONEDRIVE = r"Software\SyncEngines\Providers\OneDrive"
# These are the Trust Center's levels "only signed macros" and "no macros, and no notice".
_BLOCKING_LEVELS = (3, 4)
_DEFENDER_POLICY = r"SOFTWARE\Policies\Microsoft\Windows Defender"
_DEFENDER_OWN = r"SOFTWARE\Microsoft\Windows Defender"
_DEFENDER_RULES = r"Windows Defender Exploit Guard\ASR\Rules"
# These are Block, and Warn, which blocks until the user lets the program through. The rest are off or audit.
_ENFORCING_STATES = ("1", "6")
_FROM_THE_INTERNET = re.compile(rb"ZoneId=[34]")


def is_windows() -> bool:
    return sys.platform == "win32"


def is_python_for_x64() -> bool:
    return sysconfig.get_platform() == "win-amd64"


def has_excel() -> bool:
    return _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None


def blocks_unsigned_macros() -> bool:
    # An administrator's policy overrides the user's own choice.
    policy = _registry("HKEY_CURRENT_USER", rf"Software\Policies\{_SECURITY}", "VBAWarnings")
    users_choice = _registry("HKEY_CURRENT_USER", rf"Software\{_SECURITY}", "VBAWarnings")
    level = policy or users_choice
    return level in _BLOCKING_LEVELS


def defender_enforces(rule_id: str) -> bool:
    """Whether one of Defender's attack surface reduction rules is on, as far as this user may read.

    A rule that is on may still have exclusions.
    """
    by_group_policy = _registry("HKEY_LOCAL_MACHINE", rf"{_DEFENDER_POLICY}\{_DEFENDER_RULES}", rule_id)
    policies = [state for state in (by_group_policy, _state_from_intune(rule_id)) if state is not None]
    # A policy overrides what was set on the computer itself.
    if policies:
        return any(str(state) in _ENFORCING_STATES for state in policies)
    by_powershell = _registry("HKEY_LOCAL_MACHINE", rf"{_DEFENDER_OWN}\{_DEFENDER_RULES}", rule_id)
    return str(by_powershell) in _ENFORCING_STATES


def _state_from_intune(rule_id: str) -> str | None:
    # Intune keeps all its rules in one value, as id=state|id=state.
    listed = _registry("HKEY_LOCAL_MACHINE", rf"{_DEFENDER_POLICY}\Policy Manager", "ASRRules")
    match = re.search(rf"{rule_id}=(\d+)", str(listed), re.IGNORECASE)
    return match[1] if match else None


def came_from_the_internet(path: Path) -> bool:
    """Whether the file has the mark that Windows puts on a download."""
    try:
        return bool(_FROM_THE_INTERNET.search(Path(f"{path}:Zone.Identifier").read_bytes()))
    except OSError:
        return False


def fits_code_page(text: str) -> bool:
    """Whether VBA can hand this text to a DLL. It uses the system's code page, and loses any other letter."""
    return not is_windows() or text.encode("mbcs", "replace").decode("mbcs") == text


def synced_folders() -> dict[str, str]:
    """The folder on this computer for each web address that OneDrive syncs."""
    folders = {}
    for key in _keys_under(_ONEDRIVE):
        # FullRemotePath is there when only part of a library is synced.
        part = _registry("HKEY_CURRENT_USER", key, "FullRemotePath")
        library = _registry("HKEY_CURRENT_USER", key, "UrlNamespace")
        folder = _registry("HKEY_CURRENT_USER", key, "MountPoint")
        address = part or library
        if folder and address:
            folders[str(address)] = str(folder)
    return folders


def _keys_under(key: str) -> list[str]:
    """The full name of each key directly under this one, in the user's own part of the registry."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            key_count, _, _ = winreg.QueryInfoKey(opened)
            return [rf"{key}\{winreg.EnumKey(opened, index)}" for index in range(key_count)]
    return []


def _registry(hive: str, key: str, name: str) -> object:
    """A value from the registry, or None if it cannot be read. `hive` is the name of a root in winreg."""
    if sys.platform != "win32":
        return None
    import winreg

    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            value, _ = winreg.QueryValueEx(opened, name)
            return value
    except OSError:
        return None
