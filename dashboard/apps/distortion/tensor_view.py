"""A site's tensors before and after distortion, after Neukirch et al. (2022), Figure 5."""

import numpy as np

from dashboard.apps.distortion.curves import Curves, against_period
from dashboard.apps.distortion.view import row_of
from dashboard.apps.page.messages import Caption
from dashboard.plots.base import Axis
from dashboard.plots.curve_lines import broken_at_jumps
from dashboard.plots.style import GREY, ORANGE, PINK, Line, Pen
from dashboard.plots.tensor import EllipsePlot
from dashboard.ui.boxes import group
from emcore import MTSite, tensor
from emcore.checks import Array
from emcore.tensor import TensorParameters
from emcore.tensor.decomposition import wrap

_PHASE = Pen("Phase tensor", PINK)
_AMPLITUDE = Pen("Amplitude tensor", ORANGE)
_BEFORE = Pen("Before distortion", GREY, "dashed", 1.3)
_SOURCE = "After Neukirch et al. (2022), Figure 5, but on this site: theirs used the DSM1 model."
_NOTHING_ADDED = (
    "These are the site's own tensors. Press Appraise to find its distortion, or add some with "
    "the sliders"
)
_AMPLITUDE_SKEW_IN_1D = 90


class TensorView:
    def __init__(self) -> None:
        self._curves = Curves("tensors")
        self._ellipses = EllipsePlot("distortion", ["Phase", "Amplitude"])
        self._skew = against_period("skew", "Skew, from its 1-D value", Axis("Skew (°)", step=15))
        self._strike = against_period(
            "strike", "Strike, within ±45°", Axis("Strike (°)", step=45, least=2)
        )
        self._anisotropy = against_period(
            "anisotropy", "Anisotropy", Axis("Anisotropy (no unit)", step=0.25, least=2)
        )
        self.box = group(
            row_of([self._ellipses], height=170),
            row_of(self._curves.plots, height=200),
            row_of([self._skew, self._strike, self._anisotropy], height=190),
        )

    def update(self, before: MTSite, after: MTSite) -> Caption:
        pens = self._curves.update([(_BEFORE, before), (Pen("", "", width=2), after)])
        phase_before, amplitude_before = _parameters(before)
        phase, amplitude = _parameters(after)

        def north_up(found: TensorParameters) -> TensorParameters:
            return found._replace(strike=found.strike + after.rotation)

        self._ellipses.update(
            after.period,
            [
                (0, _BEFORE, north_up(phase_before)),
                (0, _PHASE, north_up(phase)),
                (1, _BEFORE, north_up(amplitude_before)),
                (1, _AMPLITUDE, north_up(amplitude)),
            ],
        )
        self._draw_parameters(after.period, phase, amplitude_before, amplitude)
        finding = f"{_amplitude_finding(amplitude_before, amplitude)}. "
        finding += _phase_finding(before, after)
        if np.allclose(after.impedance, before.impedance, rtol=1e-9, atol=0):
            finding = _NOTHING_ADDED
        notes = before.notes or ["These curves have no noise. Appraise adds it."]
        return Caption(finding, [*pens, _PHASE, _AMPLITUDE, _BEFORE], [*notes, _SOURCE])

    def _draw_parameters(
        self,
        period: Array,
        phase: TensorParameters,
        amplitude_before: TensorParameters,
        amplitude: TensorParameters,
    ) -> None:
        skews: list[Line] = []
        strikes: list[Line] = []
        anisotropies: list[Line] = []

        def add(pen: Pen, skew: Array, strike: Array, anisotropy: Array) -> None:
            strike = np.where(anisotropy > 1e-6, wrap(strike, 90), np.nan)  # a circle has none
            skews.append((pen, *broken_at_jumps(period, wrap(skew, 180), 90)))
            strikes.append((pen, *broken_at_jumps(period, strike, 45)))
            anisotropies.append((pen, period, anisotropy))

        add(_PHASE, phase.skew, phase.strike, np.radians(phase.phase_anisotropy))
        for pen, found in (_BEFORE, amplitude_before), (_AMPLITUDE, amplitude):
            add(pen, found.skew - _AMPLITUDE_SKEW_IN_1D, found.strike, found.amplitude_anisotropy)
        self._skew.update(skews)
        self._strike.update(strikes)
        self._anisotropy.update(anisotropies)


def _parameters(site: MTSite) -> tuple[TensorParameters, TensorParameters]:
    """Of the phase tensor, and of the amplitude tensor."""
    return (
        tensor.tensor_parameters(tensor.phase_tensor(site.impedance)),
        tensor.tensor_parameters(tensor.amplitude_tensor(site.impedance)),
    )


def _amplitude_finding(before: TensorParameters, after: TensorParameters) -> str:
    turned = wrap(after.skew - before.skew, 180)[0]
    return (
        f"At the shortest period the amplitude tensor's skew turns by {turned:z.0f}°, and its "
        f"axial ratio goes from {before.major[0] / before.minor[0]:.2f} "
        f"to {after.major[0] / after.minor[0]:.2f}"
    )


def _phase_finding(before: MTSite, after: MTSite) -> str:
    change = tensor.phase_tensor(after.impedance) - tensor.phase_tensor(before.impedance)
    moved = np.abs(change).max()
    return (
        "The phase tensor stays still" if moved < 1e-9 else f"The phase tensor moves by {moved:.1g}"
    )
