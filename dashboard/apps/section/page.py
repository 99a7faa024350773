"""The Section page: layered models of a line of soundings, tied to their neighbours."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.apps.page.messages import Caption
from dashboard.apps.page.page import Page
from dashboard.apps.page.queue import QUEUE
from dashboard.apps.page.work import Slow, Work
from dashboard.apps.parts.exports import Exports
from dashboard.apps.section.mending import MendButton
from dashboard.apps.section.sidebar import settings_controls
from dashboard.apps.section.views import SectionView, Shown, SiteView
from dashboard.models import Scenario
from dashboard.models.base import Last
from dashboard.reports.outputs import SECTION_FILES, Outputs
from dashboard.ui import text
from dashboard.ui.boxes import Box, group, row
from dashboard.ui.controls import WIDE, button, download
from emcore import LayeredEarth
from emcore.inversion.line.layout import LineLayout
from emcore.steps import retold
from emcore.wording import listed

_VIEW = ("site", "axis", "own_depth", "depth")  # these change the drawing, and not the section
_MOST_WARNINGS = 2


class SectionPage(Page):
    title = "Section"
    question = (
        "What lies under a line of soundings, if neighbours are taken to be alike? "
        "Click a site to see its fit."
    )

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._part = scenario.line_section
        self._shown: Shown | None = None
        self._line: Last[LineLayout] = Last()
        self._section = SectionView(self._choose_site)
        self._site_view = SiteView(self._mask)
        self._site = pn.widgets.Select(label="Site", options={"1": 0}, **WIDE)
        self._is_drawing = False
        self._site.param.watch(self._picked, "value")
        self._again = button("Invert again", self.refresh, color="primary", visible=False)
        self._mend = MendButton(scenario)
        self._files = [
            download(name, partial(self._content, name)) for name in ("model", "response")
        ]
        self._exports = Exports(
            self._outputs, self._part.line_sites, figures=scenario.figures, extras=SECTION_FILES
        )
        self._part.param.watch(lambda *_: self._redraw(), list(_VIEW))

    def layout(self) -> Box:
        side = [
            self._again,
            self._mend,
            *settings_controls(self.scenario, on_sites=lambda: self.go_to("data")),
            group(self._site, name="control-site"),
            row(*self._files),
            self._exports,
        ]
        return self.arrange(side, [self._section.column, self._site_view.column])

    def inputs(self) -> object:
        return self._part.lateral, self._all_but_the_weight()

    def _all_but_the_weight(self) -> object:
        part, project = self._part, self.scenario.project.current()
        settings = {name: value for name, value in part.own_state().items() if name not in _VIEW}
        inputs: list[Any] = [each | {"lateral": None} for each in (settings, part.keywords())]
        if part.source == "files":
            names = self.scenario.line.names()
            held = filter(project.file_of, names)
            inputs += [names, *((project.as_read(n), project.edits_of(n)) for n in held)]
        return inputs

    def work(self) -> Work:
        part = self._part
        names = self.scenario.line.names() if part.source == "files" else []
        get_layout = partial(self._line.get, self._all_but_the_weight(), part.later_layout())
        return self._invert(get_layout, part.keywords(), names, part.true_earths())

    def refuse(self, cause: str) -> None:
        super().refuse(cause)
        self._enable_downloads(False)  # they would pass for the result of the new settings

    def stopped(self) -> None:
        super().stopped()
        self._again.visible = True

    def _invert(
        self,
        get_layout: Callable[[], LineLayout],
        keywords: dict[str, Any],
        names: list[str],
        truths: dict[str, LayeredEarth],
    ) -> Work:
        if names:
            yield Slow("preparing the soundings")
        layout = get_layout()
        steps = retold(layout.steps(**keywords), lambda step: step.text[0].lower() + step.text[1:])
        result = yield from (QUEUE.in_turn(steps) if names else steps)
        numbered = zip(layout.stations, layout.numbers, strict=True)
        in_project = {station: names[number] for station, number in numbered} if names else {}
        return partial(self._show, Shown(layout, result, in_project, truths))

    def _show(self, shown: Shown) -> None:
        self._shown = shown
        self._again.visible = False
        self._enable_downloads(True)
        warned = [site.station for site in shown.result.sites if site.data.warnings]
        self._mend.update([shown.names[station] for station in warned if station in shown.names])
        self.describe(self._draw(shown))

    def _enable_downloads(self, enabled: bool) -> None:
        for file in self._files:
            file.disabled = not enabled
        self._exports.enable(enabled)

    def _redraw(self) -> None:
        """The finding stays, since it may be of work that is still going on."""
        if self._shown:
            with pn.io.hold():
                caption = self._draw(self._shown)
                self.key.object = text.key(caption.pens, caption.remarks)

    def _draw(self, shown: Shown) -> Caption:
        part, result = self._part, shown.result
        stations = [site.station for site in result.sites]
        number = stations.index(part.site) if part.site in stations else len(stations) // 2
        self._is_drawing = True
        self._site.param.update(options={name: i for i, name in enumerate(stations)}, value=number)
        self._is_drawing = False
        depth = part.depth if part.own_depth else result.depth_with(shown.layout.boreholes)
        pens = self._section.update(shown, number, part.axis, depth)
        pens += self._site_view.update(shown, number)
        site = result.sites[number]
        chosen = f"▼ {site.station}: rms {site.rms:.2f}" + ("" if site.is_tied else ", alone")
        warnings = _warnings(shown)
        return Caption(
            finding=result.message,
            pens=pens,
            notes=[note for note in result.notes if note not in warnings],
            remarks=[chosen],
            tone="good" if result.converged else "caution",
            warnings=warnings,
        )

    def _picked(self, event: Any) -> None:
        if not self._is_drawing:
            self._choose_site(event.new)

    def _choose_site(self, number: int) -> None:
        if self._shown:
            self._part.change(site=self._shown.result.sites[number].station)

    def _mask(self, station: str, index: int) -> None:
        if self._shown and station in self._shown.names:
            self.scenario.data.toggle_mask(self._shown.names[station], index)
        else:
            self.warn("Only the data of your own files can be masked")

    def _outputs(self) -> Outputs:
        assert self._shown
        return Outputs.of_line(self._shown.result, self._shown.layout.boreholes)

    def _content(self, name: str) -> str | bytes:
        return self._outputs().content(name)


def _warnings(shown: Shown) -> list[str]:
    """What must not wait for the notes below the plots."""
    result = shown.result
    of_the_line = ("No site has", "The sites", "Left out", "Not drawn")
    warnings = [note for note in result.notes if note.startswith(of_the_line)][:_MOST_WARNINGS]
    warnings += result.warnings
    remarked = [site for site in result.sites if site.remark]
    if len(remarked) == 1:
        warnings.append(f"{remarked[0].station}: {remarked[0].remark}")
    elif remarked:
        names = listed([site.station for site in remarked], 6)
        warnings.append(f"{names} are in red: they fit poorly or are untied, as the notes explain.")
    return warnings
