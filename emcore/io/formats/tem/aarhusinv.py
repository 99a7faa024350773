"""AarhusInv's .tem and .fwr files. Each has one moment, and several may be put in one file."""

import re
from typing import Any, NamedTuple

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.tem.moment import Moment
from emcore.field.tem.site import TEMSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number_or_nan, numbers, whole
from emcore.io.formats.site_builder import elevation
from emcore.io.formats.tem.gates import check_moments, checked_moment, named, waveform_fields
from emcore.io.limits import MAX_GATES, MAX_MOMENTS, MAX_SITES, check_count
from emcore.io.text import plain

Filters = tuple[tuple[float, float], ...]

_RECTANGLE, _POLYGON, _VERTICAL, _DB_DT = 7, 72, 3, 3
_STEP_OFF, _SEGMENTS = 1, 3
_SWITCHED_OFF = 999
_ON_THE_GROUND = 1.0  # m
_SOURCE = re.compile(rf"\s*({_RECTANGLE}|{_POLYGON})\s+\d\s*(!|$)")
_PLACE_KEYS = ("xutm", "yutm", "stationnumber", "linenumber", "lineno")


class _Part(NamedTuple):
    """What was one file, before several were put end to end. `keys` are those of its first line."""

    keys: dict[str, str]
    moments: list[Moment]
    notes: list[str]


def is_aarhusinv(lines: list[str]) -> bool:
    head = [line[:500] for line in lines[:20] if line.strip()]
    if len(head) < 3 or "datatypestring=" not in head[0].lower():
        return len(head) > 5 and bool(_SOURCE.match(head[1])) and len(_cut(head[2]).split()) == 6
    return "tem" in head[0].lower().partition(";")[0]


def read_aarhusinv(text: list[str], default_name: str) -> list[TEMSite]:
    lines = Lines([line if "=" in _cut(line) else _cut(line) for line in text])
    stations: dict[tuple[str, ...], list[_Part]] = {}
    while lines:
        pairs = (pair.partition("=") for pair in lines.take().split(";"))
        keys = {key.strip().lower(): value.strip() for key, _, value in pairs}
        notes: list[str] = []
        place = tuple(keys.get(key, "") for key in _PLACE_KEYS)
        stations.setdefault(place, []).append(_Part(keys, _moments(lines, notes), notes))
        check_moments(len(stations[place]))
        check_count(len(stations), MAX_SITES, "sites")
    sites = []
    for parts in stations.values():
        keys = parts[0].keys
        notes = [note for part in parts for note in part.notes]
        if len(parts) == 1 and number_or_nan(keys.get("temsegcount", "")) > 1:
            notes.append("The file has one moment of several, which are best inverted jointly.")
        number = plain(keys.get("stationnumber", "")) if len(stations) > 1 else ""
        sites.append(
            TEMSite(
                station=f"{default_name} {number}".strip(),
                moments=named([moment for part in parts for moment in part.moments]),
                notes=tuple(dict.fromkeys(notes)),
                **_position(keys),
            )
        )
    return sites


def _cut(line: str) -> str:
    return line.partition("!")[0]


def _take(lines: Lines, least: int, what: str) -> list[float]:
    values = numbers(lines.take(what), lines.line, least)
    if not np.isfinite(values).all():
        raise lines.error(f"{what} should be numbers")
    return values


def _count(lines: Lines, value: float, what: str, most: int) -> int:
    return whole(f"{value:g}", lines.line, f"the number of {what}", 0, most)


def _moments(lines: Lines, notes: list[str]) -> list[Moment]:
    """One for each waveform and set of filters that the rows use."""
    geometry = _geometry(lines, notes)
    if (kind := _take(lines, 3, "the data types")[0]) != _DB_DT:
        raise lines.error(f"the data type is {kind:g}, and only 3, which is dB/dt, is read")
    waveforms = _waveforms(lines)
    filters, front_gate = _filters(lines, notes)
    rows = _rows(lines, notes)
    moments = []
    for waveform, filtered in dict.fromkeys(map(tuple, rows[:, 3:5].tolist())):
        if waveform not in range(len(waveforms) + 1) or filtered not in range(len(filters) + 1):
            raise InputError(
                f"a gate asks for waveform {waveform:g} and filters {filtered:g}, "
                "which the file does not have"
            )
        time, values, share, *_, is_off = rows[(rows[:, 3:5] == [waveform, filtered]).all(axis=1)].T
        moment = checked_moment(
            time,
            values,
            share * np.abs(values),
            flagged=(is_off == 1) | (time < front_gate),
            low_pass=filters[int(filtered) - 1] if filtered else (),
            **geometry,
            **waveforms[max(int(waveform) - 1, 0)],
        )
        moments.append(moment)
    if not moments:
        raise lines.error("there are no gates. Is the file cut off?")
    return moments


