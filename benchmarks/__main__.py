"""Speed as ratios, each measured beside its yardstick in the same run. Name some PARTS, or run them all."""

import tempfile
import warnings
from importlib import import_module
from pathlib import Path

import click

PARTS = (
    "payroll",
    "schemes",
    "ways_to_pay",
    "own_terms",
    "top_ups",
    "documents",
    "settlement",
    "table_function",
    "template",
    "page",
    "confidence",
    "simulation",
    "annuities",
    "designs",
)


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(parts: tuple[str, ...]) -> None:
    warnings.simplefilter("ignore")
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            for line in import_module(f"benchmarks.{part}").measure(Path(scratch)):
                click.echo(line)


main()
