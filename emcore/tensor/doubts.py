"""Reasons to distrust an appraisal.

The thresholds were set on one set of random cases, and `benchmarks/distortion.py` measures on
another how often they miss an error or raise a false alarm.
"""

from collections.abc import Iterator

import numpy as np

from emcore.checks import Array
from emcore.field.mt import MTSite
from emcore.field.polarity import is_mirrored
from emcore.tensor.decomposition import phase_tensor, split
from emcore.tensor.preparation import OWN_ERRORS
from emcore.tensor.sampling import MAD_TO_SIGMA, Estimate, draw, estimate

_DRAWS = 200
_MOST_DEPARTURE = 10  # degrees
_FINEST = 0.2  # degrees: half the usual error of an angle, at 1 % noise


def doubts_about(site: MTSite, angles: dict[str, Estimate]) -> Iterator[str]:
    if is_mirrored(site.impedance):
        yield (
            "The determinant is negative, which these angles cannot describe. Check whether an "
            "electrode pair was reversed."
        )
    if abs(anisotropy := angles["anisotropy"].median) > 25:
        yield (
            f"The anisotropy angle is {anisotropy:.0f}°. Beyond 25 to 30° noise swamps the "
            "weaker mode, and all three angles suffer."
        )
    if wide := [name for name, angle in angles.items() if angle.spread > 5]:
        yield f"The data hardly fix the angles with a spread over 5°: {', '.join(wide)}."
    if OWN_ERRORS in site.notes and all(angle.spread < _FINEST for angle in angles.values()):
        yield (
            f"The spreads are under {_FINEST:g}°, which shows only how small the file's errors "
            "are. Set an error floor of a few per cent: the angles may then move by degrees."
        )
    if abs(angles["shear"].median) > 44:
        yield "The shear is at its limit of 45°, where the distortion cannot be undone."
    at_shortest, in_decade = departure_from_1d(site)
    if in_decade > _MOST_DEPARTURE:
        yield (
            f"The shortest decade of periods is already far from 1-D (by {in_decade:.0f}° of "
            "phase), so real structure may be taken for distortion. The spreads do not show this."
        )
    elif at_shortest > _MOST_DEPARTURE:
        yield (
            f"The shortest period is far from 1-D (by {at_shortest:.0f}° of phase), through "
            "structure or noise. It weighs most, so either may be taken for distortion."
        )


def departure_from_1d(site: MTSite) -> tuple[float, float]:
    """How far the phase tensor is from 1-D, in degrees: at the shortest period, and in its decade.

    Over a 2-D earth it is about the difference of the modes' phases. The first figure includes
    noise, which can hide structure as well as mimic it. The second is an rms with noise taken out.
    """
    band = site.select(site.period <= 10.1 * site.period[0])
    squared = np.square(_departures(band.impedance)).sum(axis=-1)
    spread = estimate(_departures(draw(band, _DRAWS, np.random.default_rng(0)))).spread
    noise = np.square(MAD_TO_SIGMA * spread).sum(axis=-1)
    mean = np.average(squared - noise, weights=1 / np.maximum(noise, 1e-30))
    return float(np.sqrt(squared[0])), float(np.sqrt(max(mean, 0)))


def _departures(impedance: Array) -> Array:
    """The three parts of the phase tensor that a 1-D earth lacks, as differences of phase."""
    turning, mirroring = split(phase_tensor(impedance))
    parts = np.stack([mirroring.real, mirroring.imag, turning.imag], axis=-1)
    return np.degrees(2 * parts / (1 + np.abs(turning[..., None]) ** 2))
