"""Lines of MT sites on hills and on the seafloor."""

from dataclasses import replace

import numpy as np

from emcore import MT2DSurvey, MTSite, PolygonSection, Surface

_Y = np.linspace(-6000, 6000, 801)
HILL = Surface(_Y, -200 - 700 * np.exp(-((_Y / 1500) ** 2)))  # 700 m above a plain at 200 m


def line_on(surface, y, period, refinement=1.0, along_slope=True):
    """Sites from west to east on uniform ground of 100 Ω·m."""
    survey = MT2DSurvey(period, y, ["TE", "TM"], refinement=refinement, along_slope=along_slope)
    te, tm = survey.predict(PolygonSection(100, surface=surface))
    return placed(
        [MTSite.from_modes("", survey.period, te[:, i], -tm[:, i]) for i in range(len(y))],
        y,
        -surface.depth_at(y),
    )


def line_at(elevations, spacing=1000.0):
    """Sites with these elevations, and data that do not matter."""
    z = np.full(2, 0.01 + 0.01j)
    site = MTSite.from_modes("", np.array([1.0, 10.0]), z, -z)
    return placed([site] * len(elevations), spacing * np.arange(len(elevations)), elevations)


def placed(sites, y, elevations):
    return [
        replace(site, station=f"S{i}", easting=5e5 + float(y[i]), northing=4e6, elevation=height)
        for i, (site, height) in enumerate(zip(sites, elevations, strict=True))
    ]
