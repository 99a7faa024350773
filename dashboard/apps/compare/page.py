"""The Compare page: many earths fit the same data."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard.apps.compare.agreement import agreement
from dashboard.apps.compare.downloads import LayerDownloads
from dashboard.apps.compare.earths_view import EarthsView
from dashboard.apps.compare.layers_view import LayersView, layers_finding
from dashboard.apps.compare.sidebar import fixed_names, sidebar
from dashboard.apps.compare.trade_off_view import TradeOffView
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Draw, Work
from dashboard.apps.parts.trust import trust_key
from dashboard.models import Scenario
from dashboard.models.comparison import Findings, compare
from dashboard.ui import text
from dashboard.ui.boxes import Box, plot_column
from emcore import LayeredEarth
from emcore.inversion.data_notes import warnings_of
from emcore.steps import retold
from emcore.wording import significant


class ComparePage(Page):
    title = "Compare"
    question = "Many earths fit the same data. What do they agree on?"

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._found: Findings | None = None
        self._found_for: object = None  # all that it depends on, but for the target
        self._truth: LayeredEarth | None = None
        self._earths = EarthsView(on_datum=scenario.data.toggle_mask)
        self._trade_off = TradeOffView()
        self._layers = LayersView()
        self._downloads = LayerDownloads(scenario)

    def layout(self) -> Box:
        last = plot_column(*self._trade_off.parts, *self._layers.parts, min_width="290px")
        side = sidebar(self.scenario, self._adopt, self._downloads.parts)
        return self.arrange(side, [*self._earths.columns, last])

    def work(self) -> Work:
        scenario = self.scenario
        chosen = scenario.compare.state() | {"fixed": fixed_names(scenario)}
        datasets = scenario.datasets()
        self._truth = scenario.true_ground()
        settings = scenario.occam_settings()
        steps = compare(datasets, settings, chosen, scenario.stack.ground())
        return self._compare(steps, chosen, (datasets, settings | {"target": None}, chosen))

    def refuse(self, cause: str) -> None:
        super().refuse(cause)
        self._downloads.update(None)  # they would pass for the result of the new settings

    def _compare(
        self, steps: Generator[Any, None, Findings], chosen: dict[str, Any], inputs: object
    ) -> Work:
        """A new target moves the first model at once. The others still fit as their rms says, and
        stay up until theirs are found."""
        before = self._found if inputs == self._found_for else None

        def early(step: str | Findings) -> str | Draw:
            if isinstance(step, str):
                return step
            if before is None:
                return "first differences"
            others = [entry for entry in before.entries if entry.kind != "first"]
            mixed = replace(before, smooth=step.smooth, entries=step.entries + others)
            return partial(self._draw, mixed, chosen, inputs)

        found = yield from retold(steps, early)
        return partial(self._draw, found, chosen, inputs)

    def _draw(self, found: Findings, chosen: dict[str, Any], inputs: object) -> None:
        self._found = found
        self._found_for = inputs
        self._downloads.update(found)
        if chosen["view"] == "models":
            bound = found.smooth.bound if "bound" in chosen["shown"] else None
            pens = self._earths.update(found, bound, [], self._truth)
            notes = self._trade_off.update(found, with_sheets=bound is not None)
            self._layers.hide()
            self.say(agreement(found), "good" if found.smooth.converged else "caution")
        else:
            assert found.few
            equivalents = found.few.equivalents if found.few.has_ranges else []
            pens = self._earths.update(found, None, equivalents, self._truth)
            notes = self._layers.update(found.few)
            self._trade_off.hide()
            self.say(*layers_finding(found.few, found.smooth))
        self.warn(*warnings_of(found.smooth.data))
        self.key.object = text.key(pens, trust_key(found.smooth))
        self.notes.object = text.bullets([*notes, *found.smooth.notes])

    def _adopt(self) -> None:
        """Make the few layers the layer stack, and go to explore the misfit around them."""
        if self._found and self._found.few:
            ground = self._found.few.ground
            stack = {
                "resistivity": [significant(value, 4) for value in ground.resistivity],
                "thickness": [significant(value, 4) for value in ground.thickness],
            }
            self.scenario.change(stack=stack, misfit={"use_loaded": True})
            self.go_to("misfit")
