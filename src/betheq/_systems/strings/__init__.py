"""The solver that works in the Bethe roots, for rational chains. Its cost hardly depends on the length of the chain.

Start with solver.py. The kernel tracks each state from exact strings and proves it; judge.py is the same proof in Arb.
"""
