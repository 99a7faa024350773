"""Tables of borehole logs, and of other layers that are known."""
