"""Eigenvectors in double precision: the operators of a chain of fundamental sites, and the algebraic Bethe ansatz.

Start with lattice.py. Each family that has eigenvectors derives its own lattice from a closed or an open one.
"""
