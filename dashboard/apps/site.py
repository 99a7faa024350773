"""One visitor's site: the pages, and the scenario that they share."""

import io
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import panel as pn

from dashboard.apps import text
from dashboard.apps.boxes import group, rooted, row
from dashboard.apps.coast_page import CoastPage
from dashboard.apps.compare_page import ComparePage
from dashboard.apps.controls import STYLE, Problem
from dashboard.apps.distortion_page import DistortionPage
from dashboard.apps.errors_page import ErrorsPage
from dashboard.apps.file_drop import FileDrop
from dashboard.apps.misfit_page import MisfitPage
from dashboard.apps.model_page import ModelPage
from dashboard.apps.occam_page import OccamPage
from dashboard.apps.page import Page
from dashboard.apps.profile_page import ProfilePage
from dashboard.apps.sweep_page import SweepPage
from dashboard.models.scenario import MAX_SCENARIO_BYTES, Scenario
from emcore import InputError

PAGES: dict[str, Callable[[Scenario], Page]] = {
    "occam": OccamPage,
    "model": ModelPage,
    "compare": ComparePage,
    "misfit": MisfitPage,
    "errors": ErrorsPage,
    "coast": CoastPage,
    "profile": ProfilePage,
    "distortion": DistortionPage,
    "sweep": SweepPage,
}
_SETTLE_MS = 300  # writing the address at every step of a drag would slow it
_COPY = """
const done = (words) => { button.label = words; setTimeout(() => button.label = "Copy link", 2000) }
setTimeout(() => (navigator.clipboard?.writeText(location.href) ?? Promise.reject()).then(
  () => done("Copied"), () => prompt("Copy this link:", location.href)), %d)
"""


class Site:
    def __init__(self, page: str = "", link: str = "") -> None:
        self.scenario, self._problem = Scenario(), Problem()
        if link:
            self._problem.attempt(self._open_link, link)
        self._pages: dict[str, Page] = {}
        self._places = {name: group(visible=False) for name in PAGES}
        self._timeout: Any = None
        # Panel's own location adds to the browser's history, where Back would undo nothing.
        self._address = pn.widgets.TextInput(visible=False)
        self._address.jscallback(value="history.replaceState(null, '', cb_obj.value)")
        self._menu = pn.widgets.RadioButtonGroup(
            options={name.capitalize(): name for name in PAGES},
            value=page if page in PAGES else "occam",
            stylesheets=[text.static("menu.css")],
            margin=(0, 10),
        )
        self._menu.param.watch(self._open_page, "value")
        self._open_page()
        self._menu.param.watch(self._update_address_soon, "value")
        self.scenario.param.watch(self._update_address_soon, "changed")

    def template(self) -> pn.template.BootstrapTemplate:
        small = {"width": 112, "margin": (0, 3), "align": "center"}
        copy = pn.widgets.Button(label="Copy link", color="light", **small, **STYLE)
        copy.js_on_click(args={"button": copy}, code=_COPY % (_SETTLE_MS + 100))
        save = pn.widgets.FileDownload(
            callback=lambda: io.BytesIO(self.scenario.to_json().encode()),
            filename="scenario.json",
            label="Save scenario",
            color="light",
            **small,
            **STYLE,
        )
        load = FileDrop(
            lambda files: self._problem.attempt(self._open_file, *files.popitem()),
            self._problem.show,
            prompt="Open scenario",
            max_bytes=MAX_SCENARIO_BYTES,
            css_classes=["compact"],
            **small,
        )
        header = row(
            self._menu,
            row(copy, save, load, margin="4px 0", gap="0"),
            flex_wrap="wrap",
            justify_content="space-between",
            align_items="center",
            width="100%",
        )
        return pn.template.BootstrapTemplate(
            title="emscope",
            header=[rooted(header)],
            main=[rooted(group(self._problem.pane, *self._places.values(), self._address))],
            header_background="#12344d",
            busy_indicator=None,
            raw_css=[text.static("site.css")],
        )

    def _go_to(self, page: str) -> None:
        self._menu.value = page

    def _open_page(self, *_: Any) -> None:
        """Pages are built when first opened, and then stay: a Bokeh figure that is taken out of
        the document and put back no longer reports the pointer."""
        wanted = self._menu.value
        if wanted not in self._pages:
            self._pages[wanted] = PAGES[wanted](self.scenario)
            self._pages[wanted].go_to = self._go_to
        for name, page in self._pages.items():
            page.set_shown(name == wanted)
        layout = self._pages[wanted].__panel__()
        with pn.io.hold():
            for name, place in self._places.items():
                place.visible = name == wanted
            if not self._places[wanted].objects:
                self._places[wanted].append(layout)

    def _open_link(self, link: str) -> None:
        try:
            self.scenario.load_link(link)
        except InputError as error:
            raise InputError(f"{error}. This is the opening example instead") from None

    def _open_file(self, name: str, content: bytes) -> None:
        try:
            self.scenario.load_json(content)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _update_address_soon(self, *_: Any) -> None:
        self._problem.show("")
        if (document := pn.state.curdoc) is None:
            return

        def update() -> None:
            self._timeout = None
            query = {"page": self._menu.value, "s": self.scenario.to_link()}
            self._address.value = f"?{urlencode(query)}"

        if self._timeout:
            document.remove_timeout_callback(self._timeout)
        self._timeout = document.add_timeout_callback(update, _SETTLE_MS)
