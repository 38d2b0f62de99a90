"""The Q-system of Marboe and Volin, and the types in which every family states its equations.

Start with qq_relations.py, which is the paper's recipe. problem.py says what is to be solved, base.py what a Q-system
offers, and bethe_equations.py holds the Bethe equations of all families in one form.
"""
