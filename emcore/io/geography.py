"""From latitude and longitude to a flat map."""

from collections.abc import Sequence

import numpy as np

from emcore._checks import Array
from emcore.site import MTSite

_EARTH_RADIUS = 6.371e6


def flat_places(sites: Sequence[MTSite]) -> Array:
    """North + i·east (m) from the first site, so that an angle is an azimuth. NaN if unknown."""
    degrees = np.array([(site.latitude, site.longitude) for site in sites], dtype=float)
    north, east = np.radians((degrees - degrees[0] + 180) % 360 - 180).T
    return _EARTH_RADIUS * (north + 1j * east * np.cos(np.radians(degrees[:, 0].mean())))
