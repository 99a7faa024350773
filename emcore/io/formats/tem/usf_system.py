"""What the keys of a USF sweep say about the loop, the waveform and the place."""

import re
from typing import Any

import numpy as np

from emcore.field.conventions import FOOT
from emcore.field.tem.moment import VOLTAGE_UNITS
from emcore.io.formats.site_builder import elevation, place
from emcore.io.formats.tem.gates import waveform_fields
from emcore.io.formats.tem.usf_sweeps import Sweep

_UNITS = {name.upper(): name for name in VOLTAGE_UNITS}
_LENGTHS = {"M": 1.0, "FT": FOOT, "FEET": FOOT}
_LARGEST_COUNTER = 1000


def system_of(sweep: Sweep, guesses: dict[str, str]) -> dict[str, Any]:
    """Keywords of `Moment`. What the file leaves open is said in `guesses`."""
    pairs = sweep.numbers("LOW_PASS")
    if len(pairs) % 2:
        raise sweep.error("LOW_PASS should be pairs of a frequency and an order")
    fields = {
        "units": _units(sweep),
        "turns": sweep.number("LOOP_TURNS") or 1,
        "gain": sweep.number("FIELD_SHIFT_FACTOR") or 1.0,
        "low_pass": tuple(pair for pair in zip(pairs[::2], pairs[1::2], strict=True) if all(pair)),
        **_geometry(sweep, guesses),
        **_waveform(sweep, guesses),
    }
    fields["delay"] = fields.get("delay", 0.0) + sweep.number("TIME_DELAY")
    return fields


def position_of(sweep: Sweep, notes: list[str]) -> dict[str, Any]:
    x, y, z = [*sweep.numbers("LOCATION"), np.nan, np.nan, np.nan][:3]
    metres, code = _metres(sweep), int(sweep.number("EPSG"))
    height = {"elevation": elevation(metres * z) or None}
    if np.isnan(x + y) or x == y == 0:
        return height
    if code == 4326:
        return height | place(y, x)
    if "terratem" in sweep.keys.get("INSTRUMENT", "").lower() and max(x, y) < _LARGEST_COUNTER:
        notes.append("LOCATION is taken as the instrument's counter, and not as a position.")
        return height
    on_map = height | {"easting": metres * x, "northing": metres * y}
    if not code:
        return on_map
    from pyproj import CRS, Transformer  # slow to import, and seldom needed
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_epsg(code)
        longitude, latitude = Transformer.from_crs(system, 4326, always_xy=True).transform(x, y)
    except ProjError:
        notes.append(f"EPSG {code} is not known, so LOCATION is taken in metres on your own map.")
        return on_map
    return (height if system.is_geographic else on_map) | place(latitude, longitude)


def _units(sweep: Sweep) -> str:
    stated = sweep.keys.get("VOLTAGE_UNITS", "")
    name = re.sub(r"[\s^*().·-]", "", stated.upper()).replace("AMP", "A")
    if name not in _UNITS:
        raise sweep.error(f"VOLTAGE_UNITS should be such as V/AM2 or V/AMP, not {stated[:30]!r}")
    return _UNITS[name]


def _metres(sweep: Sweep) -> float:
    unit = sweep.keys.get("LENGTH_UNITS", "M").upper()
    if unit not in _LENGTHS:
        raise sweep.error(f"LENGTH_UNITS should be M or FT, not {unit[:30]!r}")
    return _LENGTHS[unit]


def _geometry(sweep: Sweep, guesses: dict[str, str]) -> dict[str, Any]:
    metres, array = _metres(sweep), sweep.keys.get("ARRAY", "").upper()
    sides = [metres * side for side in sweep.numbers("LOOP_SIZE")]
    offset = [metres * each for each in sweep.numbers("COIL_LOCATION")]
    receiver: tuple[float, float] | str | None = None
    if re.search("SINGLE|COINCIDENT", array):
        receiver = "coincident"
    elif len(offset) > 1:
        receiver = offset[0], offset[1]
    elif re.search("CENTRAL|IN.LOOP", array):
        receiver = 0.0, 0.0
    elif "FIXED" in array and not sweep.number("RX_OFFSET"):
        receiver = 0.0, 0.0
        guesses["receiver"] = "The file has no COIL_LOCATION, so the receiver is taken as central."
    return {
        "loop": (sides[0], sides[1]) if len(sides) == 2 and all(sides) else None,
        "receiver": receiver,
        "receiver_area": metres**2 * sweep.number("COIL_SIZE") or None,
    }


def _waveform(sweep: Sweep, guesses: dict[str, str]) -> dict[str, Any]:
    if points := sweep.numbers("TX_RAMP"):
        if len(points) % 2:
            raise sweep.error("TX_RAMP should be pairs of a time and a current")
        return _last_pulse(waveform_fields(np.array(points[::2]), np.array(points[1::2])), sweep)
    ramp = sweep.number("RAMP_TIME")
    fields: dict[str, Any] = {"ramp": ramp, "repetition": sweep.number("FREQUENCY")}
    if ramp:
        guesses["time_zero"] = "USF does not state its time zero: the ramp's start is assumed."
    else:
        guesses["ramp_us"] = (
            "The file gives a ramp of 0, or none, but a real current takes time to fall: in a "
            "40 m loop, about 4 µs at 1 A and 5.4 µs at 8 A. That bears on the first gates and the "
            "top layers: set the ramp if you know it."
        )
    if (turn_on := sweep.number("TX_TURNONTIME")) < 0:
        rise = np.clip(sweep.number("RAMP_TIME_ON"), 0, -turn_on / 2)
        times = np.array([turn_on, turn_on + rise, 0, ramp])
        fields["pulse"] = times, np.array([0, 1, 1, 0.0])
    return fields


def _last_pulse(fields: dict[str, Any], sweep: Sweep) -> dict[str, Any]:
    """Two pulses give the repetition. sTEM's FREQUENCY counts pulses, and so is twice that."""
    times, currents = fields["pulse"]
    if not (negative := np.flatnonzero(currents < -0.5)).size:
        return fields | {"repetition": 0.0 if currents[0] else sweep.number("FREQUENCY")}
    positive = np.flatnonzero(currents > 0.5)[-1]
    start = np.flatnonzero(currents[:positive] <= 0)[-1]
    if currents[start] != 0:
        return fields
    half_period = times[positive] - times[negative[-1]]
    return fields | {"pulse": (times[start:], currents[start:]), "repetition": 0.5 / half_period}
