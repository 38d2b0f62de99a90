"""Young diagrams and tableaux, how many states they count, and the string hypothesis.

Start with diagram.py and tableau.py. counting.py gives the number of solutions that every result must reach.
"""
