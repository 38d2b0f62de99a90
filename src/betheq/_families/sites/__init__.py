"""Periodic chains of spin j or of any other sites, and the non-compact multiplets that they stand for.

Start with chain.py, and then flags.py, which has the equations that solver.py solves.
"""
