"""MT sites and CSEM gathers as a MARE2DEM data file."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from emcore.checks import Array, InputError
from emcore.field.csem import CSEMGather
from emcore.field.frame import frame_of
from emcore.field.location import heading
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.io.formats.layout import MADE_UP, Layout, lay_out
from emcore.io.formats.mare2dem.axes import Axes, choose_axes, origin_of
from emcore.io.formats.mare2dem.rows import CodedValue, csem_data, mt_data
from emcore.io.formats.mare2dem.survey import Instrument
from emcore.io.formats.mare2dem.types import TYPES
from emcore.io.formats.report import Report, Written
from emcore.io.formats.writing import (
    fortran_codes,
    fortran_name,
    ready_sites,
    turned,
    with_errors,
    with_merged_periods,
)

_Item = TypeVar("_Item", bound=Hashable)
_NOT_LISTED = 10**6  # the number of an instrument that no file has listed: it goes last


class _Row(NamedTuple):
    """For MT, `source` is the receiver that gives the magnetic field, if that is another."""

    datum: CodedValue
    source: Instrument | None
    receiver: Instrument


def mare2dem_text(sites: Sequence[Site], *, strike: float | None = None) -> str:
    """EMData_2.2. The format is 2-D: it keeps Zxy, Zyx and Ty, with x along strike.

    strike: degrees east of north. By default a MARE2DEM file's own, or else square to the line.
    A site that has no position, or nothing that the format can hold, is left out with a warning.
    """
    return write_mare2dem(sites, strike).text_or_warning()


def write_mare2dem(sites: Sequence[Site], strike: float | None = None) -> Written:
    report = Report(sites)
    gathers = [
        report.noting_changes(site, site.cleaned())
        for site in sites
        if isinstance(site, CSEMGather)
    ]
    others = [site for site in sites if not isinstance(site, CSEMGather)]
    soundings = ready_sites(others, "besides CSEM, MARE2DEM", report)
    if not soundings and not gathers:
        raise report.refusal("there are no sites to write")
    if len({gather.is_swapped for gather in gathers}) > 1:
        raise InputError("gathers with and without reciprocity cannot share a file")

    layout = lay_out(soundings, report) if soundings else None
    axes = choose_axes(layout, gathers, strike, report)
    mt = _mt_rows(layout, axes, report) if layout else []
    csem = [row for gather in gathers for row in _csem_rows(gather, axes, report)]
    if not mt and not csem:
        raise report.refusal("there are no values that a MARE2DEM file could hold")

    lines = ["Format: EMData_2.2"]
    if layout and layout.is_made_up:
        lines.append(f"! Written by emscope, {MADE_UP}")
    origin = f"{axes.origin.text} {axes.origin.strike:z.10g}"
    lines.append(f"UTM of x,y origin (UTM zone, N, E, 2D strike): {origin}")
    data = []
    if mt:
        data += _list_mt(mt, lines)
    if csem:
        lines.append("Phase Convention: lead")
        lines.append(f"Reciprocity Used: {'yes' if gathers[0].is_swapped else 'no'}")
        data += _list_csem(csem, lines)
    lines += [f"# Data: {len(data)}", "! Type Freq# Tx# Rx# Data StdErr", *data]
    return report.written(lines)


def _mt_rows(layout: Layout, axes: Axes, report: Report) -> list[_Row]:
    strike = axes.origin.strike
    sites = [turned(with_errors(site, report), strike, report) for site in layout.sites]
    sites = with_merged_periods(sites, 0.0, report)
    rows = []
    for i, (site, name) in enumerate(zip(sites, fortran_codes(sites, report), strict=True)):
        if not (data := list(mt_data(site))):
            report.leave_out(
                f"{site.station} has nothing that MARE2DEM can hold. It needs Zxy, Zyx or Ty, and "
                "the full tensor unless it lies on the strike's axes"
            )
            continue
        _note_losses(site, data, report)
        if _has_3d_parts(site):
            report.note("The format is 2-D, so it keeps only Zxy, Zyx and Ty.")
        xy = axes.xy(layout.places[i], layout.origin)
        receiver = Instrument(i, name, _rounded(xy.real, xy.imag, layout.depths[i], 0, 0, 0))
        receiver, magnetic = _as_surveyed(layout.sites[i], receiver, strike, report)
        rows += [_Row(datum, magnetic.get(TYPES[datum.code][0]), receiver) for datum in data]
    return rows


def _has_3d_parts(site: MTSite) -> bool:
    has_tx = site.tipper is not None and np.isfinite(site.tipper[:, 0]).any()
    return bool(has_tx or np.isfinite(site.impedance[:, [0, 1], [0, 1]]).any())


def _as_surveyed(
    site: MTSite, receiver: Instrument, strike: float, report: Report
) -> tuple[Instrument, dict[str, Instrument]]:
    """The receiver with the slope, length and static flag that its own file gave it, and for each
    element any other receiver that gives the magnetic field."""
    kept = site.extras.get("mare2dem")
    if kept is None:
        return receiver, {}
    (own,) = kept.receivers
    turn = frame_of(site).azimuth - strike

    def moved(other: Instrument) -> Instrument:
        x, y, z = np.subtract(other.place[:3], own.place[:3])
        xy = complex(*receiver.place[:2]) + complex(x, y) * heading(turn)
        alpha, beta = other.place[4:]
        if alpha or (beta and abs(turn) > 1e-6):
            report.note("MARE2DEM allows only a slope along y, so other tilts are set to 0.", site)
        slope = beta if abs(turn) <= 1e-6 else 0
        return other._replace(place=_rounded(xy.real, xy.imag, receiver.place[2] + z, 0, 0, slope))

    magnetic = {
        element: moved(other)._replace(number=_NOT_LISTED, name=fortran_name(other.name))
        for element, other in kept.magnetic
    }
    return moved(own)._replace(number=receiver.number, name=receiver.name), magnetic


def _csem_rows(gather: CSEMGather, axes: Axes, report: Report) -> list[_Row]:
    if not (data := list(csem_data(gather, report))):
        report.leave_out(f"{gather.station} has no values")
        return []
    _note_losses(gather, data, report)
    if not gather.sources[:, 2].any() and not gather.receivers[:, 2].any():
        report.note("Source and receivers are written at z = 0: check their depths.", gather)
    origin = origin_of(gather)
    azimuth = axes.azimuth_of(origin)
    corner = axes.xy(0j, origin.degrees)
    turn = azimuth - axes.origin.strike

    def on_axes(instrument: Instrument) -> Instrument:
        x, y, z, own_azimuth, *tilts = instrument.place
        xy = corner + complex(x, y) * heading(turn)
        place = _rounded(xy.real, xy.imag, z, own_azimuth + turn, *tilts)
        return instrument._replace(place=place)

    sources, receivers = _instruments(gather)
    sources = [on_axes(each) for each in sources]
    receivers = [on_axes(each) for each in receivers]
    return [_Row(datum, sources[datum.pair], receivers[datum.pair]) for datum in data]


def _instruments(gather: CSEMGather) -> tuple[list[Instrument], list[Instrument]]:
    """A source and a receiver for each pair: those of the gather's file, if it still has them."""
    kept = gather.extras.get("mare2dem")
    if kept and _are_at(kept.sources, gather.sources) and _are_at(kept.receivers, gather.receivers):
        return list(kept.sources), list(kept.receivers)
    # A gather is named for its one instrument, and then for its field.
    name = gather.station.removesuffix(f" {gather.field}")
    has_one_receiver = (gather.receivers == gather.receivers[0]).all()
    sources = [
        Instrument(
            _NOT_LISTED, "" if has_one_receiver else name, tuple(place), gather.has_magnetic_source
        )
        for place in gather.sources.tolist()
    ]
    receivers = [
        Instrument(_NOT_LISTED, name if has_one_receiver else "", tuple(place))
        for place in gather.receivers.tolist()
    ]
    return sources, receivers


