"""Pin the newest parts that pyproject.toml allows."""

import json
import tempfile
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts.release import page_parts, windows_parts
from scripts.release.parts import Part, metadata_of, write_pins
from scripts.release.tools import ROOT, require


@dataclass(frozen=True)
class _System:
    """Where a download runs. `markers` describes it in the terms of a requirement's marker."""

    python_version: str
    markers: Mapping[str, str]
    download_wheels: Callable[..., None]

    def needs(self, lines: Iterable[str]) -> list[Requirement]:
        """The requirements among these that apply there. pip would judge by the system that it runs on."""
        markers = {
            **self.markers,
            "python_version": self.python_version,
            "python_full_version": f"{self.python_version}.0",
            "extra": "",
        }
        requirements = map(Requirement, lines)
        return [need for need in requirements if need.marker is None or need.marker.evaluate(markers)]


_WINDOWS = _System(
    windows_parts.PYTHON_VERSION,
    {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "platform_release": "10",
    },
    windows_parts.download_wheels,
)
_BROWSER = _System(
    page_parts.PYTHON_VERSION,
    {
        "os_name": "posix",
        "sys_platform": "emscripten",
        "platform_system": "Emscripten",
        "platform_machine": "wasm32",
    },
    page_parts.download_wheels,
)


def renew_windows_pins() -> Path:
    """Rewrite the installer's file of pins, and return its path."""
    require("micromamba")
    # distlib has the launcher that the commands are made from.
    requirements = [*windows_requirements(), Requirement("distlib")]
    with tempfile.TemporaryDirectory() as scratch:
        parts = _newest_packages(Path(scratch)) + _newest_wheels(requirements, _WINDOWS, Path(scratch))
    write_pins(windows_parts.PINS, parts)
    return windows_parts.PINS


def renew_page_pins() -> Path:
    """Rewrite the page's file of pins, and return its path."""
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        page_parts.download_from_npm(scratch, f"pyodide@{page_parts.PYODIDE_SERIES}")
        (pyodide,) = scratch.iterdir()
        parts = [Part.of(pyodide), *_newest_wheels(page_requirements(), _BROWSER, scratch)]
    write_pins(page_parts.PINS, parts)
    return page_parts.PINS


def windows_requirements() -> list[Requirement]:
    """What xlpension needs on 64-bit Windows."""
    return _WINDOWS.needs(_own_dependencies())


def page_requirements() -> list[Requirement]:
    """What the page's jobs need in a browser."""
    return [need for need in _BROWSER.needs(_own_dependencies()) if need.name in page_parts.REQUIREMENTS]


def _own_dependencies() -> list[str]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]


def _newest_packages(scratch: Path) -> list[Part]:
    """Python and the libraries that it needs, as micromamba would install them from conda-forge."""
    request = f"python={windows_parts.PYTHON_VERSION}"
    plan = json.loads(windows_parts.ask_conda_forge(scratch, "--dry-run", "--json", request))
    return [
        Part(package["fn"], package["sha256"])
        for package in plan["actions"]["LINK"]
        if package["name"] in ("python", *windows_parts.LIBRARIES)
    ]


def _newest_wheels(wanted: Iterable[Requirement], system: _System, scratch: Path) -> list[Part]:
    """The wheels that are wanted, and those that they need on that system.

    pip is asked again until it has been told of all that each wheel needs there.
    """
    requirements = set(wanted)
    while True:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        system.download_wheels(folder, *(f"{need.name}{need.specifier}" for need in requirements))
        names = {canonicalize_name(need.name) for need in requirements}
        # pip also downloads what the wheels need on this system, which that one may not.
        wheels = [path for path in folder.iterdir() if canonicalize_name(path.name.split("-")[0]) in names]
        lines = [line for wheel in wheels for line in metadata_of(wheel).get_all("Requires-Dist", [])]
        their_requirements = set(system.needs(lines))
        if their_requirements <= requirements:
            return [Part.of(wheel) for wheel in wheels]
        requirements |= their_requirements
