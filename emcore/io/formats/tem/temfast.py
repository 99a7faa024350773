"""The text that TEM-FAST 48's software exports: one sounding after another."""

import re
from typing import Any

import numpy as np

from emcore.checks import InputError
from emcore.field.tem.site import TEMSite
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.scan import Lines, number, number_or_nan
from emcore.io.formats.tem.gates import checked_moment, over_stated_resistivity
from emcore.io.limits import MAX_GATES, MAX_SITES, check_count
from emcore.io.text import plain
from emcore.wording import significant

_START = re.compile(r'[\s"]*TEM-FAST\b', re.I)
_COLUMNS = re.compile(r"channel\s+time\s+e/i\s*\[v/a\]\s+err", re.I)
_OVERLOAD_ENDS = 20.0  # µs: a blank before this is an overload, which spoils earlier gates too
_BINARY_MARK = b"$" * 8
_RAMP_A_METRE = 0.08e-6  # s: Aigner et al. (2024) measured 0.5 to 4.3 µs for sides of 6 to 50 m


def refuse_binary(content: bytes) -> None:
    if content.startswith(_BINARY_MARK) and b"\0" in content[:200]:
        raise InputError(
            "this is TEM-FAST's binary file, which cannot be read. Open it in the instrument's "
            "software (TEM-RESEARCHER), save the soundings as text, and give that file: its first "
            "line begins “TEM-FAST 48”"
        )


def is_temfast(lines: list[str]) -> bool:
    head = [line[:500] for line in lines[:50]]
    return any(map(_START.match, head)) and any("T-LOOP" in line.upper() for line in head)


def read_temfast(text: list[str], default_name: str) -> list[TEMSite]:
    lines = Lines(text)
    sites: list[TEMSite] = []
    while not _START.match(lines.peek()):
        lines.take()
    while lines:
        sites.append(_sounding(lines, default_name))
        check_count(len(sites), MAX_SITES, "sites")
    return sites


def _sounding(lines: Lines, default_name: str) -> TEMSite:
    header = [lines.take()]
    while not _COLUMNS.match(line := lines.take("the heading “Channel Time E/I[V/A] Err”")):
        if _START.match(line):
            raise lines.error("the sounding before this has no heading “Channel Time E/I[V/A] Err”")
        header.append(line[:500])
    fields = "\n".join(line for line in header if not line.startswith(("Comments", "Place")))
    side = _field(fields, r"T-LOOP\s*\(m\)", "T-LOOP (m)", lines)
    receiver_side = _field(fields, r"R-LOOP\s*\(m\)", "R-LOOP (m)", lines)
    turns = _field(fields, "TURN=", "TURN", lines)
    bad = BadValues()
    time, values, error, resistivity = _rows(lines, bad).T
    is_single = side == receiver_side
    is_blank = (values == 0) & (error == 0)
    moment = checked_moment(
        1e-6 * time,
        np.where(is_blank, np.nan, values),
        error,
        flagged=time < time[is_blank & (time < _OVERLOAD_ENDS)].max(initial=0),
        loop=(side, side),
        receiver="coincident" if is_single else (0.0, 0.0),
        receiver_area=None if is_single else turns * receiver_side**2,
        turns=turns,
        units="V/A",
        ramp=significant(_RAMP_A_METRE * side, 2),
    )
    guesses = {
        "ramp_us": "The file gives no ramp, so 0.08 µs is assumed for each metre of the loop's "
        "side. It bears on the first gates and the top layers: set it if you know it."
    }
    if not is_single:
        guesses["receiver"] = "The receiver loop is taken as a small coil at the centre."
    ratio = over_stated_resistivity(moment, resistivity)
    if np.isfinite(ratio).any() and abs(np.log(middle := np.nanmedian(ratio))) > 0.05:
        guesses["turns"] = (
            f"Apparent resistivities come out {middle:.3g} times the file's own: check the loop "
            "and its turns."
        )
    name = re.search(r"^#Set(.*)", fields, re.M)
    return TEMSite(
        station=plain(name[1]) if name and name[1].strip() else default_name,
        moments=(moment,),
        guesses=guesses,
        notes=tuple(bad.notes()),
        **_position(fields),
    )


def _field(header: str, pattern: str, name: str, lines: Lines) -> float:
    if not (found := re.search(rf"{pattern}[ \t]*(\S+)", header, re.I)):
        raise lines.error(f"the header above gives no {name}")
    return number(found[1].replace(",", "."), lines.line)


def _rows(lines: Lines, bad: BadValues) -> np.ndarray:
    """Time (µs), value, error and apparent resistivity. A comma is a decimal mark."""
    rows = []
    while lines and not _START.match(lines.peek()):
        words = lines.take().replace(",", ".").split()
        if len(words) == 5 and np.isfinite(time := number_or_nan(words[1])):
            value, error = (bad.number(word, lines.line) for word in words[2:4])
            rows.append([time, value, error, number_or_nan(words[4])])
            check_count(len(rows), MAX_GATES, "gates")
        elif not lines and rows and words[0].isdigit():
            raise lines.error(f"{len(words)} of 5 values are there. Is the file cut off?")
        else:
            bad.lost_row(lines.line, "there are not the five numbers of a gate")
    bad.check_some_left(bool(rows))
    return np.reshape(rows, (-1, 4))


def _position(header: str) -> dict[str, Any]:
    """All zeros mean that none was entered."""
    found = re.search(r"Location:\s*x=\s*(\S+)\s+y=\s*(\S+)\s+z=\s*(\S+)", header, re.I)
    if not found:
        return {}
    x, y, z = (number_or_nan(word.replace(",", ".")) for word in found.groups())
    if not np.isfinite(x + y + z):
        return {}
    return {"elevation": z or None} | ({"easting": x, "northing": y} if x or y else {})
