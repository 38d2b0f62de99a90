"""The systems of equations that several families share, each with the solver that goes with it.

wronskian/ serves fundamental sites, pair/ the chains of spin 1/2 without SU(2) symmetry, logarithmic/ real roots, and
waves/ a single magnon. grid/ holds what the periodic chains on a Young diagram have in common.
"""
