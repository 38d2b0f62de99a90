"""Continuation for any family: track the paths, prove their ends, and lift them to exact numbers.

Start with border.py, which lists all that the engine asks of a solver, and then solve.py. proof.py proves each
solution, distinct.py proves that they differ, and lift_task.py finds the exact form.
"""
