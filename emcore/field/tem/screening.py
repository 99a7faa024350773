"""Which gates of a decay a layered earth cannot be asked to fit, and why."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcore.checks import Array
from emcore.field.tem.moment import Moment

REASONS = {
    "ramp": "in the ramp",
    "flagged": "flagged by the file",
    "clipped": "clipped",
    "ringing": "disturbed by the turn-off",
    "noise": "in the noise",
    "negative": "negative",
    "near negative": "beside the negative ones",
    "tail": "in the 1/t tail",
    "other moment": "of another moment",
}
CLEAR = 3.0  # standard errors, by which a value stands out from the noise
_RUN = 3  # gates in a row that stand out are signal, and not luck
_LEVEL = 1e-3  # relative: gates that differ by less are at the amplifier's limit
_BEND = 4.0  # the most that a layered earth changes d ln v / d ln t, for each unit of ln t
_STEEPEST = -4.0  # d ln v / d ln t of a conducting sheet over an insulator
_SCATTER = 0.01  # relative: the least by which good gates stray from a smooth curve
_EARLY = 10.0  # ringing is over by this many times the first live gate's time since switch-off
_LONG_SWING = 5  # negative gates in a row are more than a swing of the ringing
_TAIL = 4  # gates from which an unstated noise level is judged
_FORESIGHT = 0.15  # relative: how well a clean gate is foretold from the one before it
_BEYOND_DOUBT = 5.0  # standard errors, for a last gate that has no next to bear it out


def errors_of(moment: Moment) -> Array:
    """The file's errors; where it has mostly none, the noise that its last gates show, if any."""
    if has_errors(moment):
        return moment.error
    return np.fmax(moment.error, _noise_from_scatter(moment))


def has_errors(moment: Moment) -> bool:
    return bool(2 * (moment.error > 0).sum() > np.isfinite(moment.values).sum())


def reasons_to_set_aside(moment: Moment) -> Array:
    """For each gate a key of `REASONS`, or "" if it is fit for use or missing."""
    values, time = moment.values * np.sign(moment.gain), moment.time_after_ramp
    error = np.nan_to_num(errors_of(moment))
    reasons = np.full(values.size, "", dtype=object)

    def left() -> Array:
        return np.flatnonzero(np.isfinite(values) & (reasons == ""))

    def mark(reason: str, gates: Array) -> None:
        reasons[np.intersect1d(gates, left())] = reason

    mark("ramp", np.flatnonzero(moment.in_ramp))
    mark("flagged", np.flatnonzero(np.broadcast_to(moment.flagged, values.shape)))
    if moment.is_screened:
        return reasons
    mark("clipped", _clipped(values))
    live = left()
    signal, noise = np.split(live, [_end_of_signal(values[live], error[live])])
    if not moment.is_outside:
        end = _end_of_ringing(time[signal], values[signal], error[signal], moment.ramp)
        mark("ringing", signal[:end])
        mark("negative", np.flatnonzero(values < -CLEAR * error))
        mark("noise", np.r_[noise, np.flatnonzero(values <= 0)])
        # One or two gates between the turn-off and negatives are no decay to go by.
        if (pairs := _negative_pairs(reasons)).size and (left() < pairs[0]).sum() < _RUN:
            mark("ringing", np.arange(pairs[0]))
        if pairs.size >= _RUN:
            mark("near negative", np.arange(pairs[-1], values.size))
        if shows_polarisation(moment, reasons):
            before = left()[left() < np.flatnonzero(reasons == "negative")[-1]]
            mark("near negative", before[_start_of_plunge(time[before], values[before]) :])
    mark("noise", noise)
    return reasons


def shows_polarisation(moment: Moment, reasons: Array) -> bool:
    """Two gates in a row are clearly negative once the turn-off is over, or the last is by far."""
    last = moment.values[-1] * np.sign(moment.gain) / errors_of(moment)[-1]
    return bool(
        _negative_pairs(reasons).size or (reasons[-1] == "negative" and last < -_BEYOND_DOUBT)
    )


