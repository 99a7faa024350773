"""The map and the table of sites, where the line is chosen and positions are typed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dashboard.apps.data.shown import Drawing, Shown
from dashboard.apps.page.messages import Caption
from dashboard.models.overview import Overview
from dashboard.plots.site_map import LINE_PEN, OFFSET_PEN, SitesMap
from dashboard.reports.site_names import counting_order
from dashboard.ui.boxes import plot_cell, plot_column, plot_row
from dashboard.ui.controls import Problem
from dashboard.ui.site_table import SiteTable
from emcore import InputError, Location
from emcore.field.projection import Line, SiteMap, site_map
from emcore.io.csv_writer import csv_table
from emcore.io.positions.typed import typed_coordinate
from emcore.wording import counted, listed, m_or_km

_HEADINGS = {
    "latitude": "Latitude (°)",
    "longitude": "Longitude (°)",
    "x": "x, east (m)",
    "y": "y, north (m)",
    "distance": "Distance (m)",
    "elevation": "Elevation (m)",
}
_FIELDS = {"degrees": ("latitude", "longitude"), "metres": ("x", "y"), "distance": ("distance",)}
_BY_KIND = {"latitude and longitude": "degrees", "distance": "distance", "": "distance"}
_TYPING = "Type to change it. Empty it to go back to the file's own."


class SitesView:
    file = "sites", "csv"

    def __init__(self, overview: Overview) -> None:
        self._overview, self._problem = overview, Problem()
        self._shown: Shown | None = None
        self._map = SitesMap("data-map", self._toggle_number, self._choose_numbers)
        self._table = SiteTable(self._toggle, self._type, margin=0, sizing_mode="stretch_width")
        self.box = plot_row(
            plot_cell(self._map, height=500),
            plot_column(self._problem.pane, self._table, height=0, weight=1.15, margin="6px 0 0"),
        )

    def work(self, shown: Shown, settings: dict[str, Any]) -> Drawing:
        project = shown.project
        on_map = site_map([project.placed(name) for name in project.names])
        try:
            line, refusal = shown.line, ""
        except InputError as error:
            line, refusal = None, str(error)
        coordinates = settings["coordinates"]
        if coordinates == "auto":
            coordinates = _BY_KIND.get(on_map.kind, "metres")
        table = _table(shown, line, (*_FIELDS[coordinates], "elevation"))

        def draw() -> Caption:
            self._shown, self._table.table = shown, table
            on_line = np.isin(project.names, shown.on_line)
            self._map.update(on_map, list(shown.labels.values()), on_line, line)
            return _caption(shown, on_map, line) if line else Caption(refusal, tone="caution")

        return Drawing(draw, partial(_csv, shown, line))

    def _toggle(self, name: str) -> None:
        if self._shown:
            names = self._overview.line_names() or self._shown.project.names
            changed = [n for n in names if n != name] if name in names else [*names, name]
            self._problem.attempt(self._overview.choose, changed)

    def _toggle_number(self, number: int) -> None:
        if self._shown:
            self._toggle(self._shown.project.names[number])

    def _choose_numbers(self, numbers: Sequence[int]) -> None:
        if self._shown:
            names = self._shown.project.names
            self._problem.attempt(self._overview.choose, [names[number] for number in numbers])

    def _type(self, name: str, field: str, typed: dict[str, str]) -> None:
        self._problem.attempt(self._place, name, field, typed)

    def _place(self, name: str, field: str, typed: dict[str, str]) -> None:
        together = next((fields for fields in _FIELDS.values() if field in fields), (field,))
        if not typed[field].strip():
            self._overview.place(name, dict.fromkeys(together))
            self._table.restore(name)
        elif all(typed[each].strip() for each in together):  # or else the other half is to come
            values = {each: typed_coordinate(each, typed[each]) for each in together}
            self._overview.place(name, values)


def _projected(shown: Shown, line: Line | None) -> dict[str, tuple[float, float]]:
    """The distance and the offset of each site of the line."""
    if line is None:
        return {}
    return dict(zip(shown.on_line, zip(line.distance, line.offset, strict=True), strict=True))


def _table(shown: Shown, line: Line | None, fields: tuple[str, ...]) -> dict[str, Any]:
    columns = [
        {"heading": "Method", "tip": ""},
        *({"heading": _HEADINGS[field], "tip": _TYPING, "field": field} for field in fields),
        {"heading": "Along (m)", "tip": "The distance along the line."},
        {"heading": "Off (m)", "tip": "How far the site lies to the right of the line."},
    ]
    projected, on_line, rows = _projected(shown, line), set(shown.on_line), []
    decimals = 1 if line and line.length < 1000 else 0
    for name, label in sorted(shown.labels.items(), key=lambda pair: counting_order(pair[1])):
        site = shown.project.placed(name)
        known, own = site.location.known(), shown.project.edits_of(name).position or Location()
        position = [f"{round(known[f], _decimals(f)):z.12g}" if f in known else "" for f in fields]
        along = [f"{metres:z.{decimals}f}" for metres in projected.get(name, ())] or ["", ""]
        rows.append(
            {
                "name": name,
                "label": label,
                "ticked": name in on_line,
                "cells": [site.method, *position, *along],
                "changed": list(own.known()),
            }
        )
    return {"columns": columns, "rows": rows}


def _decimals(field: str) -> int:
    return 7 if field in _FIELDS["degrees"] else 2


def _caption(shown: Shown, on_map: SiteMap, line: Line) -> Caption:
    total, count = len(shown.labels), len(shown.on_line)
    finding = counted(count, "site") if count == total else f"{count} of {total} sites"
    finding += f" on a line of {m_or_km(line.length, 3)}" if count > 1 else ", which makes no line"
    if not on_map.kind:
        finding = (
            f"{counted(total, 'site')} without a position. Type positions into the table, or drop "
            "a file with the columns name, x, y and elevation"
        )
    if line.azimuth is not None and count > 1:
        farthest = int(np.abs(line.offset).argmax())
        finding += f", which runs towards {line.azimuth:.0f}°"
        if (offset := abs(line.offset[farthest])) >= 0.05:
            label = shown.labels[shown.on_line[farthest]]
            finding += f". {label} lies farthest off it, by {m_or_km(offset, 3)}"
    warnings = list(line.doubts)
    lacking = [
        n for n, at in zip(shown.labels.values(), on_map.places, strict=True) if np.isnan(at)
    ]
    if on_map.kind and lacking:
        warnings.append(f"These are not on the map, for want of {on_map.kind}: {listed(lacking)}.")
    return Caption(
        finding,
        pens=[LINE_PEN, OFFSET_PEN] if line.azimuth is not None else [],
        remarks=["▲ On the line", "△ Not on it", "Click a site, or drag a box, to choose the line"],
        notes=[note for note in line.notes if note not in line.doubts],
        warnings=warnings,
    )


def _csv(shown: Shown, line: Line | None) -> str:
    """It can be read again as a table of positions."""
    position = ["latitude", "longitude", "x_m", "y_m", "elevation_m", "distance_m"]
    projected, rows = _projected(shown, line), []
    for name, label in shown.labels.items():
        site = shown.project.placed(name)
        values = [np.nan if value is None else value for value in site.location]
        rows.append([label, site.method, *values, *projected.get(name, (np.nan, np.nan))])
    return csv_table(["name", "method", *position, "projected_m", "off_line_m"], rows)
