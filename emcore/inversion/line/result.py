"""What the inversion of a line hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from emcore.checks import Array
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.field.boreholes import Borehole, KnownLayer
from emcore.field.location import Location, usual_spacing
from emcore.inversion.data_notes import warnings_of
from emcore.inversion.iteration import Status
from emcore.inversion.line.settings import LineSettings

_BELOW_SEEN = 1.1  # a drawing goes at most this much deeper than most sites see
_BELOW_CHANGE = 1.5  # and this much deeper than the last change in their models
_NOTABLE = 2.0  # a factor in resistivity


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteModel:
    """One site of a line, with its earth. Lengths are in m, and depths from its own surface.

    `data` are as they were fitted, and `response` and `residuals` are those of `earth`.
    `earth_alone` and `rms_alone` are its fit before any ties. `depth_of_investigation` is from
    its own data only, and inf if no end to it is found. `known` layers were held fixed.
    `remark` says why the site counted for less or was left untied, if it was.
    """

    station: str
    distance: float
    elevation: float | None
    earth: LayeredEarth = field(repr=False)
    data: Data = field(repr=False)
    response: Array = field(repr=False)
    residuals: Array = field(repr=False)
    rms_alone: float
    depth_of_investigation: float
    earth_alone: LayeredEarth | None = field(default=None, repr=False)
    location: Location = field(default_factory=Location, repr=False)
    known: tuple[KnownLayer, ...] = ()
    is_tied: bool = False
    remark: str = ""

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LineResult:
    """A layered earth under each of the `sites`, which are in order of distance.

    `status` is "converged" if the models settled and the line fits to the target; "stalled" if the
    line, or a site of it, fits worse; and "unfinished" if the iterations ran out.
    `message` says which in words, and `notes` are the assumptions and cautions.
    """

    sites: tuple[SiteModel, ...]
    settings: LineSettings
    status: Status
    iterations: int
    message: str
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<LineResult: {self.message}>"

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def rms(self) -> float:
        """Over all the data, with the errors that they came with."""
        return float(np.sqrt(np.mean(np.concatenate([s.residuals for s in self.sites]) ** 2)))

    @property
    def data(self) -> tuple[Data, ...]:
        return tuple(site.data for site in self.sites)

    @property
    def warnings(self) -> list[str]:
        """Those of the `notes` that put the sites' data in doubt."""
        warnings = warnings_of(self.data)
        if any(site.is_tied and site.data.warnings for site in self.sites):
            warnings[-1] += " The ties pass such a fault on to the neighbours."
        return warnings

    @property
    def response(self) -> tuple[Array, ...]:
        return tuple(site.response for site in self.sites)

    @property
    def distances(self) -> Array:
        return np.array([site.distance for site in self.sites])

    @property
    def has_elevations(self) -> bool:
        return any(site.elevation is not None for site in self.sites)

    @property
    def surface(self) -> Array:
        """Each site's elevation (m), to draw it at."""
        return surface_of(self.distances, [site.elevation for site in self.sites])

    @property
    def edges(self) -> Array:
        """The distances (m) between which each site's column is drawn: one more than the sites."""
        at = self.distances
        if not np.ptp(at):
            return at[0] + np.linspace(-0.5, 0.5, at.size + 1)
        margin = usual_spacing(at) / 2
        return np.r_[at[0] - margin, (at[:-1] + at[1:]) / 2, at[-1] + margin]

    @property
    def depth_shown(self) -> float:
        """A depth (m) to draw to: below the deepest change, and hardly below what sites see."""
        seen = np.array([site.depth_of_investigation for site in self.sites])
        first, last = np.array([site.earth.interfaces[[0, -1]] for site in self.sites]).T
        if self.settings.model == "layers":  # the deepest interface, and some of what is below
            return _BELOW_CHANGE * float(np.percentile(seen.clip(first, last), 95))
        depths = np.where(np.isfinite(seen), np.maximum(seen, first), last)
        most_seen = _BELOW_SEEN * float(np.percentile(depths, 80))
        changes = map(_deepest_change, self.sites, depths)
        return min(most_seen, _BELOW_CHANGE * max(changes) or np.inf)

    def depth_with(self, boreholes: Sequence[Borehole]) -> float:
        """`depth_shown`, or up to twice that to take in the whole of these logs."""
        ends = [layer.bottom for hole in self.placed(boreholes) for layer in hole.layers]
        deepest = _BELOW_SEEN * max(ends, default=0)
        return float(np.clip(deepest, self.depth_shown, 2 * self.depth_shown))

    def placed(self, boreholes: Sequence[Borehole]) -> list[Borehole]:
        """Each with a distance and an elevation. Those that cannot be placed are left out."""
        at_site = {site.station.casefold(): site.distance for site in self.sites}
        found = []
        for hole in boreholes:
            distance = at_site.get(hole.name.casefold()) if hole.distance is None else hole.distance
            if distance is None:
                continue
            elevation = hole.elevation
            if elevation is None or not self.has_elevations:
                elevation = float(np.interp(distance, self.distances, self.surface))
            found.append(replace(hole, distance=distance, elevation=elevation))
        return found

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON."""
        return {
            "rms": self.rms,
            "converged": self.converged,
            "status": self.status,
            "iterations": self.iterations,
            "lateral": self.settings.lateral,
            "message": self.message,
            "notes": list(self.notes),
            "sites": [_site_summary(site) for site in self.sites],
        }


def surface_of(distances: Array, elevations: Sequence[float | None]) -> Array:
    """An elevation that is missing comes from the neighbours; 0 if all are."""
    heights = np.array(elevations, dtype=float)
    given = np.isfinite(heights)
    if not given.any():
        return np.zeros(heights.size)
    return np.where(given, heights, np.interp(distances, distances[given], heights[given]))


def _deepest_change(site: SiteModel, seen: float) -> float:
    """From this depth (m) down to `seen` the model is about even; 0 if it is so all the way."""
    earth = site.earth
    count = int(np.searchsorted(earth.interfaces, seen))
    contrast = np.abs(np.log(earth.resistivity[:count] / earth.resistivity[count]))
    return float(earth.interfaces[:count][contrast > np.log(_NOTABLE)].max(initial=0))


def _site_summary(site: SiteModel) -> dict[str, Any]:
    seen = site.depth_of_investigation
    return {
        "station": site.station,
        "method": site.data.survey.method,
        "distance_m": site.distance,
        "elevation_m": site.elevation,
        "rms": site.rms,
        "rms_alone": site.rms_alone,
        "depth_of_investigation_m": seen if np.isfinite(seen) else None,
        "tied": site.is_tied,
        "remark": site.remark,
        "resistivity_ohm_m": site.earth.resistivity.tolist(),
        "thickness_m": site.earth.thickness.tolist(),
    }
