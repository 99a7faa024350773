"""The one frame of a MARE2DEM file: x along strike, and the line along y."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emcore.checks import Array, check_range
from emcore.field.csem import CSEMGather
from emcore.field.location import UTM, Degrees, heading, metres_from
from emcore.io.formats.layout import Layout, line_strike
from emcore.io.formats.mare2dem.survey import Origin
from emcore.io.formats.report import Report
from emcore.io.formats.writing import fixed_axes


class Axes(NamedTuple):
    """The axes of the file to be written.

    `shared` is the origin of the MT sites' own file, if they keep its frame. `shared_azimuth` is
    the azimuth of that file's x, which the user may have corrected.
    """

    origin: Origin
    shared: Origin | None = None
    shared_azimuth: float = 0.0

    def xy(self, place: complex, counted_from: Degrees | None) -> complex:
        """x + i·y, of a place that is north + i·east from another origin."""
        if self.origin.degrees and counted_from and counted_from != self.origin.degrees:
            place += metres_from(self.origin.degrees, counted_from)
        return place / heading(self.origin.strike)

    def azimuth_of(self, origin: Origin) -> float:
        """The azimuth of x in a file that had this origin."""
        return self.shared_azimuth if origin == self.shared else origin.strike


def origin_of(gather: CSEMGather) -> Origin:
    kept = gather.extras.get("mare2dem")
    return kept.origin if kept else Origin()


def choose_axes(
    layout: Layout | None, gathers: Sequence[CSEMGather], strike: float | None, report: Report
) -> Axes:
    """A MARE2DEM file keeps its own origin and strike, unless a strike is given."""
    shared = None
    shared_azimuth = 0.0
    origins = [origin_of(gather) for gather in gathers]
    if layout and layout.azimuth is not None and "mare2dem" in layout.sites[0].extras:
        shared = layout.sites[0].extras["mare2dem"].origin
        shared_azimuth = layout.azimuth
        origins.append(shared)
    elif layout:
        origins.append(_origin_of(layout))
    if len(set(origins)) > 1 and not all(origin.degrees for origin in origins):
        report.note(
            "The sites come from different files, which are not all tied to a map. Their origins "
            "are taken to be one point: check the positions."
        )
    axes = Axes(origins[0], shared, shared_azimuth)

    places = _places(layout, gathers, axes)
    first = gathers[0] if gathers else layout.sites[0] if layout else None
    kept = first.extras.get("mare2dem") if first else None
    if strike is not None:
        check_range(strike, "the strike (degrees)", -360, 360)
        cause = "as given"
    elif kept and kept.is_2d and (gathers or shared):
        strike, cause = axes.azimuth_of(kept.origin), "as in the file"
    else:
        strike, cause = _default_strike(layout, places)
    report.note(f"Strike, which is x, is {strike:zg}° east of north, {cause}.")
    turned = places / heading(strike)
    if np.ptp(turned.real) > max(np.ptp(turned.imag) / 2, 1):
        report.note(
            f"The sites spread {np.ptp(turned.real):.0f} m along strike, which a section ignores, "
            f"and {np.ptp(turned.imag):.0f} m along y."
        )
    return axes._replace(origin=axes.origin._replace(strike=strike))


def _origin_of(layout: Layout) -> Origin:
    if layout.origin is None:
        return Origin(f"0 N {layout.shift.real:z.0f} {layout.shift.imag:z.0f}")
    point = UTM.of(layout.origin)
    text = f"{point.zone} {'S' if point.is_south else 'N'} {point.northing:.3f} {point.easting:.3f}"
    return Origin(text, layout.origin)


def _places(layout: Layout | None, gathers: Sequence[CSEMGather], axes: Axes) -> Array:
    """North + i·east of the gathers' instruments, or else of the MT sites."""
    places = []
    for gather in gathers:
        points = np.concatenate([gather.sources[:, :2], gather.receivers[:, :2]])
        places.append(points @ [1, 1j] * heading(axes.azimuth_of(origin_of(gather))))
    if layout and not places:
        return layout.places
    return np.concatenate(places)


def _default_strike(layout: Layout | None, places: Array) -> tuple[float, str]:
    square = line_strike(places)
    fixed = fixed_axes(layout.sites) if layout else None
    if fixed is not None:
        # Such data can only swap their axes, so take the one that is nearer to square.
        if square is not None and abs((fixed - square + 90) % 180 - 90) > 45:
            fixed += -90 if fixed >= 0 else 90
        return fixed, "as the data lie, for want of full tensors"
    if square is None:
        return float(layout.sites[0].rotation[0]) if layout else 0.0, "as the data lie"
    return square, "square to the line of sites"
