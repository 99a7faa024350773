"""Neukirch et al.'s "gadget": the distortion under which amplitude and phase tensors look alike."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, check_choice, check_range
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.steps import finish
from emcore.tensor import search as searches
from emcore.tensor.decomposition import (
    TensorParameters,
    amplitude_tensor,
    phase_tensor,
    tensor_parameters,
    wrap,
)
from emcore.tensor.distortion import ANGLES, PERIODS, distortion_angles, distortion_tensor
from emcore.tensor.doubts import doubts_about
from emcore.tensor.preparation import full_tensors
from emcore.tensor.sampling import MAD_TO_SIGMA, Estimate, draw, estimate

_WEIGHT_DRAWS = 500
_NEGLIGIBLE_WEIGHT = 1e-12
LIMITS_OF_METHOD = (
    "The site gain, which scales all of Z alike, is not recovered, and distortion of the magnetic "
    "field is not modelled."
)


@dataclass(frozen=True, eq=False)
class Appraisal:
    """`site` holds the periods that could be used. Angles are in degrees, on its axes.

    `angles` has each sample's twist, shear and anisotropy, and `objective` the least value of
    equation 5 found for it.
    """

    site: MTSite
    angles: Array = field(repr=False)
    objective: Array = field(repr=False)
    samples: Array = field(repr=False)  # the corrected impedances, (samples, periods, 2, 2)
    _weights: Array = field(repr=False)

    @property
    def distortion(self) -> dict[str, Estimate]:
        """The angles "twist", "shear" and "anisotropy", in degrees."""
        return {name: estimate(self.angles[:, i], PERIODS[i]) for i, name in enumerate(ANGLES)}

    @property
    def impedance(self) -> Estimate:
        """The corrected impedance. Its spread has those of the real and imaginary parts."""
        real, imag = estimate(self.samples.real), estimate(self.samples.imag)
        return Estimate(real.median + 1j * imag.median, real.spread + 1j * imag.spread)

    @property
    def phase_tensor(self) -> dict[str, Estimate]:
        """By period: "skew", "strike", "major", "minor" and "anisotropy"."""
        found = tensor_parameters(phase_tensor(self.samples))
        return _estimates(found, found.phase_anisotropy)

    @property
    def amplitude_tensor(self) -> dict[str, Estimate]:
        """As `phase_tensor`, after correction. The spreads of the two axes are relative."""
        found = tensor_parameters(amplitude_tensor(self.samples))
        logs = {name: estimate(np.log(np.abs(getattr(found, name)))) for name in ("major", "minor")}
        axes = {name: Estimate(np.exp(log.median), log.spread) for name, log in logs.items()}
        return _estimates(found, found.amplitude_anisotropy) | axes

    @property
    def corrected(self) -> MTSite:
        """The site without its distortion, with errors that include the distortion's own."""
        median, spread = self.impedance
        error = MAD_TO_SIGMA * np.abs(spread) / np.sqrt(2)
        note = f"Corrected for galvanic distortion: {angles_in_words(self.distortion)}."
        return replace(
            self.site,
            impedance=median,
            error=np.where(error > 0, error, np.nan),
            notes=(note, *self.notes),
        )

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """Reasons to distrust this answer."""
        return tuple(doubts_about(self.site, self.distortion))

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.doubts, *self.site.notes, LIMITS_OF_METHOD)

    def objective_at(self, angles: ArrayLike) -> Array:
        """Equation 5 for the site's own impedance, at each row of twist, shear and anisotropy."""
        rows = np.radians(np.array(angles, dtype=float, ndmin=2))
        return searches.objectives(_target(self.site.impedance, self._weights), rows)


def appraise(site: Site, samples: int = 200, **options: Any) -> Appraisal:
    """Find the distortion of each of `samples` impedances drawn from the site's errors.

    search: "quick", or "genetic" for the paper's own, which is far slower.
    floor: the least error, as a fraction of each period's largest element. By default the site's
        own errors are used, and 0.05 where it has none.
    seed: of the samples and the search.
    """
    return finish(appraise_steps(site, samples, **options))


def appraise_steps(
    site: Site, samples: int = 200, *, search: str = "quick", floor: float = 0.0, seed: int = 0
) -> Generator[int, None, Appraisal]:
    """`appraise`, yielding the number of samples done."""
    check_range(samples, "the number of samples", 3, 10_000)
    check_range(seed, "the seed", 0, 2**63)
    check_choice(search, "the search", searches.SEARCHES)
    site = full_tensors(site, floor)
    for_weights, for_samples, for_search = np.random.default_rng(seed).spawn(3)
    weights = _weights(site, draw(site, _WEIGHT_DRAWS, for_weights))
    drawn = draw(site, samples, for_samples)
    angles = np.empty((samples, 3))
    values = np.empty(samples)
    for i, impedance in enumerate(drawn):
        yield i
        target = _target(impedance, weights)
        found = searches.SEARCHES[search](target, _hint(target), for_search)
        angles[i] = wrap(np.degrees(found), PERIODS)
        values[i] = searches.objective(target, *found)
    corrected = np.linalg.solve(distortion_tensor(*angles.T)[:, None], drawn)
    # Twist is known only to within 180°, which is the sign of Z.
    mean_mode = corrected[:, 0, 0, 1] - corrected[:, 0, 1, 0]
    sign = np.where(mean_mode.real + mean_mode.imag < 0, -1, 1)
    return Appraisal(site, angles, values, corrected * sign[:, None, None, None], weights)


def angles_in_words(angles: dict[str, Estimate]) -> str:
    return ", ".join(f"{name} {a.median:.1f} ± {a.spread:.2f}°" for name, a in angles.items())


def _weights(site: MTSite, drawn: Array) -> Array:
    """Frequency squared over the variance of the phase tensor's skew, strike and anisotropy."""
    own, scattered = (tensor_parameters(phase_tensor(z)) for z in (site.impedance, drawn))
    departures = [
        wrap(scattered.skew - own.skew, 180),
        wrap(scattered.strike - own.strike, 90),
        scattered.phase_anisotropy,
    ]
    share = site.period**-2 / np.sum(site.period**-2)
    return np.transpose(share / np.maximum(np.nanvar(np.radians(departures), axis=1), 1e-30))


def _target(impedance: Array, weights: Array) -> searches.Target:
    amplitude = amplitude_tensor(impedance)
    counts = (weights > _NEGLIGIBLE_WEIGHT * weights.max(axis=0)).any(axis=1)
    counts &= np.isfinite(amplitude).all(axis=(1, 2))
    phase = tensor_parameters(phase_tensor(impedance[counts]))
    skew, strike, anisotropy = np.radians([phase.skew, phase.strike, phase.phase_anisotropy])
    return searches.Target(
        amplitude[counts], skew, strike, anisotropy, np.ascontiguousarray(weights[counts])
    )


def _hint(target: searches.Target) -> Array:
    """The distortion that would leave the weightiest period with a 1-D amplitude tensor."""
    weightiest = target.amplitude[target.weights[:, 0].argmax()]
    return np.radians(distortion_angles(weightiest @ [[0, -1], [1, 0]]))


def _estimates(found: TensorParameters, anisotropy: Array) -> dict[str, Estimate]:
    return {
        "skew": estimate(found.skew, 360),
        "strike": estimate(found.strike, 180),
        "major": estimate(found.major),
        "minor": estimate(found.minor),
        "anisotropy": estimate(anisotropy),
    }
