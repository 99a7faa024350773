"""MT sites as a ModEM data file."""

from collections.abc import Sequence
from typing import NamedTuple

from emcore.field.conventions import UNITS
from emcore.field.location import heading
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.io.formats.layout import MADE_UP, Layout, lay_out
from emcore.io.formats.modem.reader import X_AZIMUTH
from emcore.io.formats.report import Report, Written
from emcore.io.formats.site_builder import ELEMENTS, TIPPERS
from emcore.io.formats.writing import (
    Value,
    fixed_axes,
    fortran_codes,
    ready_sites,
    turned,
    whole_values,
    with_errors,
    with_merged_periods,
    with_whole_values,
)

_COLUMNS = "# Period(s) Code GG_Lat GG_Lon X(m) Y(m) Z(m) Component Real Imag Error"
_LEAST_GAP = 1.01e-6  # s: ModEM takes periods within 1e-6 s for one, and then crashes on the count
_CODE_LENGTH = 12  # all that older versions read of a site's code


class _Kind(NamedTuple):
    name: str
    components: dict[str, str]  # by element


_FULL = _Kind("Full_Impedance", {element: f"Z{element.upper()}" for element in ELEMENTS})
_OFF_DIAGONAL = _Kind("Off_Diagonal_Impedance", {"xy": "ZXY", "yx": "ZYX"})
_VERTICAL = _Kind("Full_Vertical_Components", {"tx": "TX", "ty": "TY"})
_TWO_D = (
    _Kind("TE_Impedance", {"xy": "TE"}),
    _Kind("TM_Impedance", {"yx": "TM"}),
    _Kind("Tzy_Impedance", {"ty": "TZY"}),
)


def modem_text(sites: Sequence[Site]) -> str:
    """MT sites as ModEM data, with x to the north and z down from sea level.

    A site that has no position, or nothing that the format can hold, is left out with a warning.
    """
    return write_modem(sites).text_or_warning()


def write_modem(sites: Sequence[Site]) -> Written:
    report = Report(sites)
    held = [with_errors(site, report) for site in ready_sites(sites, "ModEM", report)]
    held = _holding_values([with_whole_values(site, report) for site in held], report)
    layout = lay_out(held, report)
    azimuth = _axes(layout.sites, report)
    on_axes = [turned(site, azimuth, report) for site in layout.sites]
    on_axes = with_merged_periods(on_axes, _LEAST_GAP, report)
    kept = set(_holding_values(on_axes, report))

    data: dict[str, list[Value]] = {}  # by the columns that name and place a site
    names = fortran_codes(on_axes, report, _CODE_LENGTH)
    places = layout.places / heading(azimuth)
    for site, name, place, depth in zip(on_axes, names, places, layout.depths, strict=True):
        if site in kept:
            degrees = f"{site.latitude or 0:z.8f} {site.longitude or 0:z.8f}"
            metres = f"{place.real:z.3f} {place.imag:z.3f} {depth:z.3f}"
            data[f"{name} {degrees} {metres}"] = _without_repeats(site, report)
            if "modem" in site.extras:
                for unread in site.extras["modem"].unread:
                    report.note(f"Not kept from the ModEM file. {unread}")

    lines = []
    for kind in _kinds(layout.sites, data):
        lines += _block(kind, data, _comment(layout, azimuth), _origin(layout))
    return report.written(lines)


def _holding_values(sites: list[MTSite], report: Report) -> list[MTSite]:
    held = []
    for site in sites:
        if any(whole_values(site, ELEMENTS + TIPPERS)):
            held.append(site)
        else:
            report.leave_out(
                f"{site.station} has nothing that ModEM can hold. It needs both amplitude and "
                "phase, and the full tensor unless it lies on the other sites' axes"
            )
    if not held:
        raise report.refusal("there are no sites to write")
    return held


def _axes(sites: list[MTSite], report: Report) -> float:
    """North, if the data can be turned. The header's angle is always 0, and the positions share
    the data's axes, since ModEM's versions disagree on what another angle means."""
    azimuth = fixed_axes(sites)
    if azimuth is None or azimuth % 360 == 0:
        return 0.0
    report.note(
        "Without full tensors the data cannot be turned to north. They and the positions have x "
        f"at {azimuth:g}° east of north, and so must the mesh."
    )
    return azimuth


def _without_repeats(site: MTSite, report: Report) -> list[Value]:
    """ModEM has one value for each period and component, and would silently keep the last."""
    best: dict[tuple[float, str], Value] = {}
    values = list(whole_values(site, ELEMENTS + TIPPERS))
    for value in values:
        key = value.period, value.element
        if key not in best or value.error < best[key].error:
            best[key] = value
    if repeats := len(values) - len(best):
        report.note(
            f"{repeats} values at repeated periods are left out: the one with the least error "
            "is kept.",
            site,
        )
    return list(best.values())


def _kinds(sites: list[MTSite], data: dict[str, list[Value]]) -> Sequence[_Kind]:
    """A file for the 2-D program stays one."""
    elements = {value.element for values in data.values() for value in values}
    came_as_2d = all("modem" in site.extras and site.extras["modem"].is_2d for site in sites)
    if came_as_2d and elements <= {"xy", "yx", "ty"}:
        return _TWO_D
    impedances = _FULL if elements & {"xx", "yy"} else _OFF_DIAGONAL
    return impedances, _VERTICAL


def _comment(layout: Layout, azimuth: float) -> str:
    """It has at most ten words, since ModEM reads a line of 11 to 15 as one more row."""
    comment = "# Written by emscope"
    if azimuth:
        comment += f", {X_AZIMUTH} {azimuth:.6f}"
    if layout.is_made_up:
        comment += f", {MADE_UP}"
    return comment


def _origin(layout: Layout) -> str:
    kept = layout.sites[0].extras.get("modem")
    if kept and layout.azimuth is not None and len(kept.origin.split()) > 1:
        return kept.origin
    latitude, longitude = layout.origin or (0, 0)
    return f"{latitude:z.6f} {longitude:z.6f}"


def _block(kind: _Kind, data: dict[str, list[Value]], comment: str, origin: str) -> list[str]:
    is_tipper = set(kind.components) <= set(TIPPERS)
    scale = 1 if is_tipper else UNITS["field"].ohms
    rows = []
    periods = set()
    sites = set()
    for site, values in data.items():
        for period, element, z, error in values:
            if element in kind.components:
                parts = " ".join(f"{part / scale:.9E}" for part in (z.real, z.imag, error))
                rows.append(f"{period:.9E} {site} {kind.components[element]} {parts}")
                periods.add(period)
                sites.add(site)
    if not rows:
        return []
    units = "[]" if is_tipper else "[mV/km]/[nT]"
    header = [kind.name, r"exp(+i\omega t)", units, "0", origin, f"{len(periods)} {len(sites)}"]
    return [comment, _COLUMNS, *(f"> {line}" for line in header), *rows]
