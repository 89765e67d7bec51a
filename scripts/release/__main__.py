"""Build a download into dist/, or renew the pinned parts that the downloads are made from."""

import argparse
from pathlib import Path

from scripts.release import installer, page
from scripts.release.tools import ROOT, ReleaseError


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.release", description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="the folder, in place of dist/")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("installer", help="build xlpension-setup.exe, for Windows")
    commands.add_parser("page", help="build xlpension.html, which opens in a browser")
    commands.add_parser("pins", help="pin the newest parts that pyproject.toml allows")
    arguments = parser.parse_args()
    try:
        if arguments.command == "installer":
            written = [installer.build(arguments.output)]
        elif arguments.command == "page":
            written = [page.build(arguments.output)]
        else:
            # A build needs only the standard library, and this also needs the test extra.
            from scripts.release import renewing

            written = [renewing.renew_windows_pins(), renewing.renew_page_pins()]
    except ReleaseError as error:
        parser.exit(1, f"{error}\n")
    for path in written:
        print(f"Wrote {path}")


if __name__ == "__main__":
    main()
