"""ModEM's data and response files, 2-D and 3-D."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from emcore.checks import InputError
from emcore.field import polarity
from emcore.field.conventions import UNITS, stated_sign, stated_units
from emcore.field.frame import Frame
from emcore.field.mt import MTSite
from emcore.field.rotation import rotate_vector, rotate_vector_errors
from emcore.io.formats.bad_values import BadValues
from emcore.io.formats.layout import made_up_note
from emcore.io.formats.scan import Lines, number, number_or_nan, numbers, split_numbers
from emcore.io.formats.site_builder import ELEMENTS, TIPPERS, Readings, place
from emcore.io.limits import MAX_SITES, check_count

X_AZIMUTH = "x at"  # in our comment, where the header's angle cannot give it

_KIND = re.compile(
    r">\s*(Full_\w+|Off_Diagonal_\w+|T[EM]_Impedance|Tzy_Impedance|Phase_Tensor)", re.I
)
_COMPLEX = {f"Z{e.upper()}": e for e in ELEMENTS} | {"TX": "tx", "TY": "ty"}
_COMPLEX |= {"TE": "xy", "TM": "yx", "TZY": "ty"}
_POLAR = re.compile(r"(RHO|PHS)(XY|YX)")
_OUR_AXES = re.compile(rf"# written by emscope.*{X_AZIMUTH} (-?\d+\.?\d*)", re.I)
_UNUSED = 1e10  # an error this large switches a datum off, and marks a forward response
_SAME_SITE = 10.0  # m: rows of one code that lie farther apart are of different sites
_MOST_NAMESAKES = 100

_Azimuths = tuple[float, float, float, float]  # of Hx, Hy, Ex and Ey


class Kept(NamedTuple):
    """What a site keeps of its file, for the writer. `unread` says what was not used."""

    origin: str
    is_2d: bool
    unread: tuple[str, ...]


class _Row(NamedTuple):
    line: int
    words: list[str]


@dataclass
class _Block:
    kind: str
    sign: str
    units: str
    angle: float
    origin: list[str]
    most_sites: float
    rows: list[_Row]

    @property
    def is_used(self) -> bool:
        return bool(_KIND.match(f">{self.kind}")) and not re.search(
            "interstation|tensor", self.kind, re.I
        )

    @property
    def width(self) -> int:
        """How many values a row has, up to its error. As many as four azimuths may follow."""
        return 10 if "rho_phase" in self.kind.lower() else 11


@dataclass
class _Station:
    readings: Readings
    where: list[float]  # latitude, longitude, x, y and z
    impedance_axes: dict[float, _Azimuths] = field(default_factory=dict)  # by period
    tipper_axes: dict[float, _Azimuths] = field(default_factory=dict)


def is_modem(lines: list[str]) -> bool:
    return any(_KIND.match(line.strip()) for line in lines[:30])


def read_modem(text: list[str], _station: str) -> list[MTSite]:
    bad = BadValues()
    every = _blocks(text, bad)
    blocks = [block for block in every if block.is_used and block.rows]
    if not blocks:
        bad.check_some_left(False)
        raise InputError("there are no impedances, apparent resistivities or tippers")
    if ours := _OUR_AXES.match(text[0][:200]):
        for block in blocks:
            block.angle += float(ours[1])
    errors = [[number_or_nan(row.words[b.width - 1]) for row in b.rows] for b in blocks]
    is_response = all(error >= _UNUSED for own in errors for error in own)
    notes = made_up_note(text)
    if is_response:
        notes.append("Every error is huge, as in a forward response: the values have no errors.")
    unread = [f"{block.kind}: the block is not used." for block in every if not block.is_used]

    stations = _Stations(bad)
    for block, own in zip(blocks, errors, strict=True):
        rows = [row for row, error in zip(block.rows, own, strict=True) if not error >= _UNUSED]
        if is_response:
            rows = block.rows
        if unused := len(block.rows) - len(rows):
            unread.append(
                f"{block.kind}: {unused} rows with an error of 1e10 or more are not used."
            )
        notes += stations.add_block(block, rows, blocks[0].sign)

    held = [station for station in stations.every if station.readings]
    bad.check_some_left(bool(held))
    if not held:
        raise InputError("there are no impedances, apparent resistivities or tippers")
    # A flat model has every Z at 0, whatever its height.
    has_heights = any(station.where[4] for station in held)
    if has_heights:
        notes.append("Z is taken as the depth below sea level, which gives the elevation.")
    first = blocks[0]
    is_2d = all(block.kind.upper().startswith(("TE_", "TM_", "TZY_")) for block in blocks)
    shared = {
        "notes": notes + unread,
        "units": next((block.units for block in blocks if block.units), ""),
    }
    kept = Kept(" ".join(first.origin), is_2d, tuple(unread))
    sites = []
    for station in held:
        site = _site(station, first, kept, shared)
        if has_heights:
            site = replace(site, elevation=0.0 - station.where[4])
        sites.append(site.assuming(sign=first.sign))
    return sites


def _blocks(text: list[str], bad: BadValues) -> list[_Block]:
    # A line such as "+ MT" names the kind of source, which the block's kind tells too.
    lines = Lines("" if re.match(r"\s*(#|\+\s*[A-Za-z])", line) else line for line in text)
    while lines and not lines.peek().startswith(">"):  # ModEM skips its comments, marked or not
        lines.take()
    blocks = []
    while lines:
        header = [lines.take("a header line") for _ in range(6)]
        if not all(line.startswith(">") for line in header):
            raise lines.error("a block should open with six lines that start with >")
        kind, sign, units, angle, origin, counts = (line[1:].strip() for line in header)
        has_units = "impedance" in kind.lower() and "tzy" not in kind.lower()
        block = _Block(
            kind=re.split(r"\W", kind)[0][:40],
            sign=stated_sign(sign),
            units=stated_units(units) if has_units else "",
            angle=numbers(" ".join(angle.split()[:1]), lines.line - 2, 1)[0],
            origin=[word for word in split_numbers(origin)[:3] if abs(number_or_nan(word)) < 1e8],
            most_sites=numbers(" ".join(counts.split()[:2]), lines.line, 2)[1],
            rows=[],
        )
        while lines and not lines.peek().startswith(">"):
            words = lines.take().replace(",", " ").split()
            if not block.is_used or block.width <= len(words) <= block.width + 4:
                block.rows.append(_Row(lines.line, words))
            elif lines:
                bad.lost_row(lines.line, f"there are {len(words)} values, not {block.width}")
            else:
                raise lines.error(
                    f"{len(words)} values are there, not {block.width}. Is the file cut off?"
                )
        blocks.append(block)
    return blocks


class _Stations:
    """A file's sites, in the order that their rows come."""

    def __init__(self, bad: BadValues) -> None:
        self.every: list[_Station] = []
        self._bad = bad
        self._by_code: dict[str, list[_Station]] = {}
        self._by_words: dict[tuple[str, ...], _Station] = {}

    def add_block(self, block: _Block, rows: list[_Row], sign: str) -> list[str]:
        """The values of `rows`, brought to the time convention `sign`. Gives the block's notes."""
        notes = []
        seen = set()
        for row in block.rows:  # a site keeps its place in the order, also if its rows are off
            if station := self._station(row):
                seen.add(station.readings.station)
        if len(seen) < block.most_sites:
            notes.append(
                f"{block.kind} has room for {block.most_sites:g} sites, and holds {len(seen)}."
            )
        is_folded = _has_folded_phases(rows, block.sign)
        if is_folded:
            notes.append("The phase of yx is given 180° from its quadrant, and is moved back.")
        for row in rows:
            if station := self._by_words.get(tuple(row.words[1:7])):
                _add(station, row, block, block.sign != sign, is_folded, self._bad)
        return notes

    def _station(self, row: _Row) -> _Station | None:
        if station := self._by_words.get(tuple(row.words[1:7])):
            return station
        code = row.words[1]
        where = [number_or_nan(word) for word in row.words[2:7]]
        namesakes = self._by_code.setdefault(code, [])
        if not all(abs(value) < 1e8 for value in where[2:]):
            if not namesakes:
                self._bad.lost_row(row.line, "X, Y or Z is not a position")
                return None
            where = namesakes[-1].where
        for station in namesakes:
            if math.dist(station.where[2:4], where[2:4]) < _SAME_SITE:
                break
        else:
            name = f"{code}~{len(namesakes) + 1}" if namesakes else code
            station = _Station(Readings(name, self._bad), where)
            namesakes.append(station)
            check_count(len(namesakes), _MOST_NAMESAKES, f"sites named {code[:30]}")
            self.every.append(station)
            check_count(len(self.every), MAX_SITES, "sites")
        self._by_words[tuple(row.words[1:7])] = station
        return station


