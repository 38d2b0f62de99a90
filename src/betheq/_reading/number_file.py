"""The numbers in a file. What may be data is read or refused with its place, and never dropped."""

import re
from dataclasses import replace
from fractions import Fraction

from .._errors import InputError
from .headings import Role, is_rescaled, is_symbol, names_only_a_role, role
from .numbers import Point, from_parts, read_point
from .rough import Rough, as_written
from .table import BLANK, Line, Row, TypedTable, read_table
from .text import quote
from .text_files import FileName, read_text

_MAX_BYTES = 2**20
_DOS_END_OF_FILE = "\x1a"
# numpy.savetxt writes 0.1 with 19 digits.
_NUMPY_FLOAT = re.compile(r"(?<![0-9.])[0-9]\.[0-9]{18}e[-+][0-9]{2,3}(?![0-9])")
_ONE_DECIMAL = re.compile(r"[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def read_number_file(name: FileName) -> tuple[Point, ...]:
    """One column, one list, or named columns: `re` and `im`, or `theta`."""
    return _numbers_in(text_of(name), name)


def read_rough_numbers(name: FileName) -> list[Rough]:
    """The same for Bethe roots, each with the error that its digits allow."""
    text = text_of(name)
    return as_written(_numbers_in(text, name), _NUMPY_FLOAT.sub(_shortest, text))


def text_of(name: FileName) -> str:
    text = read_text(name, _MAX_BYTES, "is it the right file?").replace(_DOS_END_OF_FILE, "")
    if "\0" in text:
        raise InputError(f"{name} is not a text file; save the numbers as text or CSV, one on each line")
    return text


def _numbers_in(text: str, name: FileName) -> tuple[Point, ...]:
    table = read_table(_NUMPY_FLOAT.sub(_shortest, text), str(name))
    return tuple(_Reader(_rejoin_decimals(table), str(name)).numbers())


def _shortest(match: re.Match[str]) -> str:
    """A printed double means its shortest decimal, as a float does."""
    value = float(match[0])
    return repr(value) if f"{value:.18e}" == match[0] else match[0]


def _rejoin_decimals(table: TypedTable) -> TypedTable:
    """Below the single heading `theta` there is one column, so 0,5 is one number."""
    if table.header is None or table.separator != "," or len(table.rows) == 1:
        return table
    heading = table.header.line.text
    one_heading = "," not in heading and names_only_a_role(heading) and role(heading) is Role.VALUE
    if one_heading and len(table.header.cells) == 1 and all(_ONE_DECIMAL.fullmatch(r.line.text) for r in table.rows):
        return replace(table, rows=[Row(row.line, [row.line.text]) for row in table.rows], separator=BLANK)
    return table


def _is_number(cell: str) -> bool:
    try:
        read_point(cell, "a cell", decimal_comma=True)
    except InputError:
        return False
    return True


class _Reader:
    """Decides which cells of a table are the numbers."""

    def __init__(self, table: TypedTable, name: str) -> None:
        self.table = table
        self.name = name
        self.header = table.header
        if self.header is not None and len(self.header.cells) < table.width:
            self.header = None  # too short to name the columns, so it is a title

    def numbers(self) -> list[Point]:
        self.check_commas()
        self.check_title()
        rows, filled = self.table.rows, self.table.filled_columns
        real, imaginary, value = self.columns(Role.REAL), self.columns(Role.IMAGINARY), self.columns(Role.VALUE)
        if len(real) == 1 and len(imaginary) == 1:
            return self.pairs(real[0], imaginary[0])
        if imaginary:
            raise self.bad_heading(imaginary[0], "names imaginary parts, but there is not one column each of re and im")
        labelled = any(self.has_site_numbers(column) for column in self.columns(Role.LABEL))
        if len(value) == 1 and not real and len(filled) > 1 and (labelled or not self.is_one_list()):
            return self.named_column(value[0])
        if len(filled) == 1 and len(rows) > 1:
            return self.only_column(filled[0])
        if self.is_one_list():
            return self.list_entries()
        raise self.ambiguous()

    def pairs(self, real: int, imaginary: int) -> list[Point]:
        self.check_scale(real)
        self.check_scale(imaginary)
        return [
            from_parts(self.number(row, real), self.number(row, imaginary), self.place(row.line))
            for row in self.table.rows
        ]

    def named_column(self, column: int) -> list[Point]:
        self.check_scale(column)
        for other in self.table.filled_columns:
            if other != column and self.may_be_data(other):
                raise self.bad_heading(other, "holds numbers that could belong to the values")
        return [self.number(row, column) for row in self.table.rows]

    def only_column(self, column: int) -> list[Point]:
        self.check_scale(column)
        if names_only_a_role(self.heading(column)) and self.has_site_numbers(column):
            raise self.bad_heading(column, "numbers the sites, and no other column has values")
        return [self.number(row, column) for row in self.table.rows]

    def list_entries(self) -> list[Point]:
        return [self.number(row, column) for row in self.table.rows for column, cell in enumerate(row.cells) if cell]

    def number(self, row: Row, column: int) -> Point:
        cell, place = row.cell(column), self.place(row.line)
        if self.table.width > 1:
            place = f"column {column + 1} in {place}"
        if re.fullmatch(r"\(\s*[0-9.,]+\s*\)", cell):
            raise InputError(
                f"{place}, {quote(cell)}, is ambiguous: spreadsheets write negative numbers in brackets. "
                "Use a minus sign, or no brackets"
            )
        return read_point(cell, f"{place},", decimal_comma=True)

    def heading(self, column: int) -> str:
        return "" if self.header is None else self.header.cell(column)

    def columns(self, wanted: Role) -> list[int]:
        headings = [] if self.header is None else self.header.cells
        return [column for column, heading in enumerate(headings) if role(heading) is wanted]

    def is_one_list(self) -> bool:
        """Whether the rows are one list, on one line or wrapped over several."""
        *broken, last = self.table.rows
        separator = self.table.separator
        if not broken:
            return True
        if self.table.enclosed and separator == BLANK:
            return True
        if self.header is not None and (any(map(is_symbol, self.header.cells)) or self.has_text()):
            return False
        # A spreadsheet that ends its rows with a separator ends the last row so too.
        closed = self.table.enclosed or not last.line.text.endswith(separator)
        return closed and all(row.line.text.endswith(separator) for row in broken)

    def has_text(self) -> bool:
        return any(cell and not _is_number(cell) for row in self.table.rows for cell in row.cells)

    def counts_rows(self, column: int) -> bool:
        """Whether the column runs 0, 1, 2, ... or 1, 2, 3, ..."""
        try:
            found = [self.number(row, column) for row in self.table.rows]
        except InputError:
            return False
        counting = [Point(Fraction(n)) for n in range(len(found) + 1)]
        return found in (counting[:-1], counting[1:])

    def has_site_numbers(self, column: int) -> bool:
        return role(self.heading(column)) is Role.LABEL and self.counts_rows(column)

    def may_be_data(self, column: int) -> bool:
        if role(self.heading(column)) is Role.LABEL or self.counts_rows(column):
            return False
        return any(_is_number(row.cell(column)) for row in self.table.rows)

    def check_commas(self) -> None:
        cells = [(row.line, cell) for row in self.table.rows for cell in row.cells]
        commas = [(line, cell) for line, cell in cells if re.search("[0-9],[0-9]", cell)]
        has_points = any(re.search(r"\.[0-9]", cell) for _, cell in cells)
        like_thousands = self.table.separator != ";" and all(_THOUSANDS.fullmatch(cell) for _, cell in commas)
        if commas and (has_points or like_thousands):
            line, cell = commas[0]
            raise InputError(
                f"{self.place(line)}, {quote(cell)}, is ambiguous: the comma could mark decimals or thousands. "
                "Use decimal points throughout, and no thousands marks"
            )

    def check_title(self) -> None:
        """A heading such as ImTheta or theta/pi above a list speaks of all its entries."""
        title = self.table.header
        if title is None or not self.is_one_list():
            return
        imaginary = self.header is None and role(title.line.text) is Role.IMAGINARY
        if imaginary or is_rescaled(title.line.text):
            raise InputError(
                f"{self.place(title.line)}, {quote(title.line.text)}, says that the numbers below are not the "
                "values themselves. Write each in full, like 1/2+0.3i, below the heading theta or roots"
            )

    def check_scale(self, column: int) -> None:
        if is_rescaled(self.heading(column)):
            raise self.bad_heading(column, "does not hold the values themselves")

    def place(self, line: Line) -> str:
        return f"line {line.number} of {self.name}"

    def bad_heading(self, column: int, fault: str) -> InputError:
        assert self.header is not None
        return InputError(
            f"column {column + 1} in {self.place(self.header.line)}, {quote(self.heading(column))}, {fault}. "
            "Give the two columns re and im, or only the column theta or roots with numbers like 1/2+0.3i"
        )

    def ambiguous(self) -> InputError:
        line = max(self.table.rows, key=lambda row: len(row.cells)).line
        readings = "a real and an imaginary part, or several values"
        if self.table.separator == ",":
            readings = f"a decimal comma, {readings}"
        return InputError(
            f"{self.place(line)}, {quote(line.text)}, is ambiguous: it could hold {readings}. "
            "Write one number on each line with a decimal point, or name the columns re and im, or theta"
        )
