"""What a family of chains must provide: a chain, its solvers, the labels of its states, and its Hilbert space.

Start with chain.py. The layers below the families know them through these classes alone.
"""
