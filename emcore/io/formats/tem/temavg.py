"""Zonge's TEMAVG files. Their units are only in the .mde file that lies beside them."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from emcore.checks import InputError, check_choice
from emcore.field.conventions import FOOT
from emcore.field.tem.moment import VOLTAGE_UNITS, Moment, Receiver
from emcore.field.tem.site import TEMSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number_or_nan, split_numbers
from emcore.io.formats.tem.gates import (
    check_moments,
    checked_moment,
    named,
    over_stated_resistivity,
)
from emcore.io.limits import MAX_GATES, MAX_KEYS, MAX_MOMENTS, MAX_SITES, check_count, read_bytes
from emcore.io.text import decode_lines, plain

Row = dict[str, Any]  # a word for each heading, and the number of its "line"

_HEADER = re.compile(r"\s*skp\b.*\btime\b.*\bmagnitude\b", re.I)
_KEY = re.compile(r"\s*\$\s*(?:TEM:)?\s*([\w.]+)\s*=(.*)", re.I)
_SECONDS = {"usec": 1e-6, "us": 1e-6, "msec": 1e-3, "ms": 1e-3, "sec": 1.0, "s": 1.0}
_METRES = {"m": 1.0, "ft": FOOT}
_AREAS = {"m^2": 1.0, "m2": 1.0, "ft^2": FOOT**2}
_LARGEST_MDE = 100_000  # bytes


def is_temavg(lines: list[str]) -> bool:
    return any(_HEADER.match(line[:500]) for line in lines[:500])


def is_mde(lines: list[str]) -> bool:
    return "unit.dbdt" in _keys(lines[:200]) and not any(map(_is_row, lines[:500]))


def refuse_mde(lines: list[str], _: str) -> list[TEMSite]:
    raise InputError(
        "this is Zonge's .mde file, which holds no data: give the .AVG file. It says that the "
        f"values there are in {plain(_keys(lines[:200])['unit.dbdt'])}"
    )


def with_units_beside(content: bytes, path: Path) -> bytes:
    """A TEMAVG file, ended by the lines on units of its .mde file. Any other, as it is."""
    beside = [path.with_suffix(suffix) for suffix in (".mde", ".MDE") if path.name]
    try:
        mde = next((each for each in beside if each.is_file() and each != path), None)
        if mde is None or not is_temavg(lines := decode_lines(content)):
            return content
        keys = _keys(decode_lines(read_bytes(mde, _LARGEST_MDE)))
    except (OSError, InputError):
        return content
    units = "".join(f"\n$ {key}={keys[key]}" for key in ("unit.time", "unit.dbdt") if key in keys)
    return "\n".join(lines).encode() + units.encode() + b"\n"


def read_temavg(text: list[str], default_name: str) -> list[TEMSite]:
    bad = BadValues()
    stations: dict[tuple[str, str], list[Row]] = {}
    others = set()
    for row in _rows(Lines(text), bad):
        if row.get("cmp", "hz").lower() != "hz":
            others.add(plain(row["cmp"]))
            continue
        own = stations.setdefault((row.get("tx", ""), row.get("station", default_name)), [])
        own.append(row)
        check_count(len(own), MAX_GATES * MAX_MOMENTS, "rows at one station")
        check_count(len(stations), MAX_SITES, "sites")
    bad.check_some_left(bool(stations))
    if not stations:
        raise InputError("there are no rows of Hz, the only component that is modelled")
    notes = [f"Only Hz is modelled: {', '.join(sorted(others)[:5])} is left out."] if others else []
    units = {key: value for key, value in _keys(text).items() if key.startswith("unit.")}
    return [_site(name, rows, units, notes, bad) for (_, name), rows in stations.items()]


def _is_row(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(("\\", "/", "!", '"', "$"))


def _keys(lines: list[str]) -> dict[str, str]:
    found = (_KEY.match(line[:500]) for line in lines)
    return {match[1].lower(): match[2].strip(' \t"') for match in found if match}


def _rows(lines: Lines, bad: BadValues) -> Iterator[Row]:
    """Each with the "keys" that were in force at it."""
    has_rows = False
    columns: list[str] = []
    keys: dict[str, str] = {}
    while lines:
        line = lines.take()
        if line.startswith("$"):
            keys = keys | _keys([line]) if len(keys) < MAX_KEYS else keys
        elif _HEADER.match(line[:500]):
            columns = line.lower().replace(",", " ").split()
        elif columns and _is_row(line):
            words = split_numbers(line.replace(",", " "))
            row: Row = dict(zip(columns, words, strict=False))
            if len(words) == len(columns) and np.isfinite(number_or_nan(row.get("time", ""))):
                has_rows = True
                bad.values_read += 2
                yield row | {"line": lines.line, "keys": keys}
            elif not lines and has_rows:
                raise lines.error(
                    f"{len(words)} of {len(columns)} values are there. Is it cut off?"
                )
            else:
                bad.lost_row(lines.line, f"there are not the {len(columns)} values of a gate")


def _site(
    name: str, rows: list[Row], units: dict[str, str], notes: list[str], bad: BadValues
) -> TEMSite:
    time = np.array([number_or_nan(row["time"]) for row in rows])
    starts = [0, *(np.flatnonzero(np.diff(time) <= 0) + 1), len(rows)]
    runs = [rows[a:b] for a, b in pairwise(starts)]
    try:
        check_moments(len(runs))
        moments = named([_moment(run, units, bad) for run in runs])
    except InputError as error:
        raise InputError(f"the station at line {rows[0]['line']}: {error}") from None
    return TEMSite(
        station=plain(name).removesuffix("."),
        moments=moments,
        guesses=_guesses(_moment(runs[0], units, bad), runs[0], "unit.dbdt" in units),
        notes=(*notes, *bad.notes(row["line"] for row in rows)),
    )


def _moment(rows: list[Row], units: dict[str, str], bad: BadValues) -> Moment:
    def column(name: str) -> np.ndarray:
        return np.array([number_or_nan(row.get(name, "")) for row in rows])

    keys = rows[0]["keys"]
    time_unit, unit = units.get("unit.time", "msec").lower(), units.get("unit.dbdt", "uV/A")
    check_choice(time_unit, "Unit.Time", _SECONDS)
    check_choice(unit.replace("^", ""), "Unit.dBdt", VOLTAGE_UNITS)
    values = np.array([bad.number(row["magnitude"], row["line"]) for row in rows])
    sides = _measure(keys, "txdx", _METRES), _measure(keys, "txdy", _METRES)
    area = _measure(keys, "txarea", _AREAS)
    return checked_moment(
        _SECONDS[time_unit] * column("time"),
        values,
        np.abs(values) * column("%mag") / 100,
        flagged=column("skp") < 2,
        loop=sides if all(sides) else None,
        receiver=_receiver(keys.get("array", "").lower()),
        turns=max(round(area / np.prod(sides), 2), 1) if all(sides) else 1,
        units=unit.replace("^", ""),
        receiver_area=_measure(keys, "rxarea", _AREAS) or None,
        current=float(np.nan_to_num(column("amps")[0])) or None,
        ramp=_measure(keys, "txramp", _SECONDS),
        time_zero="end",
        repetition=float(np.nan_to_num(column("freq")[0])),
    )


def _receiver(array: str) -> Receiver | None:
    if re.search(r"^col|coincident", array):
        return "coincident"
    return (0.0, 0.0) if re.search(r"^inl|in.loop|central", array) else None


def _measure(keys: dict[str, str], key: str, units: dict[str, float]) -> float:
    """In SI units, or 0 if it is not given. The first of the `units` is the usual one."""
    value, unit = [*(keys.get(key) or "0").lower().split(), next(iter(units))][:2]
    if unit not in units or not np.isfinite(number_or_nan(value)):
        raise InputError(
            f"{key} should be a number in {' or '.join(units)}, not {keys[key][:30]!r}"
        )
    return number_or_nan(value) * units[unit]


def _guesses(moment: Moment, rows: list[Row], has_units: bool) -> dict[str, str]:
    """The file's own apparent resistivities test the units: a prefix changes them 100 times."""
    stated = np.array([number_or_nan(row.get("rampappres", "")) for row in rows])
    ratio = over_stated_resistivity(moment, stated)[len(rows) // 2 :]
    source = "The units are from the .mde file" if has_units else "The units are Zonge's usual ones"
    middle = np.nanmedian(ratio) if np.isfinite(ratio).any() else None
    if middle is None:
        verdict = "."
    elif 1 / 3 < middle < 10:  # the late-time formula errs on the high side
        verdict = ", and the file's own apparent resistivities bear them out."
    else:
        verdict = (
            f", but apparent resistivities come out {middle:.2g} times the file's: check them."
        )
    guesses = {"voltage_units": source + verdict}
    if not moment.ramp:
        guesses["ramp_us"] = "The file gives no ramp: set it if you know it."
    return guesses
