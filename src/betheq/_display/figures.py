"""What all pictures share: their size, title, caption and file. Matplotlib need not be installed."""

import io
import re
import sys
from dataclasses import dataclass
from textwrap import fill
from typing import Any

from .._errors import ComputationError, InputError
from .._reading.numbers import read_points
from .._reading.text import quote

# These are Matplotlib's types.
Axes = Any
Figure = Any

MARKERS = "osD^v<>"
COLOURS = 10  # in Matplotlib's cycle
BESIDE = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 8}
_USUAL_SIZE = (6.4, 4.2)  # inches
_SMALLEST, _LARGEST = 1, 50
_INCHES = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4}
_LETTERS_PER_INCH = 12.5  # of a title
_TITLE_POINTS, _CAPTION_POINTS = 9, 7.5


@dataclass(frozen=True)
class Legend:
    """The words around a drawing."""

    title: str
    subtitle: str
    captions: tuple[str, ...] = ()  # what a reader would mistake without them; they stay when the title goes


def _pyplot() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError("plots need Matplotlib; install it with: pip install matplotlib") from None
    return pyplot


def read_size(value: object) -> tuple[float, float]:
    """Width and height in inches, from a pair or from text such as "3.4,2.5" and "8.6x6cm"."""
    if value is None:
        return _USUAL_SIZE
    numbers, unit = value, 1.0
    if isinstance(value, str):
        units = set(re.findall("|".join(_INCHES), value))
        if len(units) == 1:
            name = units.pop()
            numbers, unit = value.replace(name, ""), _INCHES[name]
        numbers = re.sub("[x×]", ",", str(numbers))
    sides = [side.re * unit for side in read_points(numbers, "the size") if not side.im and abs(side.re) < 1e6]
    if len(sides) != 2 or not all(_SMALLEST <= side <= _LARGEST for side in sides):
        raise InputError(
            f"the size must be a width and a height from {_SMALLEST} to {_LARGEST} inches, "
            f"like 3.4,2.5 or 8.6x6cm, not {quote(value)}"
        )
    return sides[0], sides[1]


def new_axes(size: tuple[float, float]) -> Axes:
    pyplot = _pyplot()
    figure, ax = pyplot.subplots(figsize=size, layout="constrained")

    def display_once() -> None:
        """A notebook would show the figure as the value of its cell, and again as an open figure."""
        del vars(figure)["_ipython_display_"]
        sys.modules["IPython.display"].display(figure)
        pyplot.close(figure)

    if "inline" in pyplot.get_backend():
        vars(figure)["_ipython_display_"] = display_once
    return ax


def width_of(ax: Axes) -> float:
    """In inches, before the layout makes room for a legend."""
    return float(ax.bbox.width / ax.figure.dpi)


def label(ax: Axes, legend: Legend, title: str | bool) -> None:
    """Title and captions wrap at the width of the axes."""
    inches = width_of(ax)
    letters = max(20, round(_LETTERS_PER_INCH * inches))
    if isinstance(title, str):
        ax.set_title(title)
    elif title:
        subtitle = legend.subtitle.replace(r"\sum", r"\Sigma")
        if len(re.sub(r"\\[a-zA-Z]+|[${}_^ ]", "", subtitle)) > 0.9 * letters:
            subtitle = subtitle.replace("; ", ";\n", 1)
        text = ax.set_title(f"{_filled(legend.title, letters + 15, max_lines=3)}\n{subtitle}", fontsize=_TITLE_POINTS)
        excess = text.get_window_extent().width / ax.figure.dpi / (1.1 * inches)
        text.set_fontsize(_TITLE_POINTS / max(1, excess))  # a formula cannot wrap
    if legend.captions:
        caption = _filled(" ".join(legend.captions), round(1.5 * letters))
        below = ax.xaxis.label if ax.axison else ax
        style = {"ha": "center", "va": "top", "fontsize": _CAPTION_POINTS, "color": "0.3"}
        ax.annotate(caption, (0.5, 0), (0, -4), xycoords=below, textcoords="offset points", **style)


def _filled(text: str, letters: int, max_lines: int | None = None) -> str:
    """No line ends within an equation."""
    glued = text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    return fill(glued, letters, max_lines=max_lines).replace("\N{NO-BREAK SPACE}", " ")


def read_picture_format(name: str) -> str:
    _pyplot()
    from matplotlib.backend_bases import FigureCanvasBase

    known = sorted(FigureCanvasBase.get_supported_filetypes())
    if name.lower() not in known:
        suffixes = ", ".join(f".{format}" for format in known)
        raise InputError(f"Matplotlib writes no picture of the kind {quote(name)}; end the name in one of {suffixes}")
    return name.lower()


def rendered(figure: Figure, format: str, dpi: int) -> bytes:
    """The figure is closed."""
    picture = io.BytesIO()
    try:
        figure.savefig(picture, format=format, dpi=dpi)
    except (ValueError, RuntimeError, OSError) as error:
        cause = str(error).strip().splitlines()[-1]
        raise ComputationError(
            f"Matplotlib cannot write this picture as {format} ({cause}); check the title, or take another format"
        ) from None
    finally:
        close(figure)
    return picture.getvalue()


def close(figure: Figure) -> None:
    _pyplot().close(figure)