def _are_at(instruments: Sequence[Instrument], places: Array) -> bool:
    return np.array_equal([each.place for each in instruments], places)


def _note_losses(site: Site, data: list[CodedValue], report: Report) -> None:
    """Note what the site's own MARE2DEM file had that is not written."""
    if (kept := site.extras.get("mare2dem")) is None:
        return
    for unread in kept.unread:
        report.note(f"Not kept from the file. {unread}")
    if changed := sorted(kept.types - {datum.code for datum in data}):
        listed = ", ".join(map(str, changed))
        report.note(f"The file's data types {listed} are written as others, or not at all.", site)


def _rounded(*values: float) -> tuple[float, ...]:
    """So that an instrument is the same, by whichever gather it is reached."""
    return tuple(round(float(value), 4) + 0.0 for value in values)


def _numbered(items: Iterable[_Item]) -> dict[_Item, int]:
    return {item: i for i, item in enumerate(dict.fromkeys(items), 1)}


def _words(*values: float) -> str:
    return " ".join(f"{value:z.12g}" for value in values)


def _list_mt(rows: list[_Row], lines: list[str]) -> list[str]:
    """Adds the frequencies and receivers to `lines`, and gives the lines of data."""
    frequencies = _numbered(sorted({row.datum.frequency for row in rows}, reverse=True))
    # A receiver that gives another its magnetic field may be a site too, or have no data.
    listed: dict[tuple[str, tuple[float, ...]], Instrument] = {}
    for each in [row.receiver for row in rows] + [row.source for row in rows if row.source]:
        listed.setdefault((each.name, each.place), each)
    numbers = _numbered(listed)
    lines += [f"# MT Frequencies: {len(frequencies)}", *(f"{each:.15g}" for each in frequencies)]
    lines += [f"# MT Receivers: {len(listed)}", "! X Y Z Theta Alpha Beta Length SolveStatic Name"]
    for each in listed.values():
        lines.append(f"{_words(*each.place, each.length, each.static)} {each.name}")
    data = []
    for datum, source, receiver in rows:
        magnetic = numbers[source.name, source.place] if source else 0
        indices = frequencies[datum.frequency], magnetic, numbers[receiver.name, receiver.place]
        data.append(_words(datum.code, *indices, datum.value, datum.error))
    return data


