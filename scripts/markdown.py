"""Tables and code blocks in Markdown."""

from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] * len(headings)
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, rule, *rows))


def code_block(label: str, text: str) -> str:
    """`text` between fences. It must end in a line break."""
    return f"```{label}\n{text}```\n"
