"""What the readers of TEM files share: checks on the gates, and on the units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.tem.moment import Moment
from emcore.io.limits import MAX_GATES, MAX_MOMENTS, check_count

_EARLIEST, _LATEST = -0.1, 100.0  # s


def checked_moment(time: Array, values: Array, error: Array, **fields: Any) -> Moment:
    """An error that is not positive is unknown."""
    check_count(time.size, MAX_GATES, "gates")
    if not time.size:
        raise InputError("a sounding has no gates. Is the file cut off?")
    if not (inside := (time > _EARLIEST) & (time < _LATEST)).all():
        raise InputError(f"a gate's time is {time[~inside][0]:g} s, which no TEM system records")
    if (back := np.flatnonzero(np.diff(time) <= 0)).size:
        earlier, later = time[back[0] : back[0] + 2]
        raise InputError(f"the gates' times must increase, but {later:g} s follows {earlier:g} s")
    return Moment(time=time, values=values, error=np.where(error > 0, error, np.nan), **fields)


def waveform_fields(times: Array, currents: Array) -> dict[str, Any]:
    """Keywords of `Moment` for a waveform that is on the same clock as the gates."""
    check_count(times.size, MAX_GATES, "points in a waveform")
    if times.size < 2 or not np.isfinite(times + currents).all() or not currents.any():
        raise InputError("the waveform needs two or more pairs of a time and a current")
    last = np.flatnonzero(currents)[-1]
    if (np.diff(times) < 0).any() or last == times.size - 1:
        raise InputError("the waveform's times must be in order, and it must end with no current")
    times, currents = times[: last + 2], currents[: last + 2]
    currents = currents * np.sign(currents[last]) / np.abs(currents).max()
    start = times[np.flatnonzero(currents == currents.max())[-1]]
    if start < 0 < times[-1] and 0 in times:  # the current sags before it is switched off
        start = 0.0
    fields = {"pulse": (times - start, currents), "ramp": float(times[-1] - start)}
    if times[-1] == 0:
        return fields | {"time_zero": "end", "delay": 0.0}
    return fields | {"time_zero": "start", "delay": -float(start)}


def check_moments(count: int) -> None:
    """A reader that knows their number early asks then, before the work of making them."""
    check_count(count, MAX_MOMENTS, "moments or channels in one sounding")


def named(moments: Sequence[Moment]) -> tuple[Moment, ...]:
    """Each with a name of its own. Of two, the one whose gates end sooner is the low moment."""
    check_moments(len(moments))
    names = [moment.name or f"Moment {i}" for i, moment in enumerate(moments, 1)]
    if len(moments) == 1:
        names = [""]
    elif len(moments) == 2 and moments[0].time[-1] != moments[1].time[-1]:
        low, high = moments = sorted(moments, key=lambda moment: moment.time[-1])
        if (low.current or 0) <= (high.current or 0):
            names = ["Low moment", "High moment"]
        else:
            names = [low.name or "Moment 1", high.name or "Moment 2"]
    if len(set(names)) < len(names):
        names = [f"{name} ({i})" for i, name in enumerate(names, 1)]
    return tuple(replace(each, name=name) for each, name in zip(moments, names, strict=True))


def over_stated_resistivity(moment: Moment, stated: Array) -> Array:
    """Each gate's late-time ρa over the file's own, which tests the units. Gaps are NaN."""
    with np.errstate(all="ignore"):
        ratio = moment.late_resistivity(moment.time) / np.abs(stated)
    return np.where(np.isfinite(ratio) & (ratio > 0), ratio, np.nan)
