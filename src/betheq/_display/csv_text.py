"""Results as CSV: one row of decimals for each state."""

import json
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from flint import acb, arb

from .columns import Column, Value, with_columns
from .decimals import real_text
from .listing import Entry, Listing

Row = dict[str, object]  # None is an empty cell
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
_COLUMNS_WITHOUT_STATES = ("energy", "momentum", "diagram", "tableau")
# By the first word of their names: what is plotted, what tells states apart, the long lists, and what never changes.
_ORDER = (
    *("number", "energy", "momentum", "diagram", "particles", "dimension", "degeneracy", "singular", "multiplicity"),
    *("tableau", "roots", "q", "transfer", "selection", "chain", "hamiltonian", "hbar"),
)


def to_csv(listings: Sequence[Listing], separator: str) -> str:
    rows = [_row(entry, columns) for listing in listings for entry, columns in with_columns(listing, _ORDER)]
    names = _ordered(dict.fromkeys(name for row in rows for name in row)) if rows else _COLUMNS_WITHOUT_STATES
    lines = [names, *([row.get(name) for name in names] for row in rows)]
    return "".join(separator.join(map(_cell, line)) + "\n" for line in lines)


def _ordered(names: Iterable[str]) -> Sequence[str]:
    """Each list stays together, although the diagrams of a spectrum bring its entries one after another."""
    lists: dict[str, list[str]] = {}
    for name in names:
        lists.setdefault(re.sub(r"_[0-9]+_(re|im)$", "", name), []).append(name)
    by_kind = sorted(lists, key=lambda stem: _ORDER.index(stem.partition("_")[0]))
    return [name for stem in by_kind for name in lists[stem]]


def _row(entry: Entry, columns: list[Column]) -> Row:
    """Every file has the columns of the energy and the momentum, even if they are empty."""
    row: Row = {"momentum": None} if entry.conventions.chain.has_energy else {"energy": None, "momentum": None}
    for column in columns:
        row |= _cells(column.name, column.value(entry), entry.state.digits)
    return row


def _cells(name: str, value: Value, digits: int) -> Row:
    if isinstance(value, list):
        texts = (real_text(part, digits) for z in value for part in (z.real, z.imag))
        return dict(zip(_names_of_list(name, len(value)), texts))
    if isinstance(value, acb):
        return {f"{name}_re": real_text(value.real, digits), f"{name}_im": real_text(value.imag, digits)}
    if isinstance(value, tuple):  # brackets keep a spreadsheet from reading a diagram as a date or a number
        return {name: json.dumps(value)}
    return {name: real_text(value, digits) if isinstance(value, arb) else value}


@lru_cache(maxsize=256)
def _names_of_list(name: str, size: int) -> list[str]:
    return [f"{name}_{index}_{part}" for index in range(size) for part in ("re", "im")]


def _cell(value: object) -> str:
    """Spreadsheets also split at semicolons and tabs, which Python's own writer leaves unquoted."""
    if value is None:
        return ""
    text = str(value)
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
