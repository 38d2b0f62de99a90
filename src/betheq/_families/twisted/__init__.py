"""The closed gl(N|M) chain of fundamental sites with a twist for each flavour.

Start with chain.py. shifts.py has all that a twist changes in the determinant of the periodic chain.
"""
