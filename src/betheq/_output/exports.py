"""One set of states or a whole spectrum, as a table or as text for another program."""

from dataclasses import dataclass

from .._chains.family import DEFAULT_HAMILTONIAN
from .._problem.chain import Problem
from .._results.collection import StateSet
from .._results.multiplets import Contents, sets_in
from . import symbolic
from .conventions import Conventions, read_conventions
from .csv_text import to_csv
from .latex import to_latex
from .spectrum_table import spectrum_table
from .tables import Table, solutions_table

TABLE_DIGITS = 12


@dataclass(frozen=True)
class ConventionNames:
    """As the user gave them. Whether they apply depends on the problem."""

    hbar: object = "i"
    hamiltonian: str = DEFAULT_HAMILTONIAN

    def read(self, problem: Problem) -> Conventions:
        return read_conventions(problem, self.hbar, self.hamiltonian)

    def with_sets(self, contents: Contents) -> list[tuple[StateSet, Conventions]]:
        return [(states, self.read(states.problem)) for states in sets_in(contents)]


def table(contents: Contents, names: ConventionNames, rows: int | None, digits: int, hint: str) -> Table:
    """The hint says how to see the rows that are left out."""
    if isinstance(contents, StateSet):
        return solutions_table(contents, names.read(contents.problem), rows, digits, hint)
    conventions = [names.read(states.problem) for states in sets_in(contents)]
    return spectrum_table(contents, conventions, rows, digits, hint)


def whole_table(contents: Contents, names: ConventionNames) -> str:
    return f"{table(contents, names, rows=None, digits=TABLE_DIGITS, hint='')}\n"


def csv(contents: Contents, names: ConventionNames) -> str:
    if isinstance(contents, StateSet):
        return to_csv(names.with_sets(contents))
    sizes = [{"dimension": member.part.dimension, "degeneracy": member.part.degeneracy} for member in contents.members]
    return to_csv(names.with_sets(contents), sizes)


def latex(contents: Contents, names: ConventionNames) -> str:
    return "".join(to_latex(states, conventions) for states, conventions in names.with_sets(contents))


def mathematica(contents: Contents, names: ConventionNames) -> str:
    if isinstance(contents, StateSet):
        return symbolic.Mathematica(contents, names.read(contents.problem)).expression() + "\n"
    rules = []
    for member in contents.members:
        language = symbolic.Mathematica(member.states, names.read(member.states.problem))
        rules.append(f"{language.literal(member.part.key)} -> {language.expression()}")
    return "{\n" + ",\n".join(rules) + "\n}\n"


def sympy(contents: Contents, names: ConventionNames) -> str:
    def statements(states: StateSet, variable: str) -> str:
        return symbolic.SymPy(states, names.read(states.problem)).statements(variable)

    prelude = f"{symbolic.SymPy.PRELUDE}\n\n"
    if isinstance(contents, StateSet):
        return prelude + statements(contents, "solutions")
    sections = [statements(member.states, f"solutions[{member.part.key}]") for member in contents.members]
    return prelude + "solutions = {}\n" + "".join(sections)
