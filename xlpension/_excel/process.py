"""The Windows process of an Excel that we started. pywin32 is imported on use, since only Windows has it."""

_MAIN_WINDOW_CLASS = "XLMAIN"


def running_processes() -> set[int]:
    """The number of every process that is running now."""
    import win32process

    return set(win32process.EnumProcesses())


class ExcelProcess:
    """An Excel's process. It holds a handle, so that Windows cannot give its number to another meanwhile."""

    def __init__(self, number: int) -> None:
        import win32api
        import win32con

        self._number = number
        self._handle = win32api.OpenProcess(win32con.PROCESS_TERMINATE | win32con.SYNCHRONIZE, False, number)

    def end_unless_shown(self, after_seconds: float = 0) -> None:
        """Give the process so many seconds to end by itself, and then end it, unless its window shows.

        Our Excel is hidden. If its window shows, the user has opened a workbook in it, and it is theirs.
        """
        import win32api
        import win32event

        waited = win32event.WaitForSingleObject(self._handle, round(after_seconds * 1000))
        if waited == win32event.WAIT_TIMEOUT and not self._is_shown():
            win32api.TerminateProcess(self._handle, 1)

    def _is_shown(self) -> bool:
        import win32gui
        import win32process

        windows: list[int] = []
        win32gui.EnumWindows(lambda window, _: windows.append(window), None)
        return any(
            win32gui.IsWindowVisible(window)
            and win32process.GetWindowThreadProcessId(window)[1] == self._number
            and win32gui.GetClassName(window) == _MAIN_WINDOW_CLASS
            for window in windows
        )
