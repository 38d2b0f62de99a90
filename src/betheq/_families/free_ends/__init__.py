"""The open gl(N|M) chain of fundamental sites with free ends.

Start with chain.py. q_system.py has the determinant of the periodic chain in the variable u².
"""
