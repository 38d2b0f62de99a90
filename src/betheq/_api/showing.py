"""What results, selections and single states share: tables, exports and files."""

from typing import TypeVar

from .._display import exports, formats
from .._display.layout import Layout, terminal_width
from .._display.listing import ConventionNames, Shown, size_of
from .._interface.chain import DEFAULT_HAMILTONIAN
from .._jobs.files import check_writable, write_result
from .._jobs.progress import going_through
from .._reading.text import choice, integer
from .._reading.text_files import FileName
from .._results.certified import read_digits
from .._results.choice import Choice
from .covers import Cover, uncovered

Shown_co = TypeVar("Shown_co", bound=Shown, covariant=True)

_NOTEBOOK_WIDTH = 160  # characters


class Showable(Cover[Shown_co]):
    """`hbar` is "i" or "1". docs/conventions.md names the Hamiltonians: by default "1-P", or that of a selection."""

    def table(
        self,
        rows: int | None = 40,
        *,
        digits: int | None = None,
        wide: bool = False,
        hbar: object = "i",
        hamiltonian: str | None = None,
    ) -> str:
        """A readable table with at most this many rows; None for all.

        digits: of energies and roots; by default 12 and 4.
        wide: keep every column and every root, even where they do not fit the terminal.
        """
        most = None if rows is None else integer(rows, "rows", 1)
        layout = Layout(most, _optional_digits(digits), None if wide else terminal_width())
        return exports.readable(uncovered(self), names_for(uncovered(self), hbar, hamiltonian), layout)

    def export(
        self,
        format: str,
        *,
        digits: int | None = None,
        hbar: object = "i",
        hamiltonian: str | None = None,
        progress: bool = False,
    ) -> str:
        """The text of a "table", "json", "csv", "tsv", "markdown", "mathematica", "latex" or "sympy" file.

        digits: of a table, Markdown or LaTeX. The other formats hold all certified digits.
        """
        shown, format = uncovered(self), choice(format, "format", formats.TEXT_FORMATS)
        names = names_for(shown, hbar, hamiltonian)
        with going_through("export", size_of(shown), progress):
            return "".join(formats.text_chunks(shown, format, names, _optional_digits(digits)))

    def save(
        self,
        file: FileName,
        format: str | None = None,
        *,
        digits: int | None = None,
        hbar: object = "i",
        hamiltonian: str | None = None,
        progress: bool = False,
    ) -> None:
        """Writes the file atomically, as JSON unless `format` or the suffix names another format.

        `load` reads JSON, and the compact "hdf5" of a name that ends in .h5. The others are exports.
        """
        shown, format = uncovered(self), formats.format_for(file, format)
        names = names_for(shown, hbar, hamiltonian)
        check_writable(file)
        with going_through("write", size_of(shown), progress):
            write_result(file, formats.writer(shown, format, names, _optional_digits(digits)))


class Tabulated(Showable[Shown_co]):
    """What holds several states, and so shows itself as a table."""

    def __repr__(self) -> str:
        return self.table(rows=12)

    def _repr_html_(self) -> str:
        shown = uncovered(self)
        return exports.table(shown, names_for(shown, "i", None), Layout(rows=20, width=_NOTEBOOK_WIDTH)).html()


def names_for(shown: Shown, hbar: object, hamiltonian: str | None) -> ConventionNames:
    if hamiltonian is None:
        hamiltonian = shown.hamiltonian if isinstance(shown, Choice) else DEFAULT_HAMILTONIAN
    return ConventionNames(hbar, hamiltonian)


def _optional_digits(digits: object) -> int | None:
    return None if digits is None else read_digits(digits)
