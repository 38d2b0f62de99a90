"""Quantum numbers as users write them.

In text, levels stand between bars, and 2:1/2 is a string of length 2 with I = 1/2: "-1,0,2:1/2|0".
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from .._errors import InputError
from .._reading.numbers import read_point
from .._reading.text import MAX_ENTRIES, clean, integer, quote, sequence, unwrap
from .strings import QuantumNumbers, Strings

_EXAMPLE = "-1,0,1"
_NAME = "the quantum numbers"
_RUN = ".."


def read_quantum_numbers(value: object) -> QuantumNumbers:
    """One level, or a list of levels. A level is a list for real roots, or a dict from string lengths to lists."""
    if isinstance(value, Mapping):
        return (_read_level(value),)
    if isinstance(value, str):
        text = unwrap(clean(value))
        return tuple(map(_read_level, text.split("|"))) if text else ()
    entries = sequence(value, _NAME, _EXAMPLE)
    is_nested = all(isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries)
    return tuple(map(_read_level, entries)) if is_nested else (_read_level(entries),)


def _read_level(value: object) -> Strings:
    found: dict[int, list[Fraction]] = defaultdict(list)
    if isinstance(value, str):
        for entry in filter(None, re.split(r"[\s,;]+", unwrap(value.strip()))):
            size, _, numbers = entry.rpartition(":")
            length: object = int(size) if size.isdecimal() and len(size) < 9 else size or 1
            found[_read_length(length)] += _read_run(numbers)
    else:
        strings = value.items() if isinstance(value, Mapping) else [(1, value)]
        for length, own in strings:
            found[_read_length(length)] += map(_read_number, sequence(own, _NAME, _EXAMPLE))
    return {length: tuple(sorted(found[length])) for length in sorted(found) if found[length]}


def _read_length(value: object) -> int:
    return integer(value, "the length of a string", 1, MAX_ENTRIES)


def _read_run(text: str) -> list[Fraction]:
    """One number, or all from the first to the last in steps of 1."""
    first, dots, last = text.partition(_RUN)
    if not dots:
        return [_read_number(text)]
    start, steps = _read_number(first), _read_number(last) - _read_number(first)
    if steps.denominator != 1 or not 0 <= steps < MAX_ENTRIES:
        raise InputError(f"{quote(text)} is no run of up to {MAX_ENTRIES:,} in steps of 1; write it like -3/2..5/2")
    return [start + step for step in range(int(steps) + 1)]


def _read_number(value: object) -> Fraction:
    number = read_point(value, "the quantum number")
    if number.im or (2 * number.re).denominator != 1:
        raise InputError(f"a quantum number is an integer or half of one, not {quote(value)}")
    return number.re


def numbers_text(numbers: QuantumNumbers) -> str:
    """As `read_quantum_numbers` reads them."""
    return "|".join(",".join(_entries(level)) for level in numbers)


def _entries(level: Strings) -> list[str]:
    entries = []
    for length, numbers in level.items():
        runs: list[list[Fraction]] = []
        for number in numbers:
            if not runs or runs[-1][-1] != number - 1:
                runs.append([])
            runs[-1].append(number)
        prefix = "" if length == 1 else f"{length}:"
        for run in runs:
            entries += [f"{prefix}{run[0]}{_RUN}{run[-1]}"] if len(run) > 3 else [f"{prefix}{n}" for n in run]
    return entries
