"""Arithmetic as people and programs write it, parsed into a tree. What a name means is left to the caller.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}         the "*" may be left out in 2i, (1/2) I and i2
signed  = ["+" | "-"] power
power   = atom ["^" signed]
atom    = decimal | name | "(" sum ")"
"""

import re
from dataclasses import dataclass
from fractions import Fraction

from .text import quote

# Python prints and reads integers of up to 4,300 digits, and a saved problem holds its numbers as text.
MAX_DIGITS = 4_000
# This bounds the depth of the recursion as well.
MAX_TOKENS = 100
IMAGINARY_UNITS = ("i", "j", "im")

_DECIMAL = re.compile(
    r"(?P<digits>[0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?:``?[0-9.]*)?"  # Mathematica's mark of precision
    r"(?:\s*(?:[eEdD]|\*\^)\s*(?:(?P<sign>[-+])\s*)?(?P<exponent>[0-9]+))?"
)
_NAME = re.compile(r"[^\W\d_]+")
_TOKEN = re.compile(rf"{_DECIMAL.pattern}|{_NAME.pattern}|\*\*|//|\S")
_TIMES = ("*", "×", "⋅")
_DIVIDED = ("/", "//", "÷")  # Julia writes a fraction with //
_POWER = ("^", "**")
_SIGNS = ("+", "-")
_END = ""


class ExpressionError(Exception):
    """Why a text has no value, as a clause for a message that names the text and its place."""


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Operation:
    """`left` and `right`, joined by one of + - * / ^."""

    operator: str
    left: "Expression"
    right: "Expression"


Expression = Fraction | Name | Operation


def parse(text: str) -> Expression:
    """The tree of a text that has been through `clean`. Raises ExpressionError."""
    tokens = [match[0] for match in _TOKEN.finditer(text)]
    if not tokens:
        raise ExpressionError("it is empty")
    if len(tokens) > MAX_TOKENS:
        raise ExpressionError(f"it has more than {MAX_TOKENS} numbers, signs and brackets")
    parser = _Parser(tokens)
    tree = parser.sum()
    parser.expect(_END)
    return tree


def too_many_digits() -> ExpressionError:
    return ExpressionError(f"as an exact fraction it needs more than {MAX_DIGITS:,} digits")


class _Parser:
    """One method for each rule of the grammar."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = [*tokens, _END]
        self.position = 0

    @property
    def ahead(self) -> str:
        return self.tokens[self.position]

    @property
    def behind(self) -> str:
        return self.tokens[self.position - 1]

    def take(self) -> str:
        self.position += 1
        return self.behind

    def expect(self, token: str) -> None:
        if self.ahead != token:
            raise self.unexpected()
        self.take()

    def unexpected(self) -> ExpressionError:
        if self.ahead == _END:
            return ExpressionError("it ends too early")
        if self.position == 0:
            return ExpressionError(f"a number cannot start with {quote(self.ahead)}")
        return ExpressionError(f"{quote(self.ahead)} cannot follow {quote(self.behind)}")

    def sum(self) -> Expression:
        tree = self.product()
        while self.ahead in _SIGNS:
            operator = self.take()
            if self.ahead in _SIGNS:
                # Our own tables print a conjugate pair as 1+-2i.
                raise ExpressionError("two signs in a row could stand for two numbers")
            tree = Operation(operator, tree, self.product())
        return tree

    def product(self) -> Expression:
        tree = self.signed()
        if _is_unit(self.behind) and (self.ahead == "(" or _DECIMAL.fullmatch(self.ahead)):
            tree = Operation("*", tree, self.power())
        operator = "*"
        while True:
            if self.ahead in _TIMES + _DIVIDED:
                operator = "*" if self.take() in _TIMES else "/"
                tree = Operation(operator, tree, self.signed())
            elif _NAME.fullmatch(self.ahead) and not _NAME.fullmatch(self.behind):
                # 1/2i is how a person writes i/2, but Julia divides by all of 2im.
                if operator == "/" and self.ahead.lower() not in ("i", "j"):
                    raise ExpressionError(f"without a * or brackets, {quote(self.ahead)} could multiply or divide")
                tree = Operation("*", tree, self.power())
            else:
                return tree

    def signed(self) -> Expression:
        if self.ahead in _SIGNS:
            sign = self.take()
            return Operation(sign, Fraction(0), self.power())
        return self.power()

    def power(self) -> Expression:
        base = self.atom()
        if self.ahead in _POWER:
            self.take()
            return Operation("^", base, self.signed())
        return base

    def atom(self) -> Expression:
        if decimal := _DECIMAL.fullmatch(self.ahead):
            self.take()
            return _fraction(decimal)
        if _NAME.fullmatch(self.ahead):
            name = self.take()
            if self.ahead in ("(", "[") and not _is_unit(name):
                raise ExpressionError(f"{quote(name)} is a function, whose value need not be rational")
            return Name(name)
        self.expect("(")
        tree = self.sum()
        self.expect(")")
        return tree


def _is_unit(token: str) -> bool:
    return token.lower() in IMAGINARY_UNITS


def _fraction(decimal: re.Match[str]) -> Fraction:
    parts = decimal.groupdict(default="0")
    if max(len(parts["digits"]), len(parts["exponent"])) > MAX_DIGITS or int(parts["exponent"]) > MAX_DIGITS:
        raise too_many_digits()
    scale = Fraction(10) ** int(parts["exponent"])
    if parts["sign"] == "-":
        return Fraction(parts["digits"]) / scale
    return Fraction(parts["digits"]) * scale
