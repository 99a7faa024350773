"""Phase tensors as a pseudosection; and on the map at one period, with the induction arrows."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from dashboard.apps.data.shown import Drawing, Shown
from dashboard.apps.page.messages import Caption
from dashboard.models.base import Last
from dashboard.models.overview import Overview
from dashboard.plots.colour_scale import SKEW_SCALE, Scale, scale_for
from dashboard.plots.phase_tensors import EllipseSection
from dashboard.plots.site_map import IMAGINARY_PEN, REAL_PEN, TensorMap
from dashboard.ui.boxes import plot_cell, plot_row
from emcore import InputError
from emcore.checks import Array
from emcore.io.csv_writer import csv_table
from emcore.tensor.arrows import CONVENTIONS, Arrows, arrows_of
from emcore.tensor.dimensionality import MOST_SKEW
from emcore.tensor.ellipses import Ellipses, ellipses_of
from emcore.wording import listed, significant

_Tensors = tuple[dict[str, Ellipses], dict[str, Arrows]]
_NEAR = np.log(1.6)  # how far a site's nearest period may be from the map's


class TensorsView:
    file = "tensors", "csv"

    def __init__(self, overview: Overview) -> None:
        self._section = EllipseSection(
            "data-tensors", lambda period: overview.change(period=significant(period))
        )
        self._map = TensorMap("data-tensor-map")
        self._found: Last[_Tensors] = Last()
        self._drawn: object = None  # what the pseudosection was drawn from
        self.box = plot_row(plot_cell(self._section, height=520), plot_cell(self._map, height=520))

    def work(self, shown: Shown, settings: dict[str, Any]) -> Drawing:
        floor = settings["floor_percent"] / 100
        ellipses, arrows = self._found.get((shown, floor), partial(_tensors, shown, floor))
        every = np.concatenate([site.period for site in ellipses.values()])
        period = float(every[np.abs(np.log(every / settings["period"])).argmin()])
        colour, convention = settings["colour"], settings["arrows"]
        scale = _scale(colour, list(ellipses.values()))
        mapped_ellipses, mapped_arrows = {}, {}
        for number, name in enumerate(shown.on_line):
            if name in ellipses and (i := _nearest(ellipses[name].period, period)) is not None:
                mapped_ellipses[number] = ellipses[name], i
            i = _nearest(arrows[name].period, period) if name in arrows else None
            if i is not None and convention != "none":
                real, imaginary = arrows[name].drawn(convention)
                mapped_arrows[number] = real[i], imaginary[i]

        def draw() -> Caption:
            if self._drawn != (shown, floor, colour):
                columns = shown.columns(list(ellipses))
                self._section.update(columns, list(ellipses.values()), colour, scale)
                self._drawn = shown, floor, colour
            self._section.mark(period)
            self._map.set_title(f"At {period:.3g} s")
            self._map.update(shown.line.map, mapped_ellipses, mapped_arrows, colour, scale)
            return _caption(shown, ellipses, convention if mapped_arrows else "", bool(arrows))

        return Drawing(draw, partial(_csv, shown, ellipses, arrows, convention))


def _tensors(shown: Shown, floor: float) -> _Tensors:
    """Of the sites that have any."""
    ellipses, arrows = {}, {}
    for name, site in shown.in_order.items():
        with suppress(InputError):
            if (own := arrows_of(site)).period.size:
                arrows[name] = own
            if (found := ellipses_of(site, floor)).period.size:
                ellipses[name] = found
    if not ellipses:
        raise InputError("phase tensors need all four elements of an MT tensor: no site has them")
    return ellipses, arrows


def _nearest(periods: Array, wanted: float) -> int | None:
    apart = np.abs(np.log(periods / wanted))
    return int(apart.argmin()) if apart.min() < _NEAR else None


def _scale(colour: str, sites: list[Ellipses]) -> Scale:
    if colour == "skew":
        return SKEW_SCALE
    label = "Least phase (°)" if colour == "phase_min" else "Greatest phase (°)"
    return scale_for(label, "phase", np.concatenate([getattr(site, colour) for site in sites]))


def _caption(
    shown: Shown, ellipses: dict[str, Ellipses], convention: str, has_tipper: bool
) -> Caption:
    skewed = np.concatenate(
        [np.abs(site.skew) - 2 * site.skew_error > MOST_SKEW for site in ellipses.values()]
    )
    verb = "show" if skewed.sum() > 1 else "shows"
    finding = (
        f"{skewed.sum() or 'None'} of {skewed.size} phase tensors {verb} "
        f"3-D ground, by a skew that is two errors over {MOST_SKEW:g}°. A circle is 1-D, and a 2-D "
        "ellipse lies along the strike or across it"
    )
    notes, remarks = [], []
    if convention:
        remarks.append(CONVENTIONS[convention])
        both = "both parts of the tipper reversed" if convention == "parkinson" else "the tipper"
        notes.append(f"The arrows are {both}, with Hz down and time as exp(+iωt).")
    elif not has_tipper:
        notes.append("No site has a tipper, so there are no induction arrows.")
    if others := [shown.labels[name] for name in shown.in_order if name not in ellipses]:
        notes.append(f"These have no full MT tensor that is not masked: {listed(others)}.")
    pens = [REAL_PEN, IMAGINARY_PEN] if convention else []
    return Caption(finding, pens, notes, remarks, warnings=shown.line.doubts)


def _csv(
    shown: Shown, ellipses: dict[str, Ellipses], arrows: dict[str, Arrows], convention: str
) -> str:
    convention = convention if convention in CONVENTIONS else "parkinson"
    angles = "phase_max", "phase_min", "azimuth", "skew", "skew_error"
    parts = [f"{convention}_{part}_{way}" for part in ("real", "imag") for way in ("north", "east")]
    rows = []
    for name in shown.in_order:
        by_period: dict[float, list[float]] = {}
        if site := ellipses.get(name):
            for i, period in enumerate(site.period):
                by_period[period] = [getattr(site, angle)[i] for angle in angles] + [np.nan] * 4
        if own := arrows.get(name):
            for period, real, imag in zip(own.period, *own.drawn(convention), strict=True):
                values = by_period.setdefault(period, [np.nan] * 9)
                values[-4:] = real.real, real.imag, imag.real, imag.imag
        start = [shown.labels[name], shown.distance(name)]
        rows += [[*start, period, *values] for period, values in sorted(by_period.items())]
    headings = ["site", "distance_m", "period_s", *(f"{angle}_deg" for angle in angles), *parts]
    return csv_table(headings, rows)
