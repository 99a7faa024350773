"""What Gaussian noise on a complex datum becomes in each part (Wheelock et al., section 4.1).

Parts are named "real", "amplitude", "rho", "log" and "phase". `noise` is σ/|z|, as a fraction.
`errors_from` says how the error that standardises a residual is found:

- "true": σ is known, and propagated at the true value, as in the paper's equations;
- "observed": σ is known, and propagated at the observed value, as an inversion must;
- "floor": σ is itself taken as a share of the observed amplitude, as an error floor does.

`datum` is "complex", or "real" for one with no phase. The "rho" of a real datum is TEM's late-time
apparent resistivity; DC's is the datum itself, which is the part "real".
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emcore.checks import Array, InputError, check_choice, check_range, frozen
from emcore.data.forms import Amplitude, LogAmplitude, Part, Phase, Real
from emcore.data.misfit import Misfit, require_residuals
from emcore.forward.survey import LN10

PARTS: dict[str, Part] = {
    "real": Real(),
    "amplitude": Amplitude(),
    "rho": Amplitude(2),
    "log": LogAmplitude(),
    "phase": Phase(),
}
REAL_PARTS: dict[str, Part] = {
    "real": Real(),
    "amplitude": Amplitude(),
    "rho": Amplitude(-2 / 3),
    "log": LogAmplitude(),
}
ERROR_SOURCES = ("true", "observed", "floor")
TRUE_VALUE = np.exp(0.25j * np.pi)  # of the simulated datum; only "real" depends on its phase
ERROR_UNITS = {  # per unit of σ/|z|
    "amplitude_percent": 100.0,
    "complex_percent": 100 * np.sqrt(2),
    "rho_percent": 200.0,
    "log10_amplitude": 1 / LN10,
    "log10_rho": 2 / LN10,
    "phase_deg": np.degrees(1),
    "phase_mrad": 1000.0,
}
_LARGEST_SHARE = 0.02  # of the sum of squares, for any one of the draws
_SIMULATED = 100_000


class Moments(NamedTuple):
    """The moments of a standardised residual. To first order they are 0, 1 and 1."""

    bias: Array
    standard_error: Array
    mean_square: Array


def convert_error(error: float, unit: str) -> dict[str, float]:
    """One error in every unit, given in one of them (MARE2DEM's table). See the result's keys."""
    check_choice(unit, "the unit of the error", ERROR_UNITS)
    check_range(error, "the error", 0, 1e9)
    return {name: float(error / ERROR_UNITS[unit] * size) for name, size in ERROR_UNITS.items()}


def expected_rms(count: int) -> float:
    """The mean rms of `count` standard Gaussian residuals (equation 2)."""
    check_range(count, "the number of residuals", 1, np.inf)
    return 1 - 1 / (4 * count) + 1 / (32 * count**2)


def unit_noise(shape: int | tuple[int, ...], seed: int | Sequence[int]) -> Array:
    """Complex draws with a standard Gaussian in each part."""
    return np.random.default_rng(seed).standard_normal((*np.atleast_1d(shape), 2)) @ [1, 1j]


def noisy_copies(noise: float, draws: Array, datum: str = "complex") -> tuple[Array, Array]:
    """The true value, and what it becomes with each of the draws."""
    if datum == "real":
        return np.array(1.0), 1 + noise * draws.real
    return np.array(TRUE_VALUE), TRUE_VALUE + noise * draws


def standardise(
    part: str, noise: float, draws: Array, errors_from: str, datum: str = "complex"
) -> Array:
    """The residuals of `noisy_copies` from the true value, over their errors."""
    form = _part(part, datum)
    check_choice(errors_from, "errors_from", ERROR_SOURCES)
    if noise == 0:
        raise InputError("with no noise every residual is 0 over an error of 0: add some noise")
    check_range(noise, "the noise, as a fraction,", 1e-9, 10)
    truth, observed = noisy_copies(noise, draws, datum)
    error = noise * np.abs(form.slope(truth if errors_from == "true" else observed))
    if errors_from == "floor":
        error = error * np.abs(observed)
    return form.difference(form.transform(observed), form.transform(truth)) / error


def _part(part: str, datum: str) -> Part:
    check_choice(datum, "the datum", ("complex", "real"))
    parts = REAL_PARTS if datum == "real" else PARTS
    check_choice(part, "the part", parts)
    return parts[part]


def simulate_residuals(
    part: str,
    noise: float,
    count: int,
    *,
    errors_from: str = "true",
    seed: int = 0,
    datum: str = "complex",
) -> Array:
    """`count` standardised residuals. One seed gives every part the same noisy data."""
    check_range(count, "the number of data", 1, 1e8)
    return standardise(part, noise, unit_noise(int(count), seed), errors_from, datum)


def simulated_moments(
    part: str, noise: ArrayLike, *, errors_from: str = "true", seed: int = 0, datum: str = "complex"
) -> Moments:
    """By simulation, for each noise level.

    They are NaN where a few data near zero decide them, so that no two simulations would agree.
    """
    levels = np.asarray(noise, dtype=float)
    draws = _balanced_draws(seed)
    residuals = (standardise(part, level, draws, errors_from, datum) for level in levels.flat)
    moments = np.array([_steady_moments(each) for each in residuals])
    return Moments(*moments.T.reshape(3, *levels.shape))


def second_order_moments(
    part: str, noise: ArrayLike, *, errors_from: str = "true", datum: str = "complex"
) -> Moments:
    """To second order in the noise. With errors from the true value, equations 29 to 40."""
    check_choice(errors_from, "errors_from", ERROR_SOURCES)
    check_choice(part, "the part", ("amplitude", "rho", "log", "phase"))
    form = _part(part, datum)
    power = form.power if isinstance(form, Amplitude) else {"log": 0}.get(part)
    coefficients = _real_coefficients if datum == "real" else _coefficients
    bias, excess = coefficients(power, errors_from)
    noise = np.asarray(noise, dtype=float)
    variance = np.maximum(1 + (excess - bias**2) * noise**2, 0)
    return Moments(bias * noise, np.sqrt(variance), 1 + excess * noise**2)


def true_model_rms(misfits: Sequence[Misfit]) -> float:
    """The root of the mean-square misfit that equations 37 to 40 expect of the true earth."""
    require_residuals(list(misfits))
    excess = 0.0
    for misfit in misfits:
        data = misfit.data
        amplitude = data.relative_error.ravel()
        phase = np.radians(data.polar_errors()[1]).ravel()
        for part, i in zip(misfit.parts, misfit.index, strict=True):
            if isinstance(part, Phase):
                excess += _coefficients(None, "true")[1] * phase[i] ** 2
            elif isinstance(part, Amplitude | LogAmplitude):
                p = part.exponent(data.values) if isinstance(part, Amplitude) else 0
                coefficients = _coefficients if data.survey.is_complex else _real_coefficients
                excess += coefficients(p, "true")[1] * amplitude[i] ** 2
    mean_square = 1 + excess / sum(map(len, misfits))
    if not 0.5 < mean_square < 4:
        raise InputError("the errors are far too large for the corrected target: cull the worst")
    return float(np.sqrt(mean_square))


def _steady_moments(residuals: Array) -> tuple[float, float, float]:
    squares = residuals**2
    if squares.max() > _LARGEST_SHARE * squares.sum():
        return np.nan, np.nan, np.nan
    return residuals.mean(), residuals.std(), squares.mean()


def _coefficients(power: float | None, errors_from: str) -> tuple[float, float]:
    """b and c in bias = b·ε and mean square = 1 + c·ε². Power 0 is the log, and None is phase.

    With u = ln(observed / true amplitude), the error carries a factor exp(ku), and ε times the
    residual expands as u + b·u² + d·u³. The means of u², u³ and u⁴ are ε² + ε⁴, −3ε⁴ and 3ε⁴.
    """
    p = power or 0
    k = {"true": 0, "observed": p - 1, "floor": p}[errors_from]
    if power is None:
        return 0, 1 + 2 * k + 2 * k**2
    b = p / 2 - k
    d = p**2 / 6 - p * k / 2 + k**2 / 2
    return b, 1 - 6 * b + 3 * b**2 + 6 * d


def _real_coefficients(power: float | None, errors_from: str) -> tuple[float, float]:
    """The same for a real datum, with u = observed / true − 1, which is itself Gaussian."""
    p = power or 0
    k = {"true": 0, "observed": p - 1, "floor": p}[errors_from]
    b = (p - 1) / 2 - k
    d = (p - 1) * (p - 2) / 6 - (p - 1) * k / 2 + k * (k + 1) / 2
    return (-b if p < 0 else b), 3 * b**2 + 6 * d  # a negative power falls as the datum rises


@lru_cache(maxsize=4)
def _balanced_draws(seed: int) -> Array:
    """Each draw four times, a quarter turn apart, scaled to exactly unit variance.

    Sampling error then starts at second order, and does not swamp the effects sought.
    """
    draws = unit_noise(_SIMULATED // 4, seed)
    draws /= np.sqrt(np.mean(np.abs(draws) ** 2) / 2)
    return frozen(np.outer([1, 1j, -1, -1j], draws).ravel())
