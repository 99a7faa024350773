"""Egbert's Z-files (.zss, .zrr, .zmm)."""

import re

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.conventions import UNITS
from emcore.field.mt import MTSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number, number_or_nan, whole
from emcore.io.formats.site_builder import Readings, place, sensor_axes
from emcore.io.limits import MAX_ROWS

_COUNTS = re.compile(r"number of channels\s*(\S+)\s+number of frequencies\s*(\S+)", re.I)
_PLACE = re.compile(r"coordinates?\s*(-?[^\s-]+)\s*(-?[^\s-]+)\s+declination\s*(\S+)", re.I)
_PERIOD = re.compile(r"period\s*:\s*(\S+)", re.I)
_ROWS = {"ex": "x", "ey": "y", "hz": "t"}


def is_zfile(lines: list[str]) -> bool:
    return any(_COUNTS.search(line[:200]) for line in lines[:30])


def read_zfile(text: list[str], station: str) -> list[MTSite]:
    lines = Lines(text)
    latitude = longitude = declination = 0.0
    above = ""
    while not (counts := _COUNTS.search((line := lines.take())[:200])):
        if match := _PLACE.match(line[:200]):
            latitude, longitude, declination = map(number_or_nan, match.groups())
            station = above.rpartition(":")[2].strip() or station
        above = line
    announced = whole(counts[2], lines.line, "the number of frequencies", 1, MAX_ROWS)
    azimuths = _channels(lines, whole(counts[1], lines.line, "the number of channels", 3, 5))

    bad = BadValues()
    readings = Readings(station, bad)
    count = 0
    while lines or count < announced:
        _add_period(readings, lines, list(azimuths)[2:], bad)
        count += 1

    notes = []
    if count > announced:
        notes.append(f"The file announces {announced} periods, and all its {count} are read.")
    axes = sensor_axes(azimuths)
    if not abs(declination) <= 360:
        notes.append("The declination cannot be read, so the azimuths are taken from true north.")
    elif declination:
        notes.append(
            f"The declination of {declination:g}° is added to the azimuths. If they are from true "
            f"north already, set the file's axes to {axes['rotation']:g}°."
        )
        axes["rotation"] += declination
    site = readings.site(
        units="field",
        variance="complex",
        from_instrument=True,
        notes=notes,
        **axes,
        **place(latitude, longitude),
    )
    return [site]


def _channels(lines: Lines, count: int) -> dict[str, float]:
    """Each channel's azimuth."""
    lines.take("the channels")
    channels = {}
    for _ in range(count):
        words = lines.row(4, "a channel")
        azimuth = number(words[1], lines.line)
        if not abs(azimuth) <= 720:
            raise lines.error(f"{azimuth:g} is not an azimuth in degrees")
        channels[words[-1].lower()[:2]] = azimuth
    names = list(channels)
    if len(names) < count or names[:2] != ["hx", "hy"] or not set(names[2:]) <= _ROWS.keys():
        raise InputError("the channels must be Hx and Hy, and then any of Hz, Ex and Ey")
    return channels


def _add_period(readings: Readings, lines: Lines, outputs: list[str], bad: BadValues) -> None:
    if not (match := _PERIOD.match(lines.take("a period"))):
        raise lines.error("a period should start here")
    period = number_or_nan(match[1])
    where = f"the period that starts in line {lines.line}"
    lines.take("the number of data")

    def matrix(heading: str, count: int) -> Array:
        if not lines.take("a matrix").lower().startswith(heading):
            raise lines.error(f"the heading '{heading} ...' should stand here")
        parts = np.array(
            [bad.number(word, where) for word, _ in lines.words(2 * count, "a matrix")]
        )
        return parts.view(complex)

    def diagonal(heading: str, size: int) -> Array:
        """The variances of a covariance matrix that is given as its lower triangle."""
        ends = np.cumsum(np.arange(1, size + 1))
        variances = matrix(heading, ends[-1])[ends - 1].real
        if (variances < 0).any():
            bad.unknown_error(where, "a variance is negative")
        return np.maximum(variances, 0)

    values = matrix("transfer", 2 * len(outputs)).reshape(-1, 2)
    signal = diagonal("inverse", 2)
    noise = diagonal("residual", len(outputs))
    # That product is the variance of the complex number, which is twice each part's.
    errors = np.sqrt(np.outer(noise, signal) / 2)
    for (i, j), value in np.ndenumerate(values):
        element = _ROWS[outputs[i]] + "xy"[j]
        scale = 1 if outputs[i] == "hz" else UNITS["field"].ohms
        readings.add_complex(where, period, element, scale * value, scale * errors[i, j])
