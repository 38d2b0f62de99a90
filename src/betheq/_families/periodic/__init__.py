"""The periodic gl(N|M) chain of fundamental sites, with inhomogeneities or without: the chain of the paper.

Start with chain.py. continuation.py and homogeneous.py solve it by continuation, and hooks.py and two_magnons.py in
closed form.
"""
