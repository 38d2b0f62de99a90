"""One module for each family of chains. `registry` finds the family of a problem."""
