"""How far to trust a smooth model: the best possible fit, and the depth that the data reach."""

import panel as pn

from dashboard.models.inversion import InversionChoice
from dashboard.ui import text
from dashboard.ui.boxes import Box, group
from dashboard.ui.controls import button
from emcore import BestFit, InversionResult
from emcore.wording import m_or_km


class BoundNote(pn.viewable.Viewer):
    """Goes beside the target: how low it can be, and a way to a reachable one."""

    def __init__(self, inversion: InversionChoice) -> None:
        super().__init__()
        self._suggested = 1.0
        self._note = text.pane(kind="small")
        self._button = button("", lambda: inversion.change(target=self._suggested), visible=False)

    def __panel__(self) -> Box:
        return group(self._note, self._button, margin="0 0 4px")

    def update(self, result: InversionResult) -> None:
        bound = result.bound
        self._note.object = f"Best possible fit: rms {bound_rms(bound)}" if bound else ""
        self._suggested = min(bound.suggested_target, 100) if bound else 1.0
        self._button.param.update(
            label=f"Aim for rms {self._suggested:g}",
            visible=not result.converged and self._suggested > result.target,
        )


def bound_rms(bound: BestFit) -> str:
    """For several methods together, the best possible fit is only known to lie in a range."""
    least, attained = f"{bound.rms:.2f}", f"{bound.attained_rms:.2f}"
    return least if least == attained else f"{least} to {attained}"


def trust_key(result: InversionResult) -> list[str]:
    remarks = []
    if result.depth_of_investigation < float("inf"):
        remarks.append(f"▒ Depth of investigation: {m_or_km(result.depth_of_investigation)}")
    if len(result.shifts) == 1:
        (factor,) = result.shifts.values()
        remarks.append(f"The data are corrected for a shift of ×{factor:.2f}.")
    elif result.shifts:
        remarks.append("The data are corrected for their shifts.")
    return remarks
