"""The exports that have one row for each state."""

from .csv_text import to_csv
from .latex import to_latex
from .numpy_array import to_numpy

__all__ = ["to_csv", "to_latex", "to_numpy"]