def _has_folded_phases(rows: list[_Row], sign: str) -> bool:
    words = [row.words for row in rows if row.words[7].upper() == "PHSYX"]
    period = np.array([number_or_nan(each[0]) for each in words])
    phase = np.array([number_or_nan(each[8]) for each in words])
    return polarity.is_folded(period, phase if sign == "+" else -phase)


def _add(
    station: _Station, row: _Row, block: _Block, conjugate: bool, is_folded: bool, bad: BadValues
) -> None:
    line, words = row
    period = number_or_nan(words[0])
    component = words[7].upper()
    *values, error = (bad.number(word, line) for word in words[8 : block.width])
    if error >= _UNUSED:
        error = np.nan
    polar = _POLAR.fullmatch(component)
    element = polar[2].lower() if polar else _COMPLEX.get(component, "")
    if polar and len(values) == 1:
        value = values[0]
        if component == "PHSYX" and is_folded:
            value -= 180
        if polar[1] == "PHS" and conjugate:
            value = -value
        part = "rho" if polar[1] == "RHO" else "phase"
        station.readings.add(line, period, element, part, value, error)
    elif not polar and len(values) == 2 and (element in TIPPERS or (element and block.units)):
        scale = 1 if element in TIPPERS else UNITS[block.units].ohms
        z = complex(*values).conjugate() if conjugate else complex(*values)
        station.readings.add_complex(line, period, element, scale * z, scale * error)
    else:
        bad.lost_row(line, f"{words[7][:20]!r} is not a component of {block.kind}")
        return
    axes = station.tipper_axes if element in TIPPERS else station.impedance_axes
    azimuths = _azimuths(block.angle, [number(word, line) for word in words[block.width :]])
    if not all(abs(azimuth) <= 720 for azimuth in azimuths):
        raise InputError(f"line {line}: the row's or the block's angle is not in degrees")
    if axes.setdefault(period, azimuths) != azimuths:
        raise InputError(f"line {line}: the axes differ from those of the tensor's other elements")