def _list_csem(rows: list[_Row], lines: list[str]) -> list[str]:
    """Adds the frequencies and instruments to `lines`, and gives the lines of data."""
    frequencies = _numbered(sorted({row.datum.frequency for row in rows}))
    sources = _numbered(sorted({row.source for row in rows if row.source}))
    receivers = _numbered(sorted({row.receiver for row in rows}))
    lines += [f"# CSEM Frequencies: {len(frequencies)}", *(f"{each:.15g}" for each in frequencies)]
    lines += [f"# Transmitters: {len(sources)}", "! X Y Z Azimuth Dip Length Type Name"]
    for each, i in sources.items():
        kind = "bdipole" if each.is_magnetic else "edipole"
        name = fortran_name(each.name or f"TX{i:02}")
        lines.append(f"{_words(*each.place, each.length)} {kind} {name}")
    lines += [f"# CSEM Receivers: {len(receivers)}", "! X Y Z Theta Alpha Beta Length Name"]
    for each, i in receivers.items():
        lines.append(f"{_words(*each.place, each.length)} {fortran_name(each.name or f'RX{i:02}')}")
    data = []
    for datum, source, receiver in rows:
        indices = (
            frequencies[datum.frequency],
            sources[source] if source else 0,
            receivers[receiver],
        )
        data.append(_words(datum.code, *indices, datum.value, datum.error))
    return data
