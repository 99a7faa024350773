"""Beside the finding: what most often lets field data reach a target that they miss."""

import panel as pn

from dashboard.models.inversion import InversionChoice
from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import button
from emcore import InversionResult

_WIDE_MISS = 1.3  # times the target
_OUTLYING = 3.0  # errors


class MissedNote(pn.viewable.Viewer):
    def __init__(self, inversion: InversionChoice) -> None:
        super().__init__()
        self._words = text.pane(kind="warnings", styles={"flex": "1 1 300px"})
        look = {"sizing_mode": None, "margin": (0, 0, 4, 0)}
        self._shifts = button("Solve for shifts", lambda: inversion.change(shifts=True), **look)
        self._robust = button("Weigh outliers down", lambda: inversion.change(robust=True), **look)
        parts = self._words, self._shifts, self._robust
        self._box = row(*parts, visible=False, flex_wrap="wrap", align_items="center")

    def __panel__(self) -> Box:
        return self._box

    def hide(self) -> None:
        self._box.visible = False

    def update(self, result: InversionResult) -> None:
        if result.converged or result.rms < _WIDE_MISS * result.start.target:
            self.hide()
            return
        has_segments = any(data.survey.segments(data.used) for data in result.data)
        has_outliers = any((abs(each) > _OUTLYING).any() for each in result.history[-1].residuals)
        self._shifts.visible = has_segments and not result.settings.shifts
        self._robust.visible = has_outliers and not result.settings.robust
        causes = []
        if self._shifts.visible:
            causes.append("the MN segments may not join")
        if self._robust.visible:
            causes.append("some readings miss by over three errors, and may be wrong")
        self._box.visible = bool(causes)
        words = ", and ".join(causes)
        self._words.object = text.message(words[:1].upper() + words[1:], "caution")
