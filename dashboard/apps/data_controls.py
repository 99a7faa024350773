"""Choosing the data: an example, the synthetic data, or the visitor's own files."""

from functools import partial
from typing import Any

import panel as pn

from dashboard.apps import text
from dashboard.apps.controls import WIDE, Binding, Problem, button, control, group, switched
from dashboard.apps.file_drop import FileDrop
from dashboard.models.data_choice import DataChoice
from dashboard.models.files import Files
from emcore.io.limits import MAX_FILE_BYTES


def data_drop(files: Files, problem: Problem, prompt: str) -> FileDrop:
    return FileDrop(
        partial(problem.attempt, files.add_files),
        problem.show,
        prompt=prompt,
        multiple=True,
        max_bytes=MAX_FILE_BYTES,
        css_classes=["data-drop"],
        sizing_mode="stretch_width",
        margin=(2, 0, 6, 0),
    )


class DataControls(pn.viewable.Viewer):
    def __init__(self, data: DataChoice) -> None:
        super().__init__()
        self._data, self._problem = data, Problem()
        self._soundings = group()
        self._listed: list[str] = []
        self._binding: Binding | None = None
        self._tensor = group(control(data, "component"), switched(data, "rotate", "rotation"))
        self._files = group(
            text.pane("Tick several to invert them jointly.", "small"),
            self._soundings,
            self._tensor,
            button("Forget my files", data.forget_files),
        )
        data.param.watch(self._refresh, ["source", "files", "chosen"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        prompt = "Drop an EDI file or a VES or MT table, or click to choose"
        drop = data_drop(self._data, self._problem, prompt)
        return group(control(self._data, "source"), drop, self._problem.pane, self._files)

    def _refresh(self, *_: Any) -> None:
        data, names = self._data, list(self._data.sites())
        if names != self._listed:
            scrolling = {"max-height": "130px", "overflow": "auto"}
            boxes = pn.widgets.CheckBoxGroup(options=names, styles=scrolling, **WIDE)
            self._binding = Binding(
                boxes,
                lambda: [name for name in data.chosen if name in names],
                lambda chosen: data.change(chosen=chosen),
                self._problem,
            )
            self._listed, self._soundings.objects = names, [boxes]
        elif self._binding:
            self._binding.refresh()
        self._problem.show("")
        self._files.visible = data.source == "files" and bool(names)
        self._tensor.visible = data.has_tensor()