def _negative_pairs(reasons: Array) -> Array:
    """The first gate of each."""
    return np.flatnonzero((reasons[:-1] == "negative") & (reasons[1:] == "negative"))


def _clipped(values: Array) -> Array:
    """The gates up to the last of those that stay level at the largest value."""
    size = np.nan_to_num(np.abs(values))
    at_limit = size > (1 - _LEVEL) * size.max()
    if size.max() == 0 or not (at_limit[1:] & at_limit[:-1]).any():
        return np.empty(0, int)
    return np.arange(np.flatnonzero(at_limit)[-1] + 1)


def _end_of_signal(values: Array, error: Array) -> int:
    """Just after the last run of gates that stand out from the noise, all with one sign."""
    if values.size == 0:
        return 0
    run = min(_RUN, values.size)
    signs = np.sign(values) * (np.abs(values) > CLEAR * error)
    starts = np.flatnonzero(np.abs(sliding_window_view(signs, run).sum(axis=1)) == run)
    return int(starts[-1]) + run if starts.size else 0


def _end_of_ringing(time: Array, values: Array, error: Array, ramp: float) -> int:
    """Just after the last early gate at which the curve has a kink that no earth could give."""
    if values.size < 2 * _RUN:
        return 0
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = np.maximum(error / np.abs(values), _SCATTER)
        stray, before, after = _strays(np.log(time), np.log(np.abs(values)))
        spread = np.hypot(after * relative[:-2], before * relative[2:]) / (before + after)
        allowed = _BEND * before * after / 2 + CLEAR * np.hypot(relative[1:-1], spread)
    one_sign = np.abs(sliding_window_view(np.sign(values), 3).sum(axis=1)) == 3
    is_smooth = one_sign & (np.abs(stray) <= allowed)
    # A kink that follows a long smooth stretch is not the turn-off's doing.
    settled = np.flatnonzero(sliding_window_view(is_smooth, _RUN + 1).all(axis=1))
    if not settled.size or settled[0] == 0:
        return 0
    end = int(settled[0]) + 1
    lasting = np.flatnonzero(sliding_window_view(values < -CLEAR * error, _LONG_SWING).all(axis=1))
    if lasting.size and lasting[0] < end:
        return int(lasting[0])
    return end if time[end - 1] + ramp < _EARLY * (time[0] + ramp) else 0


def _start_of_plunge(time: Array, values: Array) -> int:
    """The first of the last gates that fall faster than any layered earth lets them."""
    is_possible = np.diff(np.log(values)) > _STEEPEST * np.diff(np.log(time))
    return int(np.flatnonzero(is_possible)[-1]) + 2 if is_possible.any() else values.size


def _strays(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """How far each inner point is from the line through its neighbours; and the steps to them."""
    before, after = np.diff(x)[:-1], np.diff(x)[1:]
    return y[1:-1] - (after * y[:-2] + before * y[2:]) / (before + after), before, after


def _noise_from_scatter(moment: Moment) -> Array:
    """Each gate's noise, or NaN if none shows. It falls as 1/√t, since gates widen with time.

    Each of the last gates is foretold from the one before it, with the slope that the decay had
    on its way there. What is missed, beyond a few per cent, is noise.
    """
    time = np.where(moment.time_after_ramp > 0, moment.time_after_ramp, np.nan)
    live = np.isfinite(moment.values + time) & ~np.asarray(moment.flagged)
    values, log_time = moment.values[live][-3 * _TAIL :], np.log(time[live][-3 * _TAIL :])
    if values.size < 2 * _TAIL or not values.all():
        return np.full(time.size, np.nan)
    slope = np.median(np.diff(np.log(np.abs(values))) / np.diff(log_time))
    fall = np.exp(np.clip(slope, _STEEPEST, -1.5) * np.diff(log_time))
    foretold = fall * values[:-1]
    excess = (values[1:] - foretold) ** 2 - (_FORESIGHT * foretold) ** 2
    level = np.mean((excess * np.exp(log_time[1:]) / (1 + fall**2))[-_TAIL:])
    return np.sqrt(level / time) if level > 0 else np.full(time.size, np.nan)
