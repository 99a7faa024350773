"""A line's result, made without inverting."""

import numpy as np

import emcore
from emcore.field.location import Location
from emcore.inversion.line.result import LineResult, SiteModel
from emcore.inversion.line.settings import LineSettings


def line_result(count=3):
    """Site i lies 200 m further, 20 m higher, and has 100 (i + 1) Ω·m over 10 Ω·m at 20 m."""
    names = ["A", "=B", "$C$", *(f"Site {i}" for i in range(3, count))]
    sites = []
    for i, name in enumerate(names):
        earth = emcore.LayeredEarth([100 * (i + 1), 10, 10][: 2 + i % 2], [20, 25][: 1 + i % 2])
        data = emcore.synthetic(emcore.MTSurvey([0.01, 0.1]), earth)
        site = SiteModel(
            station=name,
            distance=200.0 * i,
            elevation=100.0 + 20 * i,
            location=Location(45.0, 7 + 0.0025 * i),
            earth=earth,
            data=data,
            response=data.values,
            residuals=np.full(4, 1.0 + i),
            rms_alone=1.0,
            depth_of_investigation=40.0,
        )
        sites.append(site)
    return LineResult(
        sites=tuple(sites), settings=LineSettings(), status="stalled", iterations=1, message="Made."
    )
