"""Tables of names and coordinates, which place sites."""
