"""Layered models of a line of soundings, separate or tied to their neighbours."""
