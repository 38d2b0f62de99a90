"""Integers and lists as people type or paste them. Text is parsed, never evaluated."""

import operator
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from typing import SupportsIndex, cast

from .._errors import InputError

MAX_ENTRIES = 10_000
_MAX_WRAPPINGS = 20
_LONGEST_NAME = 56  # characters
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION_SIGN = re.compile(r"(?<!\d)(\d*)([¼-¾⅐-⅞])")
_PUNCTUATION = str.maketrans(
    dict.fromkeys("−–—‐", "-") | {"、": ",", "⁄": "/"} | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
)
_CLOSING = {"(": ")", "[": "]", "{": "}", "'": "'", '"': '"'}
_ENTRY = re.compile(r"([+-]?[0-9]{1,18})(?:\^([0-9]{1,18}))?")
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}](?:\^([1-9][0-9]{0,17}))?")


def quote(value: object) -> str:
    """A short, printable form of the user's input for a message."""
    try:
        text = repr(value)
    except ValueError:  # an integer too long to print
        return "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def clean(text: str) -> str:
    """Plain characters for full-width, superscript and typographic ones."""
    # NFKC alone would turn 2³ into 23, and 1½ into 11/2.
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], text)
    text = _FRACTION_SIGN.sub(_spell_fraction, text)
    return unicodedata.normalize("NFKC", text).translate(_PUNCTUATION).strip()


def _spell_fraction(match: re.Match[str]) -> str:
    whole, fraction = match.groups()
    return f"({whole}+{fraction})" if whole else f"({fraction})"


def unwrap(text: str) -> str:
    """The text without the brackets or quotes that enclose all of it."""
    for _ in range(_MAX_WRAPPINGS):
        if len(text) < 2 or _CLOSING.get(text[0]) != text[-1]:
            return text
        depth = 0
        for character in text[1:-1]:
            # A quote both opens and closes, and so leaves the depth as it is.
            if character == text[0]:
                depth += 1
            if character == text[-1]:
                depth -= 1
            if depth < 0:
                return text
        text = text[1:-1].strip()
    return text


def integer(value: object, name: str, low: int | None = None, high: int | None = None) -> int:
    """A Python, NumPy or FLINT integer within the given bounds."""
    number = _as_integer(value)
    if number is None:
        raise InputError(f"{name} must be an integer, not {quote(value)}")
    if low is not None and number < low:
        raise InputError(f"{name} must be at least {low}, not {quote(number)}")
    if high is not None and number > high:
        raise InputError(f"{name} must be at most {high}, not {quote(number)}")
    return number


def flag(value: object, name: str) -> bool:
    if isinstance(value, str) or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quote(value)}")
    return bool(value)


def _as_integer(value: object) -> int | None:
    if isinstance(value, bool):
        return None
    try:
        return operator.index(cast(SupportsIndex, value))
    except TypeError:
        return None


def sequence(value: object, name: str, example: str) -> list[object]:
    """The entries of an ordered collection."""
    is_scalar_array = getattr(value, "ndim", None) == 0
    if not isinstance(value, Iterable) or isinstance(value, Set | Mapping | bytes | str) or is_scalar_array:
        raise InputError(f"{name} must be a list or a text such as {example}, not {quote(value)}")
    entries = list(islice(value, MAX_ENTRIES + 1))
    if len(entries) > MAX_ENTRIES:
        raise _too_long(name)
    return entries


def integers(value: object, name: str, example: str) -> tuple[int, ...]:
    """A list of integers, from a collection or from text in which 2^3 stands for 2,2,2."""
    if not isinstance(value, str):
        single = hasattr(value, "__index__") and not getattr(value, "ndim", 0)
        entries = [value] if single else sequence(value, name, example)
        return tuple(integer(entry, f"each entry of {name}") for entry in entries)
    text = _plain_powers(unwrap(clean(value))).rstrip(",;").strip()
    if not text:
        return ()
    numbers: list[int] = []
    for word in re.split(r"\s*[,;]\s*|\s+", text):
        match = _ENTRY.fullmatch(word)
        if not match:
            cause = f"{quote(word)} is not an integer" if word else "an entry is empty"
            raise InputError(f"cannot read {name} {quote(value)}: {cause}. Write it like {example}")
        entry, power = match.groups(default="1")
        repeats = int(power)
        if len(numbers) + repeats > MAX_ENTRIES:
            raise _too_long(name)
        numbers += [int(entry)] * repeats
    return tuple(numbers)


def groups(text: str) -> list[str]:
    """The parts of "1,3/2,4", "[[1,3],[2,4]]" or lines of numbers."""
    text = unwrap(clean(text))
    if re.fullmatch(r"(?:[(\[{][^()\[\]{}]*[)\]}][\s,;]*)+", text):
        return re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", text)
    return re.split(r"[/|;\n]", text.rstrip("/|;"))


def repeated_groups(text: str, name: str) -> list[str]:
    """As `groups`, where (2,1)^3 stands for three parts 2,1."""
    parts: list[str] = []
    for part in groups(_plain_powers(clean(text))):
        outside_brackets = _GROUP.sub("", part).strip(" \t,")
        if outside_brackets or "^" not in part:
            parts.append(part)
            continue
        for group in _GROUP.finditer(part):
            content, power = group.groups(default="1")
            repeats = int(power)
            if len(parts) + repeats > MAX_ENTRIES:
                raise _too_long(name)
            parts += [content] * repeats
    return parts


def _plain_powers(text: str) -> str:
    """2^3 for 2**3, 2^{3} and 2 ^ 3."""
    return re.sub(r"\s*(?:\^|\*\*)\s*(?:\{([0-9]+)\}|([0-9]+))", r"^\1\2", text)


def choice(value: object, name: str, options: Iterable[str]) -> str:
    """One of the options, whatever its case."""
    names = list(options)
    for option in names:
        if isinstance(value, str) and clean(value).lower() == option.lower():
            return option
    raise InputError(f"unknown {name} {quote(value)}: choose from {', '.join(names)}")


def join(numbers: Iterable[object]) -> str:
    return ",".join(map(str, numbers))


def amount(number: int, noun: str, plural: str | None = None) -> str:
    """1 solution, 2 solutions."""
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s" if plural is None else f"{number} {plural}"


def brief(name: object) -> str:
    """The name of a chain, without the long lists and fractions that would swamp a headline."""
    text = str(name)
    if len(text) > _LONGEST_NAME:
        text = re.sub(r"inhomogeneities (\S{25,})", _count_inhomogeneities, text)
    if len(text) > _LONGEST_NAME:
        text = re.sub(r"(?<![0-9])[0-9]{1,300}/[0-9]{7,300}(?![0-9])", _as_decimal, text)
    return text if len(text) <= 2 * _LONGEST_NAME else text[: 2 * _LONGEST_NAME - 3] + "..."


def _count_inhomogeneities(match: re.Match[str]) -> str:
    return amount(len(match[1].split(",")), "inhomogeneity", "inhomogeneities")


def _as_decimal(match: re.Match[str]) -> str:
    return f"{float(Fraction(match[0])):.4g}..."


def _too_long(name: str) -> InputError:
    return InputError(f"{name} has more than {MAX_ENTRIES:,} entries, the most that betheq reads; shorten it")
