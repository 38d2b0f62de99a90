"""Proved states, complete sets of them and choices from those, and what is computed from one state.

Start with state.py and collection.py. The public classes in _api are thin covers of these.
"""
