"""Two polynomials P and Q with one Wronskian relation: the Q-system of XXZ and of the chain with fields.

Start with model.py. A family supplies the shift and the twist, and gets all the solvers of this folder.
"""
