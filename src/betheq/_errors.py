"""The errors and the warning of the package.

A message that a command can reach names an argument in both ways, as in "force=True (--force)". The command line
keeps only its own: see _cli/wording.py.
"""


class BetheError(Exception):
    """Base of every error that betheq raises."""


class InputError(BetheError, ValueError):
    """Bad input, or a job past a stated limit. Nothing was computed."""


class ComputationError(BetheError):
    """A computation or a check failed, so there is no result."""


class BetheWarning(UserWarning):
    """The result is right, but came in another form or by a slower route than was asked for."""
