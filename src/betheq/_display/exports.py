"""A result, a choice of its states or a single one, as a table or as text for another program."""

from .._results.choice import Choice
from .._results.collection import Multiplets
from .._results.state import StateView
from . import symbolic
from .csv_text import to_csv
from .latex import state_to_latex, to_latex
from .layout import Layout, Table
from .listing import ConventionNames, Shown, listing, listings, listings_by_problem
from .report import state_report
from .spectrum_table import spectrum_table
from .tables import remarks_on, states_table


def table(shown: Shown, names: ConventionNames, layout: Layout) -> Table:
    if isinstance(shown, Multiplets):
        return spectrum_table(shown, names, layout)
    remarks = remarks_on(shown) if isinstance(shown, Choice) else []
    return states_table(listing(shown, names), layout, remarks)


def readable(shown: Shown, names: ConventionNames, layout: Layout) -> str:
    if isinstance(shown, StateView):
        return state_report(listing(shown, names), layout)
    return str(table(shown, names, layout))


def whole_table(shown: Shown, names: ConventionNames, digits: int | None) -> str:
    return readable(shown, names, Layout(digits=digits)) + "\n"


def markdown(shown: Shown, names: ConventionNames, digits: int | None) -> str:
    return table(shown, names, Layout(digits=digits)).markdown()


def latex(shown: Shown, names: ConventionNames, digits: int | None) -> str:
    layout = Layout(digits=digits)
    if isinstance(shown, StateView):
        return state_to_latex(listing(shown, names), layout)
    return "".join(to_latex(part, layout) for part in listings(shown, names))


def csv(shown: Shown, names: ConventionNames) -> str:
    return to_csv(listings(shown, names), ",")


def tsv(shown: Shown, names: ConventionNames) -> str:
    return to_csv(listings(shown, names), "\t")


def mathematica(shown: Shown, names: ConventionNames) -> str:
    rules = []
    for states in listings_by_problem(shown, names):
        language = symbolic.Mathematica(states)
        if states.part is None:  # no spectrum, and so the only one
            return language.expression() + "\n"
        rules.append(f"{language.literal(states.part.key)} -> {language.expression()}")
    return "{\n" + ",\n".join(rules) + "\n}\n"


def sympy(shown: Shown, names: ConventionNames) -> str:
    prelude, sections = f"{symbolic.SymPy.PRELUDE}\n\n", []
    for states in listings_by_problem(shown, names):
        if states.part is None:
            return prelude + symbolic.SymPy(states).statements("solutions")
        sections.append(symbolic.SymPy(states).statements(f"solutions[{states.part.key}]"))
    return prelude + "solutions = {}\n" + "".join(sections)
