"""Nevin and Swart's figures redrawn, with the figures that they print beside ours."""

from typing import BinaryIO

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell
from xlpension._top_ups.examples.paper.figures import STATUS, Figures

_TITLE = "Nevin and Swart's figures, redrawn"
_ABOUT = (
    "The paper is J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Each sheet redraws one of its figures with "
    "xlpension, and sets what its text and tables print beside our result. Nothing was read off its charts.",
    "The paper's full set of members, and every transfer value, were never published. The curves of figures "
    "1, 2, 3 and 6 use made-up members: the paper's member with n = 8, at each n from 0 to 30. Figure 4, "
    "section 3.4 and the top-ups quoted at n = 8 use the members of its section 3.2.",
    "Two transfer values are inferred from the printed top-ups: 520,000 at n = 0 and 384,300 at n = 8. "
    "Agreement there is therefore not independent evidence. The others follow T = 0.1834 s (k-n-1) 0.983^n, "
    "which passes close to both. The model itself was not adjusted.",
    "Figure 5 is not redrawn. Its data came from six universities and was never published.",
)


def write_paper_figures(stream: BinaryIO) -> None:
    with Book(_TITLE) as book:
        sheet = book.add_sheet("Start here", [100])
        sheet.add(Cell(_TITLE, styles.TITLE))
        for paragraph in (*_ABOUT, STATUS):
            sheet.paragraph(paragraph)
        Figures(book).write()
        book.save(stream)
