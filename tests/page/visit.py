"""Use the page's engine without a browser. This keeps the work and sends it, as the page's own code does."""

import json
import shutil
from itertools import count
from pathlib import Path

from click.testing import CliRunner

from xlpension._cli import commands
from xlpension._page.session import Session


def command(*arguments):
    result = CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def csv_by_command(members, *flags):
    return command("allocate", members, *flags, "--csv", "-").stdout_bytes


def blocks_in(part):
    """Every block in a part of a view, however deep."""
    if isinstance(part, dict):
        if "kind" in part:
            yield part
        part = list(part.values())
    if isinstance(part, list):
        for item in part:
            yield from blocks_in(item)


def words_in(part):
    """All that a user could read in a part of a view."""
    if isinstance(part, dict):
        return words_in([value for name, value in part.items() if name not in ("kind", "key", "entries")])
    if isinstance(part, list):
        return "\n".join(map(words_in, part))
    return part if isinstance(part, str) else ""


class Visit:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.entries = {}
        self.files = {}
        self.view = {"steps": {}}
        self.message = None
        self._numbers = count(1)
        self.restart()

    def restart(self):
        self._session = Session(lambda label, share: None, load_typst=lambda: None)
        self.ask()

    def ask(self, action=""):
        """The path of any file that the action gives."""
        request = {"entries": self.entries, "files": self.files, "action": action}
        reply = json.loads(self._session.answer(json.dumps(request)))
        self.view = reply["view"] | {"steps": self.view["steps"] | reply["view"]["steps"]}
        self._merge(reply["entries"])
        message = reply["message"]
        path = None
        if file := reply["file"]:
            path = self._new_path(file["name"])
            shutil.move(file["path"], path)
            Path(file["path"]).parent.rmdir()
            if file["slot"]:
                self.load(file["slot"], path)
        if not self.view["is_finished"]:
            self.ask("finish")
        self.message = message
        return path

    def load(self, slot, *paths):
        self.files[slot] = [str(shutil.copy(path, self._new_path(Path(path).name))) for path in paths]
        self.ask()

    def set(self, **settings):
        self._merge({f"setting:{name}": text for name, text in settings.items()})
        self.ask()

    def type(self, label, text, step=None):
        field = self.field(label, step)
        assert not field["options"] or text in [option["value"] for option in field["options"]]
        self._merge({field["key"]: text})
        self.ask()

    def press(self, label, about=""):
        buttons = [block for block in self.blocks("Button", "Shortcut") if block["label"] == label]
        button = next(button for button in buttons if about in button.get("about", ""))
        if button["kind"] == "Button":
            assert button["is_available"]
            return self.ask(button["action"])
        self._merge(button["entries"])
        return self.ask()

    def download(self, label):
        path = self.press(label)
        assert path, self.message
        return path

    def save(self):
        path = self.ask("save")
        assert path, self.message
        return path

    def blocks(self, *kinds, step=None):
        part = self.view["steps"][step] if step else self.view
        return [block for block in blocks_in(part) if block["kind"] in kinds]

    def field(self, label, step=None):
        return next(field for field in self.blocks("Field", step=step) if field["label"] == label)

    def lines(self, caption):
        """A table of labels and their texts."""
        (listing,) = (block for block in self.blocks("Listing") if block["caption"] == caption)
        return dict(row["cells"] for row in listing["rows"])

    def text(self, step=None):
        return words_in(self.view["steps"][step] if step else self.view)

    def status(self, step):
        return self.view["steps"][step]["status"]

    @property
    def figures(self):
        return [tile["figure"] for tile in self.view["headline"]]

    @property
    def notices(self):
        return words_in(self.view["notices"])

    @property
    def csv(self):
        return self.download("Top-ups as CSV").read_bytes()

    def _merge(self, changes):
        self.entries = {key: text for key, text in (self.entries | changes).items() if text is not None}

    def _new_path(self, name):
        folder = self.folder / str(next(self._numbers))
        folder.mkdir(parents=True)
        return folder / name
