"""The project's sites as GeoJSON, and their map as a picture."""

from functools import partial
from typing import Any

import panel as pn

from dashboard.apps.parts.exports import Writing, figure_controls, slow_download
from dashboard.models import Scenario
from dashboard.reports.figure_settings import PICTURES, FigureSettings
from dashboard.reports.site_names import printed_names
from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import download, folded
from emcore.field.projection import site_map
from emcore.field.site import Site
from emcore.io.geojson import sites_geojson


class MapDownloads(pn.viewable.Viewer):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario

    def __panel__(self) -> Box:
        return folded("Download the sites", self._build)

    def _build(self) -> list[Any]:
        self._points = download("sites", self._geojson, "geojson")
        self._points.label = "↓ Sites GeoJSON"
        self._pictures = [slow_download("map", partial(self._map, kind), kind) for kind in PICTURES]
        self._notes = text.pane(kind="notes")
        self._scenario.project.param.watch(self._enable, ["files", "options", "edits"])
        self._enable()
        settings = figure_controls(self._scenario.figures)
        return [self._points, self._notes, row(*self._pictures), settings]

    def _enable(self, *_: Any) -> None:
        sites = list(self._sites().values())
        self._points.disabled, self._notes.object = not sites, ""
        has_map = site_map(sites).has_north
        for button in self._pictures:
            button.disabled = not has_map

    def _sites(self) -> dict[str, Site]:
        project = self._scenario.project.current()
        return {shown: project.placed(name) for name, shown in printed_names(project).items()}

    def _geojson(self) -> str:
        written = sites_geojson(self._sites())
        self._notes.object = text.bullets(written.notes)
        return written.text

    def _map(self, kind: str) -> Writing:
        return partial(
            _draw, self._sites(), FigureSettings(**self._scenario.figures.keywords()), kind
        )


def _draw(sites: dict[str, Site], settings: FigureSettings, kind: str) -> bytes:
    from dashboard.reports.figures.canvas import picture  # Matplotlib is slow to import
    from dashboard.reports.figures.site_map import map_figure

    return picture(map_figure(sites, settings), kind)