def _geometry(lines: Lines, notes: list[str]) -> dict[str, Any]:
    source, component = _take(lines, 2, "the source type")[:2]
    if source not in (_RECTANGLE, _POLYGON) or component != _VERTICAL:
        raise lines.error(
            "only a rectangular loop (source 7 or 72) with a vertical receiver (3) is read, "
            f"not source {source:g} with component {component:g}"
        )
    x, y, z, receiver_x, receiver_y, receiver_z = _take(lines, 6, "the positions")[:6]
    if (height := max(abs(z), abs(receiver_z))) > _ON_THE_GROUND:
        raise lines.error(f"the system is {height:g} m off the ground, which is not modelled")
    if height:
        notes.append(f"The system is up to {height:g} m off the ground, and is taken to lie on it.")
    offset = complex(receiver_x - x, receiver_y - y)
    if source == _RECTANGLE:
        sides = _take(lines, 2, "the loop's sides")
        return {"loop": (sides[0], sides[1]), "receiver": (offset.real, offset.imag)}
    if _take(lines, 1, "the number of corners")[0] != 4:
        raise lines.error("only a loop with four corners is read")
    corners = np.array([complex(*_take(lines, 2, "a corner")[:2]) for _ in range(4)])
    edges = np.roll(corners, -1) - corners
    diagonals = np.abs(corners[:2] - corners[2:])
    if not edges.all() or not np.allclose(
        [*edges[:2], diagonals[0]], [*-edges[2:], diagonals[1]], 0.01
    ):
        raise lines.error("the loop's corners are not those of a rectangle")
    along = int(np.argmax(edges.real / np.abs(edges)))  # the side that runs most nearly along x
    offset = (offset - corners.mean()) * abs(edges[along]) / edges[along]
    return {
        "loop": (float(abs(edges[along])), float(abs(edges[along - 1]))),
        "receiver": (round(float(offset.real), 6), round(float(offset.imag), 6)),
    }


def _waveforms(lines: Lines) -> list[dict[str, Any]]:
    kind, count = _take(lines, 2, "the waveform's type")[:2]
    if kind == _STEP_OFF:
        return [{}]
    if kind != _SEGMENTS or not count:
        raise lines.error(f"the waveform's type is {kind:g}, and only 1 and 3 are read")
    waveforms = []
    for _ in range(_count(lines, count, "waveforms", MAX_MOMENTS)):
        segments, *values = _take(lines, 5, "a waveform")
        if len(values) != 4 * segments:
            raise lines.error(f"{segments:g} segments need {4 * segments:g} numbers")
        times, currents = np.reshape(values, (-1, 2, 2)).transpose(1, 0, 2).reshape(2, -1)
        is_new = np.r_[True, (np.diff(times) != 0) | (np.diff(currents) != 0)]
        try:
            waveforms.append(waveform_fields(times[is_new], currents[is_new]))
        except InputError as error:
            raise lines.error(str(error)) from None
    return waveforms


def _filters(lines: Lines, notes: list[str]) -> tuple[list[Filters], float]:
    """Each set of filters, with those after the front gate; and that gate's time."""
    count, has_front_gate = _take(lines, 2, "the number of filters")[:2]
    sets = [_filter_set(lines) for _ in range(_count(lines, count, "filters", MAX_MOMENTS))] or [()]
    if not has_front_gate:
        return sets, -np.inf
    front_gate = _take(lines, 1, "the front gate")[0]
    after = _filter_set(lines)
    notes.append("The receiver's front gate is not modelled, though the filters on both sides are.")
    return [before + after for before in sets], front_gate


def _filter_set(lines: Lines) -> Filters:
    count, *pairs = _take(lines, 1, "the low-pass filters")
    if len(pairs) != 2 * count:
        raise lines.error(f"{count:g} filters need an order and a frequency each")
    if _take(lines, 1, "the high-pass filters")[0]:
        raise lines.error("high-pass filters are not modelled")
    return tuple(zip(pairs[1::2], pairs[::2], strict=True))


def _rows(lines: Lines, notes: list[str]) -> Array:
    """Time, value, relative error, waveform, filters, and 1 if the gate is switched off."""
    bad = BadValues()
    rows: list[list[float]] = []
    while lines and "=" not in lines.peek():
        line = lines.take()
        words, is_off = line.lstrip("%").split(), line.startswith("%")
        fixed = [number_or_nan(word) for word in words[:1] + words[3:5]]
        if len(words) == 5 and np.isfinite(fixed).all():
            value, share = (bad.number(word, lines.line) for word in words[1:3])
            value = np.nan if value == _SWITCHED_OFF else value
            rows.append([fixed[0], value, share, *fixed[1:], is_off])
            check_count(len(rows), MAX_GATES, "gates")
        elif not lines and rows:
            raise lines.error(f"{len(words)} of 5 values are there. Is the file cut off?")
        else:
            bad.lost_row(lines.line, "there are not the five numbers of a gate")
    bad.check_some_left(bool(rows))
    notes += bad.notes()
    return np.reshape(rows, (-1, 6))


def _position(keys: dict[str, str]) -> dict[str, Any]:
    x, y, z = (number_or_nan(keys.get(key, "")) for key in ("xutm", "yutm", "elevation"))
    has_place = np.isfinite(x + y) and (x or y)
    return {"elevation": elevation(z)} | ({"easting": x, "northing": y} if has_place else {})
