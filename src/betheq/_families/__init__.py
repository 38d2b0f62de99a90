"""One folder for each family of chains, which holds all that is particular to it.

registry.py finds the chain of a problem. constructors.py, options.py and spaces.py choose a family from the arguments
that a user gave. No other code asks which family it has. docs/architecture.md says how to add one.
"""
