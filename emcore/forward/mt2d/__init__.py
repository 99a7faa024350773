"""Two-dimensional MT by finite elements. The public names are in `emcore`."""
