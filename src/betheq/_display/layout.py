"""Text that fits a terminal, and tables in HTML and Markdown."""

import html
import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from .listing import Headline

T = TypeVar("T")
GAP = "..."
COLUMN_SEPARATOR = "  "
_TABLE_DIGITS = 12
_NARROWEST = 40  # characters


@dataclass(frozen=True)
class Hints:
    """How to see what a table leaves out, in the words of Python or of the command line."""

    all_rows: str
    wide: str
    levels: str


PYTHON_HINTS = Hints(".table(rows=None)", ".table(wide=True)", ".select()")


@dataclass(frozen=True)
class Layout:
    rows: int | None = None  # None for all
    digits: int | None = None  # None unless the user has asked for some
    width: int | None = None  # None for any
    hints: Hints = PYTHON_HINTS

    def digits_of(self, certified: int, usual: int = _TABLE_DIGITS) -> int:
        return min(certified, usual if self.digits is None else self.digits)

    def named(self, headline: Headline) -> Headline:
        return headline if self.width is None else headline.shortened()


def terminal_width() -> int:
    """80 where there is no terminal, unless COLUMNS is set."""
    return max(_NARROWEST, shutil.get_terminal_size().columns)


def wrapped(paragraphs: Sequence[str], width: int | None) -> list[str]:
    if width is None:
        return list(paragraphs)
    return [line for text in paragraphs for line in ([text] if len(text) <= width else _broken(text, width))]


def _broken(text: str, width: int) -> list[str]:
    """After a clause if possible, and never within a number or a word."""
    margin = " " * (len(text) - len(text.lstrip()))
    indent = margin + "  "
    pieces: list[str] = []
    for clause in re.split(r"(?<=[:;,]) ", text.strip()):
        pieces += [clause] if len(indent + clause) <= width else clause.split()
    lines = [margin + pieces[0]]
    for piece in pieces[1:]:
        if len(lines[-1]) + 1 + len(piece) <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append(indent + piece)
    return lines


def shorten(items: Sequence[T], most: int | None) -> list[T | None]:
    """The first and the last items, with None for the gap."""
    if most is None or len(items) <= most:
        return list(items)
    first = items[: (most + 1) // 2]
    last = items[len(items) - most // 2 :]
    return [*first, None, *last]


@dataclass
class Table:
    heading: list[str]
    columns: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    width: int | None = None  # at which the heading and the notes wrap
    beneath: list[str] = field(default_factory=list)  # for each row, or for none: text on lines of its own

    def __str__(self) -> str:
        paragraphs = (wrapped(self.heading, self.width), self._aligned_lines(), wrapped(self.notes, self.width))
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)

    def _aligned_lines(self) -> list[str]:
        if not self.rows:
            return []
        widths = [max(map(len, column)) for column in zip(self.columns, *self.rows)]

        def aligned(cells: list[str]) -> str:
            return COLUMN_SEPARATOR.join(map(str.ljust, cells, widths)).rstrip()

        lines = [aligned(self.columns)]
        for index, cells in enumerate(self.rows):
            lines.append(aligned(cells))
            if self.beneath and self.beneath[index]:
                lines += wrapped([" " * widths[0] + COLUMN_SEPARATOR + self.beneath[index]], self.width)
        return lines

    def html(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{html.escape(x)}</{tag}>' for x in cells) + "</tr>"

        heading, notes = ("<br>".join(map(html.escape, part)) for part in (self.heading, self.notes))
        body = line("th", self.columns) + "".join(line("td", row) for row in self.rows)
        return f"<div><p>{heading}</p><table>{body}</table><p>{notes}</p></div>"

    def markdown(self) -> str:
        def escaped(text: str) -> str:
            return re.sub(r"([|*_<])", r"\\\1", text.strip())

        def line(cells: list[str]) -> str:
            return "| " + " | ".join(map(escaped, cells)) + " |"

        paragraphs = list(map(escaped, self.heading))
        if self.rows:
            paragraphs.append("\n".join([line(self.columns), "|---" * len(self.columns) + "|", *map(line, self.rows)]))
        return "\n\n".join([*paragraphs, *map(escaped, self.notes)]) + "\n"
