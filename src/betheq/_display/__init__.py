"""Tables, exports and plots. Nothing here can be read back as a result.

Start with listing.py, which says what is shown, and columns.py, which says what is shown of each state.
"""
