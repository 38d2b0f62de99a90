"""Parts of a spectrum of SU(2): the states with given numbers of strings, or with a given number of spinons."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, combinations_with_replacement
from math import comb, prod

import numpy as np
from flint import fmpz_poly

from .._errors import InputError
from .._reading.text import amount, integer, quote
from .strings import StringRule, words_of_riggings
from .tableau import Words, major_indices

_MOST_BOUND_ROOTS = 40  # beyond the first of each string; the contents are as many as the partitions of this number
Content = tuple[tuple[int, int], ...]  # each length with the number of its strings, by increasing length


@dataclass(frozen=True)
class StringContents:
    """Exactly one of the two is given."""

    strings: Content | None = None
    spinons: int | None = None  # L less twice the number of strings

    def __str__(self) -> str:
        if self.strings is None:
            return amount(self.spinons or 0, "spinon")
        return "the strings " + ",".join(f"{length}:{count}" for length, count in self.strings)

    def to_json(self) -> dict[str, object]:
        if self.strings is None:
            return {"spinons": self.spinons}
        return {"strings": {str(length): count for length, count in self.strings}}

    def check(self, rule: StringRule) -> None:
        (magnons,) = rule.sizes
        if self.strings is not None:
            given = sum(length * count for length, count in self.strings)
            if given != magnons:
                raise InputError(
                    f"{self} hold {amount(given, 'root')}, but these states have {magnons}; "
                    "give each length with the number of its strings, as in 1:29,2:1"
                )
            return
        fewest, most = rule.boxes - 2 * magnons, rule.boxes - 2
        if self.spinons not in range(fewest, most + 1, 2):
            raise InputError(
                f"these states have from {fewest} to {most} spinons, in steps of 2, and not {self.spinons}; "
                "choose one of those, or another number of magnons"
            )
        if (self.spinons or 0) > fewest + 2 * _MOST_BOUND_ROOTS:
            raise InputError(f"the limit is {fewest + 2 * _MOST_BOUND_ROOTS} spinons here; name the strings instead")

    def count(self, rule: StringRule, momentum: int | None) -> int:
        """Raising a rigging by 1 raises k by 1, so the momenta of equal strings are counted by a Gaussian binomial."""
        total = 0
        for content in self._contents(rule):
            boxes = [(_vacancy(rule, content, length), count) for length, count in content]
            if momentum is None:
                total += prod(comb(vacancy + count, count) for vacancy, count in boxes)
                continue
            lengths = _lengths(content)
            lowest = major_indices(words_of_riggings(rule.boxes, lengths, np.zeros((1, len(lengths)), np.int32)))[0]
            series = prod((_gaussian_binomial(*box) for box in boxes), start=fmpz_poly([1]))
            total += int(sum(series.coeffs()[(momentum - int(lowest)) % rule.boxes :: rule.boxes]))
        return total

    def words(self, rule: StringRule) -> Words:
        parts = []
        for content in self._contents(rule):
            riggings = np.zeros((1, 0), np.int32)
            for length, count in content:
                choices = combinations_with_replacement(range(_vacancy(rule, content, length) + 1), count)
                own = np.fromiter(chain.from_iterable(choices), np.int32).reshape(-1, count)
                riggings = np.hstack([np.repeat(riggings, len(own), axis=0), np.tile(own, (len(riggings), 1))])
            parts.append(words_of_riggings(rule.boxes, _lengths(content), riggings))
        return np.concatenate(parts)

    def _contents(self, rule: StringRule) -> Iterator[Content]:
        if self.strings is not None:
            yield self.strings
            return
        strings = (rule.boxes - (self.spinons or 0)) // 2
        for extra in _partitions(rule.sizes[0] - strings, strings):
            yield tuple(sorted(Counter([1] * (strings - len(extra)) + [1 + more for more in extra]).items()))


def _lengths(content: Content) -> list[int]:
    return [length for length, count in content for _ in range(count)]


def _vacancy(rule: StringRule, content: Content, length: int) -> int:
    return rule.boxes - 2 * sum(min(length, other) * count for other, count in content)


def _gaussian_binomial(vacancy: int, count: int) -> fmpz_poly:
    """Σ q^(sum of the riggings), over `count` riggings from 0 to `vacancy` without regard to their order."""
    series, q = fmpz_poly([1]), fmpz_poly([0, 1])
    for n in range(1, min(count, vacancy) + 1):
        series = series * (q ** (max(count, vacancy) + n) - 1) // (q**n - 1)
    return series


def _partitions(total: int, most_parts: int, largest: int | None = None) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(1, min(total, largest or total) + 1) if most_parts else ():
        yield from ((first, *rest) for rest in _partitions(total - first, most_parts - 1, first))


def read_contents(strings: object, spinons: object) -> StringContents | None:
    if strings is not None and spinons is not None:
        raise InputError("strings (--strings) and spinons (--spinons) do not go together; leave one of them out")
    if strings is None:
        return None if spinons is None else StringContents(spinons=integer(spinons, "the number of spinons", 0))
    if isinstance(strings, str):
        pairs = [tuple(item.split(":")) for item in strings.strip(" {}").replace(";", ",").split(",") if item.strip()]
    else:
        pairs = list(strings.items()) if isinstance(strings, Mapping) else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(
            f"the strings {quote(strings)} cannot be read; give each length with the number of its strings, "
            "as in 1:29,2:1"
        )
    counts = {_whole(n, "the length of a string", 1): _whole(m, "the number of strings", 0) for n, m in pairs}
    if len(counts) < len(pairs):
        raise InputError(f"the strings {quote(strings)} name a length twice; give each length once")
    return StringContents(strings=tuple(sorted((length, count) for length, count in counts.items() if count)))


def _whole(value: object, name: str, least: int) -> int:
    """Text comes from the command line, and from the keys of JSON."""
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value)
    return integer(int(str(value)) if is_digits else value, name, least)
