"""Build xlpension.html, from the page's own code in browser/, the pinned parts and this checkout's wheel."""

import base64
import hashlib
import html
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from string import Template

from scripts.release import page_parts
from scripts.release.tools import ROOT, ReleaseError, build_own_wheel, require, run

NAME = "xlpension.html"
SOURCES = Path(__file__).with_name("browser")
_MOST_BYTES = 80_000_000
# A browser draws between the elements that it reads, so a long part is cut into pieces of so many letters.
_LONGEST_PIECE = 500_000


def build(output: Path) -> Path:
    """Build the page, and return its path in `output`."""
    require("npm")
    pinned = page_parts.pinned()
    # This installs just what package-lock.json pins, and checks each package against its hash.
    run("npm", "ci", "--prefix", SOURCES, "--no-audit", "--no-fund")
    with tempfile.TemporaryDirectory() as scratch:
        wheels = [*pinned.wheels, build_own_wheel(Path(scratch))]
        parts = {
            "worker.js": _bundled("worker.ts").encode(),
            "licences.txt": page_parts.licences(pinned, _bundled_licences()).encode(),
            **pinned.runtime,
            **{wheel.name: wheel.read_bytes() for wheel in wheels},
        }
    content = _page(_bundled("main.tsx"), _bundled("style.css"), parts).encode()
    if len(content) > _MOST_BYTES:
        raise ReleaseError(f"{NAME} came to {len(content):,} bytes, and may have {_MOST_BYTES:,}.")
    output.mkdir(parents=True, exist_ok=True)
    (output / NAME).write_bytes(content)
    return output / NAME


def _bundled(source: str) -> str:
    """One of the page's own files, with all that it imports. It is left readable, for IT to inspect."""
    esbuild = SOURCES / "node_modules" / ".bin" / "esbuild"
    return run(esbuild, SOURCES / "src" / source, "--bundle", "--format=iife", "--log-level=warning")


def _bundled_licences() -> dict[str, str]:
    """The licence texts that come from npm's packages, each under its heading."""
    texts = {}
    for name in json.loads((SOURCES / "package.json").read_text(encoding="utf-8"))["dependencies"]:
        folder = SOURCES / "node_modules" / name
        package = json.loads((folder / "package.json").read_text(encoding="utf-8"))
        heading = f"{name} {package['version']}: {package['license']}"
        texts[heading] = (folder / "LICENSE").read_text(encoding="utf-8").strip()
    # Pyodide's package lacks the text of its licence. axe-core, which the tests use, has the same licence.
    mozilla = (SOURCES / "node_modules" / "axe-core" / "LICENSE").read_text(encoding="utf-8").strip()
    return texts | {"The text of the Mozilla Public License 2.0": mozilla}


def _page(script: str, style: str, parts: Mapping[str, bytes]) -> str:
    words = json.loads((ROOT / "xlpension" / "_page" / "frame.json").read_text(encoding="utf-8"))
    return Template((SOURCES / "index.html").read_text(encoding="utf-8")).substitute(
        policy=_policy(script, style),
        title=html.escape(words["title"]),
        needs_scripts=html.escape(words["needsScripts"]),
        style=f"<style>{style}</style>",
        script=f"<script>{script}</script>",
        parts="\n".join(_pieces(parts)),
    )


def _policy(script: str, style: str) -> str:
    """It forbids every request, and any script or style in the markup other than these two."""
    rules = (
        "default-src 'none'",
        # Typst's library stops unless it may use eval. Code that is run so can make no request either.
        f"script-src {_hash_of(script)} 'unsafe-eval' data:",
        f"style-src {_hash_of(style)}",
        "worker-src data:",
        "form-action 'none'",
        "base-uri 'none'",
    )
    return "; ".join(rules)


def _hash_of(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _pieces(parts: Mapping[str, bytes]) -> Iterator[str]:
    """Each part in Base64, in script elements of a type that no browser runs."""
    for name, content in parts.items():
        text = base64.b64encode(content).decode()
        for start in range(0, len(text), _LONGEST_PIECE):
            piece = text[start : start + _LONGEST_PIECE]
            yield f'<script type="application/octet-stream" data-part="{name}">{piece}</script>'
