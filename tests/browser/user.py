"""Use the page as a person would: by the labels that they see."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from scripts.release.page import SOURCES

_AXE = SOURCES / "node_modules" / "axe-core" / "axe.min.js"
WINDOW = {"width": 1024, "height": 768}
_PATIENCE = 240_000  # In milliseconds. The machine may be busy with other tests.


@contextmanager
def chromium():
    program = os.environ.get("XLPENSION_CHROMIUM") or shutil.which("chromium")
    assert program, "Install Chromium, or name its program in XLPENSION_CHROMIUM."
    expect.set_options(timeout=_PATIENCE / 4)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


class User:
    """Has the page open, from file:// and with no network. `requests` and `errors` record what it does."""

    def __init__(self, browser, page_file, downloads, is_offline=True):
        self.downloads = Path(downloads)
        self.page = browser.new_context(viewport=WINDOW, offline=is_offline).new_page()
        self.page.set_default_timeout(_PATIENCE)
        self.address = Path(page_file).resolve().as_uri()
        self.requests = []
        self.errors = []
        self.page.context.on("request", lambda request: self.requests.append(request.url[:200]))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.goto(self.address, wait_until="commit")
        self.page.get_by_role("heading", name="Members").wait_for()

    def wait(self):
        """Wait until the engine has nothing more to do."""
        self.page.locator("progress").wait_for(state="detached")

    def go_to(self, step):
        self.page.get_by_role("navigation").get_by_role("button", name=step).click()

    def unfold(self, heading):
        self.page.locator("summary:visible", has_text=heading).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def button(self, label):
        return self.page.get_by_role("button", name=label, exact=True)

    def load(self, label, path):
        self.field(label).set_input_files(path)
        self.page.locator(".file:visible", has_text=Path(path).name).first.wait_for()
        self.wait()

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")
        self.wait()

    def choose(self, label, value):
        self.field(label).select_option(value)
        self.wait()

    def press(self, label):
        self.button(label).first.click()
        self.wait()

    def download(self, label):
        with self.page.expect_download() as coming:
            self.button(label).click()
            self.wait()
            assert "is ready" in self.message, self.message
        path = self.downloads / coming.value.suggested_filename
        coming.value.save_as(path)
        return path

    def check_the_look(self):
        """The step that is open must pass axe-core's checks of labels and contrast, and fit the window."""
        self.page.evaluate(_AXE.read_text(encoding="utf-8"))
        results = self.page.evaluate("axe.run({ preload: false })")
        faults = [(fault["id"], fault["nodes"][0]["html"]) for fault in results["violations"]]
        assert faults == []
        assert "color-contrast" in [check["id"] for check in results["passes"]]
        assert self.page.evaluate("document.documentElement.scrollWidth") <= WINDOW["width"]

    @property
    def figures(self):
        """The level, the total and the chance."""
        return self.page.locator(".headline .figure").all_inner_texts()

    @property
    def message(self):
        return self.page.get_by_role("status").inner_text()

    @property
    def text(self):
        return self.page.locator("main").inner_text()
