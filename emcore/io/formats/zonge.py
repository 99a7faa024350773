"""Zonge's AVG files: MTEdit's, CSAVGW's, and AMTAVG's older ones."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcore.checks import check_choice
from emcore.field.mt import MTSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number, number_or_nan, split_numbers
from emcore.io.formats.site_builder import ELEMENTS, TIPPERS, Readings, elevation, metres_per, place
from emcore.io.limits import MAX_SITES, check_count

_HEADER = re.compile(r"\s*(skp|z\.mwgt)\b.*\bfreq\b", re.I)
_ELEMENTS = {
    name: element
    for names in ("zxx zxy zyx zyy tzx tzy", "exhx exhy eyhx eyhy hzhx hzhy")
    for name, element in zip(names.split(), ELEMENTS + TIPPERS, strict=True)
}
_OLD_NAMES = {"resistivity": "ares.mag", "phase": "z.phz", "%rho": "ares.%err", "sphz": "z.perr"}
_STATION_KEYS = ("station", "stn.name", "rx.stn", "rx.gdpstn")
_CENTRE = re.compile(r"([^:,]+)[:,]([^:,]+)[:,]\s*([^\sa-z]+)\s*([a-z]*)", re.I)  # east, north, up
_DEGREES = {"mrad": np.degrees(1e-3), "rad": np.degrees(1), "deg": 1.0}  # in each unit of phase


@dataclass
class _Station:
    readings: Readings
    fields: dict[str, Any]
    skipped: int = 0


def is_zonge(lines: list[str]) -> bool:
    return any(_HEADER.match(line[:500]) for line in lines[:500])


def read_zonge(text: list[str], default_name: str) -> list[MTSite]:
    lines = Lines(text)
    bad = BadValues()
    keys: dict[str, str] = {}
    columns: list[str] = []
    width = 0
    stations: dict[str, _Station] = {}
    while lines:
        line = lines.take()
        if line.startswith("$"):
            key, _, value = line[1:].partition("=")
            keys[key.strip().lower()] = value.strip(' \t"')
        elif _HEADER.match(line[:500]):
            columns = [_OLD_NAMES.get(word, word) for word in _words(line.lower())]
            width = 0
            if absent := {"ares.mag", "z.phz", "freq"}.difference(columns):
                raise lines.error(f"the header has no column {min(absent)}")
        elif columns and not line.startswith(("\\", "/", "!", '"')):
            words = _words(line)
            if len(words) < max(width, len(columns)) and "," not in line:
                words = split_numbers(line)
            # AMTAVG may add a last column with no heading. Then the next row has it too.
            if not width:
                has_extra = len(words) == len(_words(lines.peek())) == len(columns) + 1
                width = len(columns) + 1 if has_extra else len(columns)
            if len(words) != width:
                problem = f"there are {len(words)} values under {len(columns)} headings"
                if not lines and stations:
                    raise lines.error(f"{problem}. Is the file cut off?")
                bad.lost_row(lines.line, problem)
                continue
            row = keys | dict(zip(columns, words, strict=False))
            name = next((row[key] for key in _STATION_KEYS if row.get(key)), default_name)
            if name not in stations:
                stations[name] = _Station(Readings(name, bad), _fields(row, name, lines.line))
                check_count(len(stations), MAX_SITES, "sites")
            _add(stations[name], row, lines.line, bad)

    held = [station for station in stations.values() if station.readings]
    bad.check_some_left(bool(held))
    if not held:
        raise lines.error("the file has a header but no rows of numbers")
    notes = []
    if {"amps", "tx.amp"} & set(columns) or keys.get("survey.type", "").upper() == "CSAMT":
        notes.append("These are CSAMT data, taken as plane-wave: mask those in the near field.")
    if width > len(columns):
        notes.append("The last column has no heading, and is not used.")
    return [_site(station, notes) for station in held]


def _site(station: _Station, notes: list[str]) -> MTSite:
    if station.skipped:
        notes = [
            *notes,
            f"{station.skipped} rows with Skp under 2, or a weight of 0, are left out.",
        ]
    return station.readings.site(from_instrument=True, notes=notes, **station.fields)


def _words(line: str) -> list[str]:
    if "," in line:
        return [word.strip() for word in line.rstrip(",").split(",")]
    return line.split()


def _fields(keys: dict[str, str], name: str, line: int) -> dict[str, Any]:
    fields = place(number_or_nan(keys.get("gps.lat", "")), number_or_nan(keys.get("gps.lon", "")))
    height = number_or_nan(keys.get("gps.elev", keys.get("stn.elev", "")))
    unit = keys.get("unit.length", "m")
    if centre := _CENTRE.fullmatch(keys.get("rx.center", "")[:200]):
        east, north, up = map(number_or_nan, centre.groups()[:3])
        height = up or height
        unit = centre[4] or unit
        # Without a survey the centre holds station numbers, and its second number is 0.
        if north and np.isfinite(east + north):
            metres = metres_per(unit)
            fields |= {"easting": metres * east, "northing": metres * north}
    if np.isfinite(station_number := number_or_nan(name)):
        fields["extras"] = {"zonge": station_number}
    heading = number(keys.get("rx.hpr", "").split(",")[0] or "0", line)
    return fields | {"rotation": heading, "elevation": elevation(height, unit)}


def _add(station: _Station, row: dict[str, str], line: int, bad: BadValues) -> None:
    """A row that is flagged to be skipped becomes a gap."""
    component = row.get("comp", row.get("rx.cmp", ""))
    if (element := _ELEMENTS.get(component.lower())) is None:
        bad.lost_row(line, f"{component[:20]!r} is not a component such as Zxy or ExHy")
        return

    def value(key: str) -> float:
        return np.nan if row.get(key, "") in ("*", "") else bad.number(row[key], line)

    if element in TIPPERS:
        part, size, share = "amplitude", value("z.mag"), value("ares.%err") / 200
    else:
        part, size, share = "rho", value("ares.mag"), value("ares.%err") / 100
    unit = (row.get("unit.phase") or "mrad").lower().removesuffix("rees")
    check_choice(unit, "$Unit.Phase", _DEGREES)
    phase = value("z.phz") * _DEGREES[unit]
    phase_error = value("z.perr") * _DEGREES[unit]
    no_size = value("skp") < 2 or value("z.mwgt") == 0
    no_phase = value("skp") < 2 or value("z.pwgt") == 0
    if no_size:
        size = np.nan
    if no_phase:
        phase = np.nan
    if no_size or no_phase:
        station.skipped += 1
    frequency = number_or_nan(row["freq"])
    period = 1 / frequency if frequency else 0
    station.readings.add(line, period, element, part, size, abs(size) * share)
    station.readings.add(line, period, element, "phase", phase, phase_error)
