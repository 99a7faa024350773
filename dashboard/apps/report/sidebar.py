"""The Report page's controls and downloads."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.apps.parts.exports import figure_controls
from dashboard.apps.parts.project_drop import ProjectDrop
from dashboard.models import Scenario
from dashboard.models.report import MOST_LAYERS, ReportChoice
from dashboard.reports.project.contents import Contents
from dashboard.reports.project.document import document
from dashboard.reports.project.labels import take_labels
from dashboard.reports.project.soundings import Subject
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import WIDE, Binding, Problem, button, control, download, folded
from dashboard.ui.file_drop import FileDrop
from emcore import InputError
from emcore.io.layer_labels import MAX_LABELS_BYTES

_COUNTS = {"The fewest that fit": 0} | {str(n): n for n in range(1, MOST_LAYERS + 1)}
_LEAVE_OUT = "Leave this sounding out"
_SAMPLE = "Add its posterior (slow)"


class Sidebar:
    def __init__(
        self, scenario: Scenario, on_sounding: Callable[[], None], on_make: Callable[[], None]
    ) -> None:
        self._scenario, self._on_make = scenario, on_make
        self._contents: Contents | None = None
        self._name = ""  # of the sounding on show
        self._problem = Problem()
        choice = scenario.report

        def choose(name: str) -> None:
            self._name = name
            on_sounding()

        self._sounding = Binding(
            pn.widgets.Select(label="Sounding", **WIDE),
            lambda: self._name or None,
            choose,
            self._problem,
        )
        self._count = Binding(
            pn.widgets.Select(label="Layers", options=_COUNTS, **WIDE),
            lambda: choice.layer_counts.get(self._name, 0),
            lambda count: choice.set_layer_count(self._name, count or None),
            self._problem,
        )
        self._left_out = Binding(
            pn.widgets.CheckBoxGroup(options=[_LEAVE_OUT], **WIDE),
            lambda: [_LEAVE_OUT] if self._name in choice.left_out else [],
            lambda ticked: choice.set_left_out(self._name, bool(ticked)),
            self._problem,
        )
        self._sampled = Binding(
            pn.widgets.CheckBoxGroup(options=[_SAMPLE], **WIDE),
            lambda: [_SAMPLE] if self._name in scenario.posterior.reported else [],
            lambda ticked: scenario.posterior.set_reported(self._name, bool(ticked)),
            self._problem,
        )
        self._downloads = [
            download("report", lambda: document(self._made()), "html"),
            download("layers", lambda: self._made().layers_csv()),
        ]

    def parts(self) -> list[Any]:
        scenario = self._scenario
        return [
            group(self._sounding.widget, name="control-sounding"),
            group(self._count.widget, name="control-layer_counts"),
            self._left_out.widget,
            self._sampled.widget,
            self._problem.pane,
            _words(scenario.report, "title", pn.widgets.TextInput(placeholder="Soundings", **WIDE)),
            _words(scenario.report, "author", pn.widgets.TextInput(**WIDE)),
            _words(scenario.report, "remarks", pn.widgets.TextAreaInput(rows=3, **WIDE)),
            control(scenario.report, "with_section"),
            button("Make the report", self._on_make, color="primary"),
            row(*self._downloads),
            ProjectDrop(scenario.data),
            folded("Labels from a table", self._label_drop),
            figure_controls(scenario.figures, has_size=False),
        ]

    def choose_among(self, every: list[Subject]) -> Subject | None:
        """The one on show stays, if it is still there."""
        by_name = {subject.name: subject for subject in every}
        if self._name not in by_name:
            self._name = next(iter(by_name), "")
        self._sounding.refresh(options={subject.title: subject.name for subject in every})
        self._count.refresh()
        self._left_out.refresh()
        self._sampled.refresh()
        return by_name.get(self._name)

    def offer(self, contents: Contents | None) -> None:
        self._contents = contents or self._contents  # a click may be on its way
        for each in self._downloads:
            each.disabled = contents is None

    def _made(self) -> Contents:
        assert self._contents
        return self._contents

    def _label_drop(self) -> list[Any]:
        problem = Problem()

        def take(files: dict[str, bytes]) -> None:
            for name, content in files.items():
                if cautions := take_labels(self._scenario, content, name):
                    raise InputError(f"The labels are taken. {' '.join(cautions)}")

        drop = FileDrop(
            partial(problem.attempt, take),
            problem.show,
            prompt="Choose a table of site, layer and label",
            max_bytes=MAX_LABELS_BYTES,
            css_classes=["label-drop"],
            sizing_mode="stretch_width",
            margin=(2, 0, 6, 0),
        )
        return [drop, problem.pane]


def _words(choice: ReportChoice, name: str, widget: Any) -> Box:
    problem, widget.label = Problem(), choice.param[name].label
    binding = Binding(
        widget, lambda: getattr(choice, name), lambda words: choice.change(**{name: words}), problem
    )
    choice.param.watch(binding.refresh, name)
    return group(widget, problem.pane, name=f"control-{name}")
