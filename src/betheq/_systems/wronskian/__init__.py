"""The Q-system of fundamental sites as one determinant, with any boundary.

Start with determinant.py, which has the equations, and then growth.py, which adds the sites one at a time.
"""
