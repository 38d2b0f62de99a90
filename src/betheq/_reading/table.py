"""The rows and cells of a file of numbers, as editors, spreadsheets and other programs save it."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property

from .._errors import InputError
from .headings import Role, is_rescaled, is_symbol, names_only_a_role, role
from .numbers import split_at_blanks
from .text import MAX_ENTRIES, clean, quote, unwrap

BLANK = " "
# In order of precedence: beside any of the others, a comma marks decimals.
_SEPARATORS = ";\t|,"
_QUOTED = r'"[^"\n]*"'
# What spreadsheets and C libraries write for a failed value starts like a comment.
_FAILED = r"#(?:N/A|NV\b|DIV/0!|VALUE!|WERT!|REF!|NUM!|NULL!|SPILL!|CALC!|NAME\?|INF\b|IND\b|QNAN)"
_QUOTED_OR_COMMENT = re.compile(rf"{_QUOTED}|(?P<comment>(?!{_FAILED})#.*|\(\*(?s:.*?)(?:\*\)|\Z))")
# Bare separators, Excel's note of the separator, and Markdown's fence around code.
_FILLER = re.compile(r'[,;\s"]*|"?sep=.?"?|```[a-z]*')
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|indeterminate|missing|n/?a|null|none)|#.*", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"(theta|θ)\S{0,4}?\s*[=:]\s*[-+(]*\.?[0-9][-+0-9./*()eij ]*", re.IGNORECASE)
_FORMULA_WORD = re.compile(
    r"pi|π|sqrt|cbrt|surd|root|exp|log|ln|(arc|a)?(sin|cos|tan|cot)h?|zeta|goldenratio|eulergamma"
    r"|complex|rational|fraction|np|numpy|math|about|approx"
)


@dataclass(frozen=True)
class Line:
    number: int
    text: str


@dataclass(frozen=True)
class Row:
    line: Line
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class TypedTable:
    rows: list[Row]
    separator: str
    enclosed: bool  # one pair of brackets holds all the rows
    header: Row | None = None

    @cached_property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    @cached_property
    def filled_columns(self) -> list[int]:
        return sorted({column for row in self.rows for column, cell in enumerate(row.cells) if cell})


def read_table(text: str, name: str) -> TypedTable:
    """The rows from the first that may hold a number, and the line above them that names their columns."""
    text = "\n".join(text.splitlines())
    lines = _content(text, name)
    start = next((index for index, line in enumerate(lines) if _may_be_data(line.text)), len(lines))
    titles = lines[:start]
    body, enclosed = _without_brackets(lines[start:])
    if not body:
        raise InputError(f"{name} holds no numbers; write one on each line")
    if len(body) > MAX_ENTRIES:
        raise InputError(f"{name} has more than {MAX_ENTRIES:,} rows, the most that betheq reads; shorten it")
    _check_titles(titles, name)
    separator = _separator(body)
    if separator == "\t":
        body = _without_indent(body, max(line.text.strip().count("\t") for line in lines))
    table = TypedTable([_split(line, separator, name) for line in body], separator, enclosed)
    comments = _comments(text.split("\n")[: body[0].number - 1])
    return replace(table, header=_header(table, titles, comments, name))


def _content(text: str, name: str) -> list[Line]:
    """The lines that hold more than comments and filler."""

    def blank_out(match: re.Match[str]) -> str:
        if match["comment"] is None:
            return match[0]
        if match[0].startswith("(*") and not match[0].endswith("*)"):
            number = text.count("\n", 0, match.start()) + 1
            raise InputError(f"the comment that starts on line {number} of {name} never ends; close it with *)")
        return "\n" * match[0].count("\n")

    lines = []
    for number, line in enumerate(_QUOTED_OR_COMMENT.sub(blank_out, text).split("\n"), 1):
        # A tab at the start of a line may stand for an empty cell.
        indent = "\t" * (len(line) - len(line.lstrip("\t")))
        if not _FILLER.fullmatch(clean(line)):
            lines.append(Line(number, indent + clean(line)))
    return lines


def _comments(texts: list[str]) -> list[Line]:
    return [Line(number, clean(text.lstrip("#"))) for number, text in enumerate(texts, 1) if text.startswith("#")]


def _may_be_data(text: str) -> bool:
    """False for a title or a header, which has a word and no cell that could be meant as a number."""
    cells = [cell.strip('" ') for cell in re.split(f"[{_SEPARATORS}]", text)]
    has_word = re.search(r"[^\W\d_ieIEjJ]|\ufffd", text)
    return not has_word or any(map(_may_be_number, cells))


def _may_be_number(cell: str) -> bool:
    if re.match(r"[-+(\[{~≈√]*\.?[0-9]", cell) or _MISSING.fullmatch(cell) or _ASSIGNMENT.fullmatch(cell):
        return True
    # A formula, such as sqrt(2), 2 pi or a/2, has no words but those of mathematics and single letters.
    words = re.findall(r"[^\W\d_]+", cell.lower())
    known = [word for word in words if _FORMULA_WORD.fullmatch(word)]
    if any(len(word) > 1 and word not in known for word in words):
        return False
    if re.search("[0-9]", cell):
        return bool(known or re.search(r"[-+*/^.]", cell)) and "=" not in cell
    return "pi" in known or "π" in known


def _check_titles(titles: list[Line], name: str) -> None:
    """Words between the heading `theta` and the numbers stand where the first number belongs."""
    if len(titles) > 1 and is_symbol(titles[-2].text) and not names_only_a_role(titles[-1].text):
        line = titles[-1]
        raise InputError(
            f"line {line.number} of {name}, {quote(line.text)}, stands below the header but is not a number. "
            "Correct it, or put # before it if it is a comment"
        )


def _without_brackets(lines: list[Line]) -> tuple[list[Line], bool]:
    """The lines without the brackets or quotes around all of them, and whether there were any."""
    text = "\n".join(line.text for line in lines).strip().removesuffix(";")
    inner = unwrap(text)
    quoted_cells = text.startswith('"') and text.count('"') > 2
    if inner == text or quoted_cells:
        return lines, False
    skipped = text.count("\n", 0, text.index(inner))
    unwrapped: list[Line] = []
    for line, rest in zip(lines[skipped:], inner.splitlines()):
        if unwrapped and unwrapped[-1].text.endswith(("+", "-", "*", "/", "\\")):
            # Mathematica breaks a long line after an operator, or inside a number with a backslash.
            first = unwrapped.pop()
            start = first.text[:-1] if first.text.endswith("\\") else first.text + " "
            unwrapped.append(Line(first.number, start + rest))
        else:
            unwrapped.append(Line(line.number, rest))
    return unwrapped, True


def _separator(lines: list[Line]) -> str:
    unquoted = [re.sub(_QUOTED, "x", line.text).strip() for line in lines]
    return next((mark for mark in _SEPARATORS if any(mark in text for text in unquoted)), BLANK)


def _without_indent(lines: list[Line], most_tabs: int) -> list[Line]:
    """Leading tabs that make a line wider than the table are no empty cells."""
    return [Line(line.number, line.text.lstrip("\t")) if line.text.count("\t") > most_tabs else line for line in lines]


def _split(line: Line, separator: str, name: str) -> Row:
    if separator == BLANK:
        return Row(line, split_at_blanks(line.text.replace('"', "")))
    try:
        cells = [cell.strip() for cell in next(csv.reader([line.text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        raise InputError(f"line {line.number} of {name} has a cell that is too long; is it the right file?") from None
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)


def _header(table: TypedTable, titles: list[Line], comments: list[Line], name: str) -> Row | None:
    """The last title, or else a comment that names the columns, as numpy.savetxt writes it."""
    title = _headings(titles[-1], table, name) if titles else None
    if title is not None and any(role(heading) is not Role.UNKNOWN for heading in title.cells):
        return title
    for comment in reversed(comments):
        row = _headings(comment, table, name)
        if len(row.cells) == table.width and any(names_only_a_role(cell) or _is_formula(cell) for cell in row.cells):
            return row
    return title


def _is_formula(heading: str) -> bool:
    return is_rescaled(heading) and role(heading) is Role.VALUE and BLANK not in heading


def _headings(line: Line, table: TypedTable, name: str) -> Row:
    own_cells = _split(line, _separator([line]), name).cells
    if table.width == 1:
        # Such as site,theta above rows that lack a cell. Any other line is the heading of the one column.
        if _separator([line]) != BLANK and all(map(names_only_a_role, own_cells)):
            return Row(line, own_cells)
        return Row(line, [line.text.strip('\t",; ')])
    if table.separator == "\t":
        [line] = _without_indent([line], table.width - 1)
    row = _split(line, table.separator, name)
    # A header that was typed by hand need not use the separator of the rows.
    if len(row.cells) == 1 and len(own_cells) == table.width and all(map(names_only_a_role, own_cells)):
        return Row(line, own_cells)
    return row
