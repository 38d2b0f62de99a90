"""The Bethe roots in a CSV or TSV file that betheq wrote for one state, also after a spreadsheet has saved it again."""

import csv
import re
from dataclasses import dataclass

from .._errors import InputError
from .number_file import text_of
from .numbers import from_parts, read_point
from .rough import Rough, as_written
from .text import clean
from .text_files import FileName

_REAL_PART = re.compile(r"roots_([0-9]+)_([0-9]+)_[0-9]+_re")
_HEADER = re.compile(
    r"""(?<![^\s,;"|])(roots_[0-9]+_[0-9]+_0_re|q_[0-9]+_[0-9]+_0_re)["\s]*?([,;\t|])""", re.IGNORECASE
)


@dataclass(frozen=True)
class ExportedState:
    roots: dict[tuple[int, int], list[Rough]]  # by the (a, s) of each Q[a,s] that has any
    hbar: str | None


def read_state_table(name: FileName) -> ExportedState | None:
    """None if the file has no line with the names of betheq's own columns."""
    lines = text_of(name).splitlines()
    for number, line in enumerate(lines):
        if header := _HEADER.search(line):
            return _state_in(lines[number:], header[2], str(name))
    return None


def _state_in(lines: list[str], separator: str, name: str) -> ExportedState:
    try:
        table = [list(map(clean, row)) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        raise InputError(f"{name} has a cell that is too long; is it the right file?") from None
    header, *rows = (row for row in table if sum(map(bool, row)) > 1)  # not a remark on a line of its own
    if len(rows) != 1:
        raise InputError(
            f"{name} holds {len(rows)} states, and identify takes one; keep the line of headings and one row, "
            "or export one state with betheq show --state N"
        )
    cells = dict(zip(map(str.lower, header), rows[0]))
    roots: dict[tuple[int, int], list[Rough]] = {}
    for heading, real in cells.items():
        if real and (match := _REAL_PART.fullmatch(heading)):
            imaginary = cells.get(heading.removesuffix("re") + "im", "")
            place = f"the column {heading} of {name}, with its imaginary part,"
            parts = [read_point(cell, place, decimal_comma=True) for cell in (real, imaginary)]
            level = roots.setdefault((int(match[1]), int(match[2])), [])
            level += as_written([from_parts(parts[0], parts[1], place)], f"{real} {imaginary}")
    return ExportedState(roots, cells.get("hbar") or None)
