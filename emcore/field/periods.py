"""Choosing periods."""

from emcore.checks import Array

_ROUNDING = 1e-3  # relative: a file may have 0.9998 s for what its user knows as 1 s


def within_band(period: Array, band: tuple[float, float]) -> Array:
    """True from the band's shortest period to its longest (s)."""
    shortest, longest = band
    return (period >= (1 - _ROUNDING) * shortest) & (period <= (1 + _ROUNDING) * longest)
