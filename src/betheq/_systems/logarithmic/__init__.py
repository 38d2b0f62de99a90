"""Single states with real roots at any length, from the logarithms of the Bethe equations.

Start with equations.py. guess.py solves them in doubles, proof.py proves the result, and solver.py joins the two.
"""
