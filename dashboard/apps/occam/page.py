"""The Occam page: the smoothest model that fits, found again at every change."""

from functools import partial
from typing import Any

import panel as pn

import emcore
from dashboard.apps.occam import tables
from dashboard.apps.occam.checks_view import ChecksView
from dashboard.apps.occam.fits import fits_at
from dashboard.apps.occam.missed import MissedNote
from dashboard.apps.occam.model_view import ModelView
from dashboard.apps.occam.progress_view import ProgressView
from dashboard.apps.occam.sidebar import Sidebar
from dashboard.apps.occam.trend import TREND, TrendNote
from dashboard.apps.page.page import Page
from dashboard.apps.page.work import Draw, Work
from dashboard.apps.parts.advice import AdviceBox, Examination
from dashboard.apps.parts.trust import trust_key
from dashboard.models import Scenario
from dashboard.models.inversion import THREE_FORMS
from dashboard.ui import text
from dashboard.ui.boxes import Box, plot_column
from emcore import Data, InversionResult, Iteration, LayeredEarth, analysis
from emcore.inversion.data_notes import warnings_of
from emcore.steps import retold
from emcore.wording import counted


class OccamPage(Page):
    title = "Occam's inversion"
    question = "What is the smoothest earth that fits these data? Click a datum to mask it."

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._results: list[InversionResult] = []  # one for each data form
        self._sidebar = Sidebar(scenario, lambda: self._results[0], on_pin=self._toggle_pin)
        self._models = ModelView(on_datum=scenario.data.toggle_mask, on_step=self._draw)
        self._checks = ChecksView(on_choice=self._draw)
        self._progress = ProgressView()
        self._advice = AdviceBox(scenario)
        self._trend = TrendNote(scenario.inversion)
        self._missed = MissedNote(scenario.inversion)

    def layout(self) -> Box:
        last = plot_column(*self._checks.parts, *self._progress.parts, min_width="335px")
        advice = self._advice, self._missed, self._trend
        return self.arrange(self._sidebar.parts(), [*self._models.columns, last], advice)

    def work(self) -> Work:
        scenario = self.scenario
        settings = scenario.occam_settings()
        forms = THREE_FORMS if scenario.inversion.compare_forms else [settings["form"]]
        runs = [settings | {"form": form} for form in forms]
        truth = scenario.true_ground()
        return self._invert(scenario.datasets(), runs, truth, self._advice.examination())

    def refuse(self, cause: str) -> None:
        super().refuse(cause)
        self._sidebar.show_refusal()
        self._trend.hide()
        self._missed.hide()
        self._advice.clear()

    def stopped(self) -> None:
        super().stopped()
        self._advice.clear()

    def _invert(
        self,
        datasets: list[Data],
        runs: list[dict[str, Any]],
        truth: LayeredEarth | None,
        examine: Examination,
    ) -> Work:
        results = []
        for settings in runs:
            result = yield from retold(emcore.occam_steps(datasets, **settings), _progress)
            yield "the best possible fit"
            # These are worked out on first use, which must not be in a draw.
            _ = result.bound, result.depth_of_investigation, result.message, result.structure
            _ = result.bound and result.bound.attained_rms
            results.append(result)
        show_advice = yield from examine(results[0])
        return partial(self._show, results, truth, show_advice)

    def _show(
        self, results: list[InversionResult], truth: LayeredEarth | None, show_advice: Draw
    ) -> None:
        self._results = results
        finding = tables.comparison_finding(results) if len(results) > 1 else results[0].message
        self.say(finding, "good" if all(result.converged for result in results) else "caution")
        show_advice()
        self.warn(*warnings_of(results[0].data))
        # A misread file misses everywhere, and must be mended before any reading is blamed.
        if self.scenario.data.source == "files" and not self._advice.has_remedy:
            self._missed.update(results[0])
        else:
            self._missed.hide()
        said = self._trend.update(results[0])
        said += [f"{data.name}: {each}" for data in results[0].data for each in data.warnings]
        # Only the first form's residuals are drawn, so only its trend is told.
        others = [note for each in results[1:] for note in each.notes if not note.startswith(TREND)]
        notes = dict.fromkeys([*results[0].notes, *others])
        self.notes.object = text.bullets(note for note in notes if note not in said)
        self._drop_pin_of_other_soundings()
        self._sidebar.show_result(results[0])
        self._models.truth = truth
        self._models.wind_to(max(len(result.iterations) for result in results))
        self._draw()

    def _draw(self) -> None:
        """Everything that follows the player."""
        if not self._results:
            return
        fits = fits_at(self._results, self._models.iteration)
        first = fits[0]
        with pn.io.hold():
            pens = self._models.update(fits)
            self._checks.update(fits)
            self._progress.update(fits, self._models.iteration)
            remarks = [*_data_key(first.result), *trust_key(first.result)]
            is_final = first.shown is first.result.history[-1]
            if not (is_final and first.result.structure.found):  # which has its own note
                remarks.append(
                    analysis.residual_verdict(first.result.misfits, first.shown.residuals)
                )
            self.key.object = text.key(pens, remarks)

    def _drop_pin_of_other_soundings(self) -> None:
        pinned = self._models.pinned
        if pinned and not _names(pinned) & _names(self._results[0]):
            self._models.pinned = None
            self._sidebar.show_pinned(False)

    def _toggle_pin(self) -> None:
        if self._models.pinned or not self._results:
            self._models.pinned = None
        else:
            self._models.pinned = self._results[0]
        self._sidebar.show_pinned(self._models.pinned is not None)
        self._draw()


def _names(result: InversionResult) -> set[str]:
    return {data.name for data in result.data}


def _progress(iteration: Iteration) -> str:
    return f"iteration {iteration.number}, rms {iteration.rms:.2f}"


def _data_key(result: InversionResult) -> list[str]:
    statuses = [status for data in result.data for status in data.status.flat]
    entries = {"used": "○ {} data points", "masked": "× {} masked", "culled": "⊕ {} culled"}
    key = [
        entry.format(statuses.count(status))
        for status, entry in entries.items()
        if status in statuses
    ]
    if result.settings.robust:
        key.append(f"◎ {counted(sum(int(each.sum()) for each in result.outliers), 'outlier')}")
    return key
