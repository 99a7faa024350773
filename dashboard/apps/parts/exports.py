"""The further downloads of a result, and of the data behind it."""

import asyncio
import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from dashboard.models.figures import FigureChoice
from dashboard.reports.data_files import WRITERS, Writer
from dashboard.reports.figure_settings import FigureSettings
from dashboard.reports.outputs import Outputs
from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import control, controls, download, folded, switched
from emcore import InputError
from emcore.field.site import Site

Writing = Callable[[], str | bytes]  # it may run in another thread

_FILES = {  # of `Outputs`: each one's name and suffix
    "section": ("section", "csv"),
    "netcdf": ("section", "nc"),
    "report": ("report", "html"),
    "summary": ("result", "json"),
    "png": ("plot", "png"),
    "svg": ("plot", "svg"),
    "pdf": ("plot", "pdf"),
}


def slow_download(what: str, prepare: Callable[[], Writing], kind: str) -> Any:
    """`prepare` reads the page. What it gives runs in a thread, so that no other visitor waits."""

    async def content() -> io.BytesIO:
        written = await asyncio.to_thread(prepare())
        return io.BytesIO(written.encode() if isinstance(written, str) else written)

    button = download(what, str, kind)
    button.callback = content
    if kind == "nc":
        button.label = f"↓ {what.capitalize()} NetCDF"
    return button


def figure_controls(figures: FigureChoice, has_size: bool = True) -> Box:
    """A report's figures have no size to choose: they fit its page."""

    def build() -> list[Any]:
        shown = controls(figures, "depth_range", "depth_scale", "colour_limits", "site_names")
        if not has_size:
            return shown
        size = [control(figures, "width"), switched(figures, "own_height", "height")]
        return [*size, *shown, *controls(figures, "panels", "dpi")]

    return folded("Figure settings", build)


class Exports(pn.viewable.Viewer):
    """`sites` gives the sites on show, with their edits.

    `extras` name the files that only this kind of result has, such as `SECTION_FILES`.
    """

    def __init__(
        self,
        outputs: Callable[[], Outputs],
        sites: Callable[[], list[Site]],
        strike: Callable[[], float | None] = lambda: None,
        *,
        figures: FigureChoice,
        extras: Sequence[str] = (),
    ) -> None:
        super().__init__()
        self._outputs, self._sites, self._strike = outputs, sites, strike
        self._figures, self._extras = figures, extras
        self._has_result = False
        self._result_buttons: dict[str, Any] = {}
        self._data_buttons: dict[str, Any] = {}
        self._notes = text.pane(kind="notes")

    def __panel__(self) -> Box:
        return folded("More downloads", self._build)

    def enable(self, has_result: bool) -> None:
        """The data need no result, but each format is offered only for sites that it can hold."""
        self._has_result = has_result
        for button in self._result_buttons.values():
            button.disabled = not has_result
        if self._data_buttons:
            sites = self._present_sites()
            self._notes.object = ""
            for name, button in self._data_buttons.items():
                button.disabled = not WRITERS[name].takes(sites)

    def _build(self) -> list[Any]:
        buttons = self._result_buttons
        for name in (*self._extras, "report", "summary", "png", "svg", "pdf"):
            what, kind = _FILES[name]
            buttons[name] = slow_download(what, partial(self._writing, name), kind)
        for name, writer in WRITERS.items():
            self._data_buttons[name] = download("data", partial(self._data, writer), writer.suffix)
            self._data_buttons[name].label = f"↓ {writer.label}"
        self.enable(self._has_result)
        return [
            row(buttons["png"], buttons["svg"], buttons["pdf"]),
            figure_controls(self._figures),
            *(buttons[name] for name in (*self._extras, "report", "summary")),
            *self._data_buttons.values(),
            self._notes,
        ]

    def _present_sites(self) -> list[Site]:
        try:
            return self._sites()
        except InputError:  # the page says why
            return []

    def _writing(self, name: str) -> Writing:
        look = FigureSettings(**self._figures.keywords())
        return partial(replace(self._outputs(), look=look).content, name)

    def _data(self, writer: Writer) -> str:
        """What the format loses or assumes is said under the buttons."""
        try:
            written = writer.write(self._sites(), self._strike())
        except InputError as error:
            self._notes.object = text.message(str(error), "error")
            return f"Nothing could be written: {error}\n"
        self._notes.object = text.bullets([*written.left_out, *written.notes])
        return written.text
