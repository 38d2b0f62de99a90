"""The paper's method for any chain on a Young diagram: remainder equations along a path, and a Gröbner basis.

Start with equations.py and solver.py. physical.py and sites_apart.py decide which solutions are states.
"""
