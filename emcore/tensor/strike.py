"""The strike of a set of MT sites, with the dimensionality of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from emcore.checks import InputError, check_range
from emcore.field.mt import MTSite
from emcore.field.periods import within_band
from emcore.field.projection import line_of
from emcore.field.site import Site
from emcore.tensor.arrows import Arrows, arrows_of
from emcore.tensor.dimensionality import Dimensionality, by_decade, overall
from emcore.tensor.direction import Axes, common_axes, tipper_verdict
from emcore.tensor.ellipses import Ellipses, ellipses_of
from emcore.wording import counted, listed

_WIDE_SPREAD = 15.0  # degrees
_LEAST_DISAGREEMENT = 10.0  # degrees
_AMBIGUITY = "Impedances cannot tell it from {other}°, which would swap TE and TM"


class _Band(NamedTuple):
    periods: list[float]  # the shortest and the longest
    axes: Axes


@dataclass(frozen=True, eq=False)
class Strike:
    """`degrees` is east of north, within ±90°. It is NaN if every phase tensor is a circle.

    `settled_by` tells what chose it over the direction square to it: "tipper"; or else, as a mere
    assumption, "line" or "north". `arrow_count` induction arrows stood above their noise.
    `ellipses` and `decades` have an entry for each site that was used.
    """

    degrees: float
    settled_by: str
    arrow_count: int
    axes: Axes
    ellipses: list[Ellipses]
    decades: list[dict[int, Dimensionality]]
    notes: tuple[str, ...]

    @property
    def spread(self) -> float:
        """The rms angle between the strike and the axes of single tensors, in degrees."""
        return self.axes.spread

    @property
    def is_preferred(self) -> bool:
        """Whether the data prefer this direction more than chance would."""
        return self.axes.is_preferred

    @property
    def dimensionality(self) -> list[Dimensionality]:
        return [overall(decades) for decades in self.decades]

    def bands(self) -> dict[int, Axes]:
        """The axes in each decade of period, by its power of ten."""
        decades = sorted({decade for site in self.decades for decade in site})
        return {
            decade: common_axes([each.select(each.decade == decade) for each in self.ellipses])
            for decade in decades
        }

    def sentences(self) -> list[str]:
        """The finding, and how the 90° ambiguity was settled."""
        if not self.is_preferred:
            return [self._why_none()]
        said = (
            f"The strike is {self.degrees:z.0f}° east of north, "
            f"with a spread of {self.spread:.0f}°."
        )
        ambiguity = _AMBIGUITY.format(other=f"{_within_90(round(self.degrees) + 90):z.0f}")
        if self.settled_by == "tipper":
            return [said, f"{ambiguity}; the tipper settles it."]
        tipper = "the tipper does not settle it" if self.arrow_count else "no tipper stands out"
        nearer = "square to the line" if self.settled_by == "line" else "north"
        return [said, f"{ambiguity}, and {tipper}: the one nearer to {nearer} is assumed."]

    def _why_none(self) -> str:
        if self._is_layered():
            return "The phase tensors prefer no strike: they need no more than 1-D."
        if (clearest := self._clearest_band()) is None:
            return "The phase tensors prefer no strike: their axes are few or scattered."
        (shortest, longest), axes = clearest
        return (
            "No one strike suits all these periods. From "
            f"{shortest:g} to {longest:g} s the phase tensors prefer {self.nearest(axes):z.0f}°, "
            f"or square to that, with a spread of {axes.spread:.0f}°."
        )

    def _is_layered(self) -> bool:
        return all(each.least == 1 for each in self.dimensionality)

    def _clearest_band(self) -> _Band | None:
        """Of the decades that prefer a direction, that with the least spread."""
        bands = [_Band(_ends(decade), axes) for decade, axes in self.bands().items()]
        preferred = [band for band in bands if band.axes.is_preferred]
        return min(preferred, key=lambda band: band.axes.spread, default=None)

    def warnings(self) -> list[str]:
        """Reasons to doubt that one strike describes these data."""
        said = []
        if self.is_preferred and self.spread > _WIDE_SPREAD:
            said.append(
                "The tensors' axes scatter widely, through noise or structure (directions at "
                "random would spread by 26°): try a narrower band of periods."
            )
        return said + self.three_d_warnings()

    def three_d_warnings(self) -> list[str]:
        """The warnings that hold whichever strike is used."""
        share = np.mean([each.least == 3 for site in self.decades for each in site.values()])
        if share < 0.2:
            return []
        return [f"{share:.0%} of the sites' decades are 3-D, which no section can fit."]

    def disagreement(self, chosen: float) -> str:
        """A warning if the data do not have this strike. Otherwise nothing."""
        if not self.is_preferred:
            band = None if self._is_layered() else self._clearest_band()
            if band and _disagrees(chosen, band.axes):
                return f"The strike in use is {chosen:z.0f}°. {self._why_none()}"
            return ""
        off = abs(_within_90(chosen - self.degrees))
        found = f"{self.degrees:z.0f}° (spread {self.spread:.0f}°)"
        if _disagrees(chosen, self.axes):
            other = "" if self.settled_by == "tipper" else ", or square to that"
            return f"The strike in use is {chosen:z.0f}°, but the data give {found}{other}."
        if off > 45 and self.settled_by == "tipper":
            return (
                f"The strike in use is {chosen:z.0f}°, but the tipper puts it at {found}: TE and "
                "TM would be swapped."
            )
        return ""

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON, with None where one is missing."""
        bands = [
            {"periods_s": _ends(decade), **_direction(self.nearest(axes), axes)}
            for decade, axes in self.bands().items()
        ]
        return {
            **_direction(self.degrees, self.axes),
            "settled_by": self.settled_by,
            "bands": bands,
            "sites": [self._site_summary(i) for i in range(len(self.ellipses))],
            "finding": " ".join(self.sentences()),
            "warnings": self.warnings(),
            "notes": list(self.notes),
        }

    def nearest(self, axes: Axes) -> float:
        """Of these two axes, the one nearer to the strike."""
        return _nearer(axes.degrees, np.nan_to_num(self.degrees))

    def _site_summary(self, index: int) -> dict[str, Any]:
        axes, decades = common_axes([self.ellipses[index]]), self.decades[index]
        return {
            "station": self.ellipses[index].station,
            **_dimensions(overall(decades)),
            **_direction(self.nearest(axes), axes),
            "bands": [{"periods_s": _ends(d), **_dimensions(own)} for d, own in decades.items()],
        }


