"""Runs on Windows Python, in the place of Excel's process. It loads xlwings' DLL and calls the server.

It answers pickled requests from wine.py, and imports nothing of the project's.
"""

import ctypes
import os
import pickle
import sys
import traceback
from pathlib import Path

import win32file
from automation import Variant, invoke
from win32com.client import Dispatch

kernel32 = ctypes.WinDLL("kernel32")
kernel32.LoadLibraryA.restype = ctypes.c_void_p


class Process:
    def __init__(self):
        self.shell, self.held = Dispatch("WScript.Shell"), []

    def environ(self, name):
        return os.environ.get(name, "")

    def set_environ(self, name, value):
        os.environ[name] = value

    def expand(self, text):
        # Wine 8 counts the text's end mark as a letter.
        return self.shell.ExpandEnvironmentStrings(text).removesuffix("\0")

    def attributes(self, path):
        found = kernel32.GetFileAttributesW(path)
        return None if found == -1 else found

    def load_library(self, path):
        # A Declare in VBA passes text in the system's code page.
        if handle := kernel32.LoadLibraryA(path.encode("mbcs", "replace")):
            self.dll = ctypes.WinDLL(Path(path).name, handle=handle)
        return bool(handle)

    def activate(self, command):
        """Gives the DLL's message if it fails."""
        result = Variant()
        if self.dll.XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs", "replace"), 1):
            return ctypes.wstring_at(result.value)
        self.server = result
        return None

    def call_udf(self, module, name, arguments):
        return invoke(self.server, "CallUDF", module, name, arguments)

    def hold(self, path, lets_others_read):
        sharing = win32file.FILE_SHARE_READ * lets_others_read
        access = win32file.GENERIC_READ | win32file.GENERIC_WRITE
        self.held.append(win32file.CreateFile(path, access, sharing, None, win32file.OPEN_EXISTING, 0, None))

    def let_go(self):
        while self.held:
            self.held.pop().Close()


def serve():
    # The server inherits the standard streams, and prints on starting.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    os.chdir(sys.argv[1])
    process = Process()
    while requests.peek():
        name, arguments = pickle.load(requests)
        try:
            answer = getattr(process, name)(*arguments)
        except Exception as error:
            answer = OSError(str(error) if type(error) is OSError else traceback.format_exc())
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    serve()
