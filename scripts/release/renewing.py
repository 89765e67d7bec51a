"""Pin the newest parts that pyproject.toml allows."""

import json
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts.release import windows_parts
from scripts.release.parts import Part, write_pins
from scripts.release.tools import ROOT, require

# pip judges a requirement's marker by the system that it runs on, so they are judged here instead.
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "platform_release": "10",
    "python_version": windows_parts.PYTHON_VERSION,
    "python_full_version": f"{windows_parts.PYTHON_VERSION}.0",
    "extra": "",
}


def renew_windows_pins() -> Path:
    """Rewrite the installer's file of pins, and return its path."""
    require("micromamba")
    with tempfile.TemporaryDirectory() as scratch:
        parts = _newest_packages(Path(scratch)) + _newest_wheels(Path(scratch))
    write_pins(windows_parts.PINS, parts)
    return windows_parts.PINS


def own_requirements() -> list[Requirement]:
    """What xlpension needs on 64-bit Windows."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return _on_windows(project["dependencies"])


def _newest_packages(scratch: Path) -> list[Part]:
    """Python and the libraries that it needs, as micromamba would install them from conda-forge."""
    request = f"python={windows_parts.PYTHON_VERSION}"
    plan = json.loads(windows_parts.ask_conda_forge(scratch, "--dry-run", "--json", request))
    return [
        Part(package["fn"], package["sha256"])
        for package in plan["actions"]["LINK"]
        if package["name"] in ("python", *windows_parts.LIBRARIES)
    ]


def _newest_wheels(scratch: Path) -> list[Part]:
    """The wheels that xlpension needs on Windows, directly or through another wheel.

    pip is asked again until it has been told of all that each wheel needs on Windows.
    """
    # distlib has the launcher that the commands are made from.
    requirements = {*own_requirements(), Requirement("distlib")}
    while True:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        windows_parts.download_wheels(folder, *(f"{need.name}{need.specifier}" for need in requirements))
        names = {canonicalize_name(need.name) for need in requirements}
        # pip also downloads what the wheels need on this system, which Windows may not.
        wheels = [path for path in folder.iterdir() if canonicalize_name(path.name.split("-")[0]) in names]
        their_requirements = {need for wheel in wheels for need in _requirements_of(wheel)}
        if their_requirements <= requirements:
            return [Part.of(wheel) for wheel in wheels]
        requirements |= their_requirements


def _requirements_of(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        (metadata,) = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        return _on_windows(message_from_bytes(archive.read(metadata)).get_all("Requires-Dist", []))


def _on_windows(lines: Iterable[str]) -> list[Requirement]:
    """The requirements among these that apply on 64-bit Windows."""
    requirements = map(Requirement, lines)
    return [need for need in requirements if need.marker is None or need.marker.evaluate(_WINDOWS)]
