"""Faults of a decay that a layered earth can fit, or nearly, and that then give a false model."""

import numpy as np

from emcore.checks import Array
from emcore.field.tem.moment import Moment
from emcore.field.tem.screening import CLEAR, errors_of

_SPAN = 3.2  # a slope is taken over this factor of time
_FEWEST_GATES = 3
_TAIL_SLOPES = -1.5, -0.6  # d ln v / d ln t. Magnetic soil gives −1, and a half-space −2.5
_FLATTENING = 0.25  # of slope. A decay that was never steeper is early, when 1/t is normal
_TAIL_SHARE = 0.2  # of a gate's value, from which it counts as in the tail
_SCATTER = 0.02  # relative: the least error of a gate
_RAMPS = 2  # this long after it, a ramp acts as a step at its middle
_APART = 1.25  # a factor by which two moments may differ, through their filters and pulses


def tail_gates(moment: Moment, usable: Array) -> Array:
    """True for the gates in a late tail that falls as about 1/t, if the `usable` ones show one."""
    in_tail = np.zeros(usable.size, dtype=bool)
    time, values, error = _curve(moment, usable & (moment.gain * moment.values > 0))
    if moment.is_outside or time.size < 2 * _FEWEST_GATES:
        return in_tail
    slopes = np.array([_slope_up_to(end, time, values, error) for end in time])
    last, steepest = slopes[-1], np.fmin.reduce(slopes)
    if not (_TAIL_SLOPES[0] < last < _TAIL_SLOPES[1] and steepest < last - _FLATTENING):
        return in_tail
    tail = np.median((values * time)[-_FEWEST_GATES:]) / time
    clean = time[tail < _TAIL_SHARE * values]
    return _from_middle_of_ramp(moment) > (clean[-1] if clean.size else time[np.nanargmin(slopes)])


def disagreement(first: Moment, second: Moment, usable: tuple[Array, Array]) -> float | None:
    """The first's decay over the second's where they overlap, if they are clearly apart."""
    if (first.loop, first.receiver) != (second.loop, second.receiver):
        return None
    curves = []
    for moment, own in zip((first, second), usable, strict=True):
        is_late = own & (moment.time_after_ramp > _RAMPS * moment.ramp)
        curves.append(_curve(moment, is_late & (moment.gain * moment.values > 0)))
    (time, values, error), (other_time, other_values, other_error) = curves
    if other_time.size < 2:
        return None
    at, known = np.log(time), np.log(other_time)
    apart = np.log(values) - np.interp(at, known, np.log(other_values), np.nan, np.nan)
    spread = np.hypot(error, np.interp(at, known, other_error))
    is_shared = np.isfinite(apart)
    is_clear = np.abs(apart) > np.log(_APART) + CLEAR * spread
    if is_clear.sum() < 2 or 2 * is_clear.sum() <= is_shared.sum():
        return None
    return float(np.exp(np.median(apart[is_clear])))


def _from_middle_of_ramp(moment: Moment) -> Array:
    return moment.time_after_ramp + moment.ramp / 2


def _curve(moment: Moment, gates: Array) -> tuple[Array, Array, Array]:
    """Their times, their values in V/(A·m²), and their relative errors."""
    relative = np.fmax(errors_of(moment)[gates] / np.abs(moment.values[gates]), _SCATTER)
    values = moment.gain * moment.scale * moment.values[gates]
    return _from_middle_of_ramp(moment)[gates], values, relative


def _slope_up_to(end: float, time: Array, values: Array, error: Array) -> float:
    """d ln v / d ln t, by weighted least squares. NaN where too few gates precede."""
    near = (end / _SPAN <= time) & (time <= end)
    if near.sum() < _FEWEST_GATES or end < _SPAN * time[0]:
        return np.nan
    weight = error[near] ** -2
    x = np.log(time[near])
    x -= np.average(x, weights=weight)
    return float(weight @ (x * np.log(values[near])) / (weight @ x**2))