def estimate_strike(
    sites: Sequence[Site], *, periods: tuple[float, float] = (0, np.inf), floor: float = 0.0
) -> Strike:
    """From the phase tensors between these `periods` (s), and the tipper where there is one.

    `floor` is the least error, as a fraction of each period's largest element. Sites that have no
    full tensor are left out, and named in `notes`.
    """
    check_range(floor, "the error floor, as a fraction,", 0, 1)
    if not 0 <= periods[0] <= periods[1]:
        raise InputError("the band must run from a shorter period to a longer one")
    ellipses, arrows, lacking, outside = [], [], [], []
    for site in sites:
        try:
            own, tipper = ellipses_of(site, floor), arrows_of(site)
        except InputError:
            lacking.append(site.station)
            continue
        kept = within_band(tipper.period, periods)
        arrows.append(Arrows(*(values[kept] for values in tipper)))
        if (kept := within_band(own.period, periods)).any():
            ellipses.append(own.select(kept))
        else:
            outside.append(site.station)
    if not ellipses:
        band = f" from {periods[0]:g} to {periods[1]:g} s" if outside else ""
        raise InputError(
            f"a strike needs all four elements of an MT tensor: no site has them{band}"
        )
    notes = _notes(sites, lacking, outside)
    axes = common_axes(ellipses)
    by_tipper, count = tipper_verdict(arrows, axes.degrees) if axes.is_preferred else (None, 0)
    if by_tipper is not None:
        degrees, settled_by = _within_90(by_tipper), "tipper"
    elif (azimuth := _line_azimuth(sites)) is not None:
        degrees, settled_by = _nearer(axes.degrees, azimuth - 90), "line"
    else:
        degrees, settled_by = axes.degrees, "north"
    decades = [by_decade(each) for each in ellipses]
    return Strike(degrees, settled_by, count, axes, ellipses, decades, notes)


def _notes(sites: Sequence[Site], lacking: list[str], outside: list[str]) -> tuple[str, ...]:
    notes = []
    if lacking:
        notes.append(f"Left out, with no full MT tensor that is not masked: {listed(lacking)}.")
    if outside:
        notes.append(f"Left out, with no data in this band: {listed(outside)}.")
    tensors = [s for s in sites if isinstance(s, MTSite) and s.station not in lacking]
    if bare := [s.station for s in tensors if not s.impedance[:, [0, 1], [0, 1]].any()]:
        notes.append(
            f"Zxx and Zyy are exactly 0 at {listed(bare)}. If they were only left out, the strike "
            "found there is merely that of the file's axes."
        )
    if unknown := sum(not (s.error > 0).any() for s in tensors):
        notes.append(f"Errors are assumed at {counted(unknown, 'site')} with none of their own.")
    return tuple(notes)


def _line_azimuth(sites: Sequence[Site]) -> float | None:
    try:
        return line_of(sites).azimuth if len(sites) > 1 else None
    except InputError:
        return None


def _within_90(degrees: float) -> float:
    return 90 - (90 - degrees) % 180


def _disagrees(chosen: float, axes: Axes) -> bool:
    off = abs(_within_90(chosen - axes.degrees))
    return min(off, 90 - off) > max(_LEAST_DISAGREEMENT, axes.spread)


def _nearer(axis: float, wanted: float) -> float:
    return _within_90(axis if abs(_within_90(axis - wanted)) <= 45 else axis + 90)


def _ends(decade: int) -> list[float]:
    return [10.0**decade, 10.0 ** (decade + 1)]


def _direction(degrees: float, axes: Axes) -> dict[str, Any]:
    is_known = not np.isnan(degrees)
    return {
        "strike_deg": float(degrees) if is_known else None,
        "strike_spread_deg": axes.spread if is_known else None,
        "strike_is_preferred": axes.is_preferred,
    }


def _dimensions(found: Dimensionality) -> dict[str, str]:
    return {"dimensionality": f"{found.least}-D", "dimensionality_at_most": f"{found.most}-D"}
