"""Uniform ground of 100 Ω·m under relief: what range of resistivity does the inversion give back?

python benchmarks/hill.py: about ten seconds of CPU.
"""

from dataclasses import replace

import numpy as np

import emcore

Y = np.linspace(-6000, 6000, 801)
HILL = emcore.Surface(Y, -700 * np.exp(-((Y / 1500) ** 2)))
SEAMOUNT = emcore.Surface(Y, 1500 + HILL.depth, sea_resistivity=0.3)
SITES = np.linspace(-4000, 4000, 11)


def line(surface: emcore.Surface, period: np.ndarray, along_slope: bool) -> list[emcore.MTSite]:
    """With 2 % noise, from a mesh of its own that is twice as fine each way."""
    survey = emcore.MT2DSurvey(period, SITES, ["TE", "TM"], refinement=2, along_slope=along_slope)
    te, tm = emcore.synthetic(survey, emcore.PolygonSection(100, surface=surface), 0.02).values
    return [
        replace(
            emcore.MTSite.from_modes(f"S{i}", period, te[:, i], -tm[:, i]),
            easting=y,
            northing=0.0,
            elevation=-float(surface.depth_at(y)),
        )
        for i, y in enumerate(SITES)
    ]


def show(name: str, sites: list[emcore.MTSite], **keywords: object) -> None:
    result = emcore.occam(emcore.profile_data(sites, floor=0.02, **keywords), start=30)
    low, high = result.earth.resistivity.min(), result.earth.resistivity.max()
    print(f"| {name} | {result.rms:.2f} | {low:.0f} to {high:.0f} |", flush=True)


if __name__ == "__main__":
    periods = np.geomspace(1e-3, 10, 5)
    on_the_hill = line(HILL, periods, along_slope=True)
    show("the hill", on_the_hill)
    show("the hill, taken as flat", on_the_hill, flat=True)
    show("the hill, level dipoles taken to slope", line(HILL, periods, along_slope=False))
    show("the hill under a sea", line(SEAMOUNT, np.geomspace(10, 1000, 3), along_slope=True))
