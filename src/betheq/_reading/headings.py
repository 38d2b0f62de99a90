"""What the heading of a column says about the numbers below it."""

import re
from enum import Enum, auto


class Role(Enum):
    VALUE = auto()  # theta
    REAL = auto()  # Re(theta)
    IMAGINARY = auto()  # ImTheta
    LABEL = auto()  # site, comment: known to be no part of an inhomogeneity
    UNKNOWN = auto()


_SYMBOL = r"thetas?|θ|χ|λ|(?<![a-z])(?:chi|u|lambdas?|roots?|rapidity|rapidities)(?![a-z])"
_VALUE = re.compile(rf"{_SYMBOL}|inhomog[^\W\d_]*|values?")
_REAL = re.compile(r"re|real(part|teil)?s?")
_IMAGINARY = re.compile(r"im|imag|imagin[aä]\w*|im(ag)?parts?")
_LABEL = re.compile(
    r"sites?|index|idx|id|no|nr|number|row|position|name|label|comments?|notes?|remarks?|date|time"
    r"|spin|weight|error|err|uncertainty|unnamed"
)
_FILLER = re.compile(r"parts?|of|the|[jkln]")
# theta/pi, i*theta, -theta, |theta|, arg(theta), theta (10^-3)
_RESCALED = re.compile(
    rf"({_SYMBOL})\)?\s*[*/^×]|[*/×]\s*({_SYMBOL})|^[-|i]\s*({_SYMBOL})|\b(abs|arg|exp|log)\W*({_SYMBOL})"
    r"|(\bof|[/(\[])\s*(pi\b|π)|10\^"
)


def role(heading: str) -> Role:
    words = _other_words(heading)
    if any(map(_IMAGINARY.fullmatch, words)):
        return Role.IMAGINARY
    if any(map(_REAL.fullmatch, words)):
        return Role.REAL
    if _VALUE.search(_lower_case(heading)):
        return Role.VALUE
    if any(map(_LABEL.fullmatch, words)):
        return Role.LABEL
    return Role.UNKNOWN


def names_only_a_role(heading: str) -> bool:
    """True for "site" and "imaginary parts of theta", and False for a sentence that has such words."""
    patterns = (_REAL, _IMAGINARY, _LABEL, _FILLER)
    plain = all(any(pattern.fullmatch(word) for pattern in patterns) for word in _other_words(heading))
    return plain and role(heading) is not Role.UNKNOWN


def is_symbol(heading: str) -> bool:
    """True for "theta" and "Im(theta)", which are surely headings, and False for the title "Inhomogeneities"."""
    return names_only_a_role(heading) and re.search(_SYMBOL, _lower_case(heading)) is not None


def is_rescaled(heading: str) -> bool:
    """Whether the column holds some function of theta, and not theta itself."""
    return _RESCALED.search(_lower_case(heading)) is not None


def _lower_case(heading: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower()


def _other_words(heading: str) -> list[str]:
    """The words beside the name of the value: "im" for ImTheta, imtheta, theta_im and Im(θ1)."""
    return re.findall(r"[^\W\d_]+", _VALUE.sub(" ", _lower_case(heading)))
