"""The waveform, the receiver's filters and the gates, as weights on a few values of s.

The currents in the ground are a sum of modes. One that dies away as exp(−κt) reflects −s/(s + κ),
and what a gate reads of it is known in closed form. So weights that give that reading for every
rate κ give it for any earth. They are fitted by least squares, once for a survey.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lstsq

from emcore.checks import Array, InputError, check_range, vector

EARLIEST = 1e-8  # s: a gate that opens sooner is in the turn-off
_TIMES = (EARLIEST, 1e3)  # s
_MOST_GATES = 2000
_MOST_POINTS = 1000  # of a waveform
_MOST_FILTERS = 4
_HIGHEST_ORDER = 8


@dataclass(frozen=True)
class Gates:
    """Times in s from the end of the turn-off. See `TEMSurvey` for the fields."""

    time: tuple[float, ...]
    width: tuple[float, ...]
    waveform: tuple[tuple[float, ...], tuple[float, ...]] | None
    low_pass: tuple[tuple[float, int], ...]
    repetition: float | None

    @classmethod
    def checked(
        cls,
        time: ArrayLike,
        width: ArrayLike,
        waveform: ArrayLike | None,
        low_pass: ArrayLike,
        repetition: float | None,
    ) -> "Gates":
        times, widths = vector(time, "time"), vector(width, "the gate width")
        if not 0 < times.size <= _MOST_GATES:
            raise InputError(f"a TEM survey has 1 to {_MOST_GATES} gates, not {times.size}")
        if widths.size not in (1, times.size):
            raise InputError(f"{times.size} gates need one width or as many, not {widths.size}")
        check_range(np.abs(times).max(), "the latest time (s)", *_TIMES)
        for extreme in widths.min(), widths.max():
            check_range(extreme, "a gate's width (s)", 0, _TIMES[1])
        gates = cls(
            tuple(times.tolist()),
            tuple(np.resize(widths, times.size).tolist()),
            None if waveform is None else _checked_waveform(waveform),
            _checked_filters(low_pass),
            repetition,
        )
        if gates.in_turn_off.all():
            raise InputError("every gate opens before time 0, which is the end of the turn-off")
        if repetition is not None:
            gates._check_repetition(repetition)
        return gates

    def _check_repetition(self, repetition: float) -> None:
        check_range(repetition, "the repetition frequency (Hz)", 1e-3, 1e6)
        if self.waveform is None or self.waveform[1][0]:
            raise InputError("a repeated waveform must be one whole pulse, from a current of 0")
        off_time = 0.5 / repetition + self.waveform[0][0]
        if max(self.time) > off_time:
            raise InputError(
                f"at {repetition:g} Hz the next pulse starts at {off_time:.3g} s, "
                f"before the last gate at {max(self.time):.3g} s"
            )

    @property
    def in_turn_off(self) -> Array:
        return np.subtract(self.time, np.divide(self.width, 2)) < EARLIEST

    @cached_property
    def opening(self) -> Array:
        """When each gate opens. One in the turn-off borrows the time of the first that is not."""
        opening = np.subtract(self.time, np.divide(self.width, 2))
        return np.maximum(opening, opening[~self.in_turn_off].min())

    @cached_property
    def longest_wait(self) -> float:
        """From the first change of current to the close of the last gate."""
        start = self.waveform[0][0] if self.waveform else 0.0
        return float(np.max(self.opening + self.width) - start)

    def reading(self, rates: Array) -> Array:
        """What each gate (rows) reads, where a step-off would leave exp(−rate·t)."""
        total = np.exp(-np.outer(self.opening, rates)) * _mean_decay(np.outer(self.width, rates))
        if self.waveform:
            times, currents = np.array(self.waveform)
            since_end = np.exp(np.outer(times[1:], rates))
            total *= -np.diff(currents) @ (since_end * _mean_decay(np.outer(np.diff(times), rates)))
        if self.repetition:  # the earlier pulses alternate in sign, and make a geometric series
            total /= 1 + np.exp(-rates / (2 * self.repetition))
        return total

    def filter_modes(self) -> tuple[Array, Array]:
        """The filters ring as Σ size · exp(−rate·t) after an impulse. Returns rates and sizes."""
        rates = np.empty(0, complex)
        for i, (cut_off, order) in enumerate(sorted(self.low_pass)):
            # Partial fractions need distinct rates, and two like filters are common.
            nudge = 1 + 2e-4 * (i - (len(self.low_pass) - 1) / 2)
            angles = np.pi * np.arange(1 - order, order, 2) / (2 * order)  # Butterworth's
            rates = np.r_[rates, 2 * np.pi * cut_off * nudge * np.exp(1j * angles)]
        apart = rates[None, :] - rates[:, None] + np.eye(rates.size)
        return rates, np.prod(rates) / np.prod(apart, axis=1)


def primary_reading(gates: Gates) -> Array:
    """What each gate reads of a primary field of 1 T: nothing, unless the filters still ring."""
    if not gates.low_pass:
        return np.zeros(len(gates.time))
    rates, sizes = gates.filter_modes()
    return (gates.reading(rates) @ sizes).real


def laplace_weights(gates: Gates, step: float) -> tuple[Array, Array]:
    """Values of s, `step` apart in ln |s|, and weights: −dB/dt = Re(weights @ B(s)).

    The values lie on a hyperbola round the negative real axis, where the modes are.
    """
    slowest, fastest = 2 / gates.longest_wait, 25 / gates.opening.min()
    along = np.arange(step / 2, np.arcsinh(fastest / slowest) + step, step)
    s = slowest * (0.7 * (2 - np.cosh(along)) + 1j * np.sinh(along))
    rates = np.exp(np.arange(np.log(slowest / 300), np.log(fastest * 1e3), 0.35 * step))
    reflected = -s / (s + rates[:, None])
    weights = np.zeros((len(gates.time), s.size), complex)
    for gate, wanted in enumerate(_mode_readings(gates, rates)):
        opening = gates.opening[gate]
        useful = np.abs(s) * opening < 100
        # Most of the field is in modes that are long gone, so their reading must be most exact.
        emphasis = 1 + np.minimum(rates * opening, 1e5) ** 1.6
        weights[gate, useful] = _fitted(reflected[:, useful] * emphasis[:, None], wanted * emphasis)
    return s, weights


def _fitted(columns: Array, wanted: Array) -> Array:
    """The complex weights for which Re(columns @ weights) is nearest to `wanted`."""
    parts = np.hstack([columns.real, -columns.imag])
    scale = np.linalg.norm(parts, axis=0)
    solution = lstsq(parts / scale, wanted, cond=1e-15, lapack_driver="gelsy")[0] / scale
    real, imaginary = np.split(solution, 2)
    return real + 1j * imaginary


def _mode_readings(gates: Gates, rates: Array) -> Array:
    """What each gate reads of modes that start with a field of 1 T."""
    readings = rates * gates.reading(rates)
    if not gates.low_pass:
        return readings
    own, sizes = gates.filter_modes()
    apart = own[:, None] - rates
    passed = np.prod(own[:, None] / apart, axis=0)
    return (readings * passed - (gates.reading(own) * sizes * own) @ (1 / apart)).real


def _mean_decay(x: Array) -> Array:
    """The mean of exp(−t) from 0 to x."""
    return np.divide(-np.expm1(-x), x, out=np.ones_like(x), where=x != 0)


def _checked_waveform(waveform: ArrayLike) -> tuple[tuple[float, ...], tuple[float, ...]]:
    try:
        times, currents = np.array(waveform, dtype=float)
    except (TypeError, ValueError):
        raise InputError("a waveform is (times, currents): two lists of one length") from None
    if times.ndim != 1 or not 2 <= times.size <= _MOST_POINTS:
        raise InputError(f"a waveform has 2 to {_MOST_POINTS} points")
    if not np.isfinite([times, currents]).all() or (np.diff(times) < 0).any():
        raise InputError("a waveform's values must be finite, and its times in order")
    while times.size > 2 and times[-2] >= 0 and not currents[-2:].any():  # the off-time
        times, currents = times[:-1], currents[:-1]
    check_range(-times[0], "the waveform's length (s)", 0, _TIMES[1])
    if abs(times[-1]) > 1e-9 * abs(times[0]) or currents[-1] or not currents.any():
        raise InputError(
            "a waveform must fall to a current of 0 at time 0, which is the end of the turn-off; "
            f"this one ends with {currents[-1]:g} at {times[-1]:g} s"
        )
    return tuple((times - times[-1]).tolist()), tuple((currents / np.abs(currents).max()).tolist())


def _checked_filters(low_pass: ArrayLike) -> tuple[tuple[float, int], ...]:
    try:
        pairs = np.array(low_pass, dtype=float).reshape(-1, 2)
    except (TypeError, ValueError):
        raise InputError("low_pass is a list of (cut-off in Hz, order) pairs") from None
    check_range(len(pairs), "the number of filters", 0, _MOST_FILTERS)
    for cut_off, order in pairs:
        check_range(cut_off, "a filter's cut-off (Hz)", 1, 1e9)
        if order not in range(1, _HIGHEST_ORDER + 1):
            raise InputError(f"a filter's order is 1, 2, ... or {_HIGHEST_ORDER}, not {order:g}")
    return tuple((float(cut_off), int(order)) for cut_off, order in pairs)
