"""What the periodic, untwisted chains on a Young diagram share. Their solutions fill the grid of the Q[a,s].

Start with chain.py. noncompact.py turns a non-compact multiplet into such a diagram.
"""
