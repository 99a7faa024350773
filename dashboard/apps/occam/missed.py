"""Beside the finding: what most often lets field data reach a target that they miss."""

from dashboard.apps.parts.remedy import Remedy
from dashboard.models.inversion import InversionChoice
from emcore import InversionResult
from emcore.wording import capitalised

_WIDE_MISS = 1.3  # times the target
_OUTLYING = 3.0  # errors


class MissedNote(Remedy):
    def __init__(self, inversion: InversionChoice) -> None:
        super().__init__()
        self._shifts = self.add_button("Solve for shifts", lambda: inversion.change(shifts=True))
        self._robust = self.add_button("Weigh outliers down", lambda: inversion.change(robust=True))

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
        if causes:
            self.show(capitalised(", and ".join(causes)))
        else:
            self.hide()
