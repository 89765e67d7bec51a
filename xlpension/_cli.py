"""The command line. Exit status: 0 done, 2 bad input, 1 anything else."""

import io
import sys
from contextlib import suppress

import click

from xlpension._airtime.command import mobile
from xlpension._base.errors import InputError, OutputError
from xlpension._base.file_errors import NO_ROOM
from xlpension._base.plurals import counted
from xlpension._base.progress import shown_by
from xlpension._base.version import __version__
from xlpension._designs.command import designs
from xlpension._runs.progress_bar import progress_bar
from xlpension._runs.terminal import show
from xlpension._set_up.commands import excel, new
from xlpension._settlement.command import settle
from xlpension._success.command import simulate
from xlpension._top_ups.command.allocate import allocate
from xlpension._top_ups.command.compare import compare
from xlpension._top_ups.command.offer import offer


class _Commands(click.Group):
    """Runs each command with a progress bar, and turns a refusal into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> object:
        try:
            with shown_by(progress_bar):
                return super().invoke(ctx)
        except InputError as error:
            # A command that wrote something before it was refused says so in a note on the error.
            outcome = " ".join(getattr(error, "__notes__", ["Nothing was written."]))
            show(f"{outcome} {counted(len(error.problems), 'problem')} to mend:", on_standard_error=True)
            show("\n".join(f"  {problem}" for problem in error.problems), on_standard_error=True)
            ctx.exit(2)
        except OutputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlpension")
def commands() -> None:
    """Compare a defined-benefit pension with a provident fund, and share top-ups fairly."""


for command in (allocate, compare, offer, settle, simulate, designs, mobile, new, excel):
    commands.add_command(command)


def main() -> None:
    _prepare_standard_output()
    try:
        commands(prog_name="xlpension")
    except OSError as error:
        # A file's own errors have been explained already, so this one is from printing.
        if error.errno not in NO_ROOM:
            raise
        # Python would otherwise try to print the rest as it exits, and complain again.
        with suppress(OSError):
            sys.stdout.close()
        sys.exit(
            f"Error: standard output could not be written ({error.strerror}), so it is cut short. Make room "
            "on its disk, or send it elsewhere. Any other outputs were written in full."
        )


def _prepare_standard_output() -> None:
    stream = sys.stdout
    if not isinstance(stream, io.TextIOWrapper):
        return
    # With no buffer, as under python -u, Python passes over a write that a full disk cuts short.
    if isinstance(stream.buffer, io.FileIO):
        file = io.FileIO(stream.fileno(), "w", closefd=False)
        sys.stdout = stream = io.TextIOWrapper(io.BufferedWriter(file), stream.encoding, line_buffering=True)
    # A Windows pipe's code page may lack a letter in a file's name, and that must not fail a finished job.
    stream.reconfigure(errors="backslashreplace")
