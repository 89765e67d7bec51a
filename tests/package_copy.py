"""A copy of the package that a test can change as a contributor would, and then run."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import xlpension


class PackageCopy:
    def __init__(self, folder):
        self.folder = folder
        self.package = folder / "xlpension"
        shutil.copytree(Path(xlpension.__file__).parent, self.package)

    def insert(self, file, after, text):
        """Add `text` on the line after the one place where the file has `after`."""
        path = self.package / file
        source = path.read_text(encoding="utf-8")
        assert source.count(f"{after}\n") == 1, (
            f"{file} has changed. Find another place for this test's edit."
        )
        path.write_text(source.replace(f"{after}\n", f"{after}\n{text}\n"), encoding="utf-8")

    def python(self, *arguments):
        environment = os.environ | {"PYTHONPATH": str(self.folder), "PYTHONUTF8": "1"}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, encoding="utf-8"
        )

    def allocate(self, *arguments):
        """The summary of `xlpension allocate`."""
        done = self.python("-m", "xlpension", "allocate", *arguments, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)
