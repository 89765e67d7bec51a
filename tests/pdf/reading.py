"""Read a saved PDF."""

import math

from pypdf import PdfReader


def pages(path):
    """Each one's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def text(path):
    return " ".join(pages(path))


def headings(path):
    def titles(entries):
        for entry in entries:
            yield from titles(entry) if isinstance(entry, list) else [entry.title]

    return list(titles(PdfReader(path).outline))


def smallest_type(path):
    return min(map(smallest_on, PdfReader(path).pages))


def smallest_on(page):
    sizes = []

    def measure(words, page_matrix, text_matrix, _, size):
        if words.strip():
            sizes.append(size * math.hypot(*text_matrix[:2]) * math.hypot(*page_matrix[:2]))

    page.extract_text(visitor_text=measure)
    return min(sizes)
