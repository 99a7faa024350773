"""Beside the finding: residuals that follow a trend, and a target that would remove it."""

import panel as pn

from dashboard.models.inversion import InversionChoice
from dashboard.ui import text
from dashboard.ui.boxes import Box, row
from dashboard.ui.controls import button
from emcore import InversionResult

TREND = "The residuals follow a trend"


class TrendNote(pn.viewable.Viewer):
    def __init__(self, inversion: InversionChoice) -> None:
        super().__init__()
        self._words = text.pane(kind="warnings", styles={"flex": "1 1 300px"})
        lower = button(
            "Lower the target",
            lambda: inversion.change(auto_target=True),
            sizing_mode=None,
            margin=(0, 0, 4, 0),
        )
        self._box = row(self._words, lower, visible=False, flex_wrap="wrap", align_items="center")

    def __panel__(self) -> Box:
        return self._box

    def hide(self) -> None:
        self._box.visible = False

    def update(self, result: InversionResult) -> list[str]:
        """Gives the notes that it has shown: the one on a trend, if a lower target is in reach."""
        shown = [note for note in result.notes if note.startswith(TREND)]
        self._box.visible = bool(shown) and _could_fit_closer(result)
        if not self._box.visible:
            return []
        words = (
            f"{TREND} (lag-one correlation {result.structure.correlation:.2f}): the data hold more "
            "than this model shows. The target or the errors may be too large"
        )
        self._words.object = text.message(words, "caution")
        return shown


def _could_fit_closer(result: InversionResult) -> bool:
    is_open = result.converged and result.settings.target != "auto"
    has_room = result.bound is None or result.bound.rms < 0.9 * result.rms
    return is_open and has_room
