"""The border with FLINT: balls, decimals, polynomials over any ring, circuits and exact numbers.

Start with rings.py, for every formula of the package is written over a `Ring`. krawczyk.py proves a zero in Arb.
"""
