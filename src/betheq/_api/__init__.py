"""The public functions and classes: they read the arguments, choose a solver, and refuse what would not finish.

Start with solving.py. methods.py chooses and runs the solvers, and proof.py is `verify`.
"""
