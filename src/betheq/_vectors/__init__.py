"""What a state gives beyond its roots: its eigenvector and its Gaudin matrix."""
