"""No magnon or one, in closed form. Start with waves.py, which has the formulas."""
