"""Inversions, each a generator of iterations over a problem. The public names are in `emcore`."""
