"""Files in and out. The public names are in `emcore`."""