def _azimuths(angle: float, given: list[float]) -> _Azimuths:
    """A row gives Hx, Hy, Ex and Ey from the header's angle, as far as it goes."""
    hx = given[0] if given else 0.0
    hy = given[1] if len(given) > 1 else hx + 90
    ex = given[2] if len(given) > 2 else hx
    ey = given[3] if len(given) > 3 else ex + 90
    return angle + hx, angle + hy, angle + ex, angle + ey


def _site(station: _Station, first: _Block, kept: Kept, shared: dict) -> MTSite:
    latitude, longitude, *position = station.where
    site = station.readings.site(position=tuple(position), **place(latitude, longitude), **shared)
    periods = site.period.tolist()
    axes = np.array([(station.impedance_axes.get(p) or station.tipper_axes[p]) for p in periods])
    rotation = axes[:, 0]
    layouts = Counter(map(tuple, np.round((axes - rotation[:, None]) % 360, 2).tolist()))
    channels = layouts.most_common(1)[0][0]
    if len(layouts) > 1 and len(station.impedance_axes) == len(periods):
        raise InputError(f"the angles between {site.station}'s sensors change with the period")
    site = replace(
        site, rotation=rotation, channels=None if channels == (0, 90, 0, 90) else channels
    )

    tipper_x = [station.tipper_axes.get(p, own)[0] for p, own in zip(periods, axes, strict=True)]
    turn = rotation - tipper_x
    if turn.any() and site.tipper is not None and site.tipper_error is not None:
        error = rotate_vector_errors(site.tipper_error, turn)
        site = replace(site, tipper=rotate_vector(site.tipper, turn), tipper_error=error)

    origin = place(*(number_or_nan(word) for word in [*first.origin, "", ""][:2]))
    frame = Frame(
        origin=(origin["latitude"], origin["longitude"]) if origin else None,
        azimuth=first.angle,
    )
    return replace(site, extras={"modem": kept, "frame": frame})
