"""The Section page's controls."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from dashboard.apps.parts.project_drop import ProjectDrop, forget_button
from dashboard.apps.parts.scenario_controls import form_controls
from dashboard.models import Scenario
from dashboard.models.line_section import LineSection
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import (
    Problem,
    button,
    control,
    controls,
    folded,
    shown_when,
    switched,
)
from dashboard.ui.file_drop import FileDrop
from emcore.io.boreholes.reader import MAX_LOG_BYTES


def settings_controls(scenario: Scenario, on_sites: Callable[[], None]) -> list[Any]:
    part = scenario.line_section
    is_many = pn.bind(lambda model: model != "layers", part.param.model)

    def known_controls() -> list[Any]:
        logs = _table_drop(part, "logs", "Drop borehole logs: name, top, bottom, lithology")
        known = _table_drop(part, "known", "Drop layers to hold fixed: name, depth, resistivity")
        resistivity = switched(part, "own_known_resistivity", "known_resistivity")
        return [
            shown_when(part, "source", logs, value="files"),
            control(part, "hold_logs"),
            shown_when(part, "source", known, resistivity, value="files"),
        ]

    def data_controls() -> list[Any]:
        own = [switched(part, "own_floor", "floor_percent"), *controls(part, "component", "shifts")]
        return [
            shown_when(
                part, "source", *controls(part, "noise_percent", "spoiled"), value="example"
            ),
            shown_when(part, "source", *own, value="files"),
            control(part, "robust"),
            form_controls(scenario),
        ]

    def inversion_controls() -> list[Any]:
        layers = group(switched(part, "own_layers", "layers"), visible=is_many)
        return [*controls(part, "target", "untie_odd"), layers]

    own_files = button("Choose the sites, and their positions", on_sites)
    return [
        control(part, "source"),
        ProjectDrop(part),
        shown_when(part, "source", own_files, forget_button(scenario.project), value="files"),
        switched(part, "tied", "lateral", "tie"),
        control(part, "model"),
        shown_when(part, "model", control(part, "few_layers"), value="layers"),
        folded("Boreholes and known layers", known_controls),
        folded("Data and errors", data_controls),
        folded("Inversion", inversion_controls),
        folded("Depth axis", lambda: [control(part, "axis"), switched(part, "own_depth", "depth")]),
    ]


def _table_drop(part: LineSection, which: str, prompt: str) -> Box:
    problem, name = Problem(), text.pane(kind="small")

    def keep(files: dict[str, bytes]) -> None:
        for file, content in files.items():
            problem.attempt(part.keep_table, which, file, content)

    def follow(*_: Any) -> None:
        kept = getattr(part, which)
        name.object = escape(kept.get("name", ""))
        held.visible = bool(kept)

    drop = FileDrop(
        keep,
        problem.show,
        prompt=prompt,
        max_bytes=MAX_LOG_BYTES,
        css_classes=["table-drop"],
        sizing_mode="stretch_width",
        margin=(2, 0),
    )
    held = group(name, button("Remove this table", lambda: part.change(**{which: {}})))
    part.param.watch(follow, which)
    follow()
    return group(drop, held, problem.pane, name=f"control-{which}")
