"""Beside the finding: residuals that follow a trend, and a target that would remove it."""

from dashboard.apps.parts.remedy import Remedy
from dashboard.models.inversion import InversionChoice
from emcore import InversionResult

TREND = "The residuals follow a trend"


class TrendNote(Remedy):
    def __init__(self, inversion: InversionChoice) -> None:
        super().__init__()
        self.add_button("Lower the target", lambda: inversion.change(auto_target=True))

    def update(self, result: InversionResult) -> list[str]:
        """Gives the notes that it has shown: the one on a trend, if a lower target is in reach."""
        shown = [note for note in result.notes if note.startswith(TREND)]
        if not (shown and _could_fit_closer(result)):
            self.hide()
            return []
        self.show(
            f"{TREND} (lag-one correlation {result.structure.correlation:.2f}): the data hold more "
            "than this model shows. The target or the errors may be too large"
        )
        return shown


def _could_fit_closer(result: InversionResult) -> bool:
    is_open = result.converged and result.settings.target != "auto"
    has_room = result.bound is None or result.bound.rms < 0.9 * result.rms
    return is_open and has_room
