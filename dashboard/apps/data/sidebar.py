"""The Data page's controls."""

from typing import Any

from dashboard.apps.parts.map_downloads import MapDownloads
from dashboard.apps.parts.project_drop import ProjectDrop, forget_button
from dashboard.models import Scenario
from dashboard.ui.boxes import group
from dashboard.ui.controls import control, controls, folded, shown_when, tabs


def sidebar(scenario: Scenario, masking: list[Any], downloads: list[Any]) -> list[Any]:
    overview = scenario.overview
    source = group(control(overview, "source"))
    forget = group(forget_button(scenario.project))
    exports = group(MapDownloads(scenario))
    example = group(
        folded(
            "The synthetic line",
            lambda: controls(overview, "true_strike", "distortion", "noise_percent"),
        )
    )

    def follow(*_: Any) -> None:
        source.visible = bool(scenario.project.current().names)
        forget.visible = bool(scenario.project.files)
        example.visible = overview.shows_example
        exports.visible = not overview.shows_example

    scenario.param.watch(follow, "changed")
    follow()
    by_view = {
        "sites": controls(overview, "coordinates"),
        "curves": masking,
        "tensors": controls(overview, "period", "colour", "arrows", "floor_percent"),
        "strike": controls(overview, "shortest", "longest", "floor_percent"),
    }
    return [
        tabs(overview, "view"),
        source,
        ProjectDrop(overview),
        *(shown_when(overview, "view", *own, value=view) for view, own in by_view.items()),
        example,
        *downloads,
        exports,
        forget,
    ]
