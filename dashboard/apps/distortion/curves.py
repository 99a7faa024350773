"""A site's apparent resistivity and phase, which two of the views show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dashboard.plots.base import Axis
from dashboard.plots.curve_lines import broken_at_jumps
from dashboard.plots.style import COMPONENT_COLOURS, Line, Pen
from dashboard.plots.values import Points, ValuePlot
from emcore import MTSite, MTSurvey
from emcore.checks import Array


class _Mode(NamedTuple):
    pen: Pen
    row: int
    column: int
    sign: int  # that puts its phase in the first quadrant

    def curves(self, site: MTSite) -> tuple[Array, Array]:
        """Apparent resistivity, and phase in degrees."""
        z = self.sign * site.impedance[:, self.row, self.column]
        return MTSurvey(site.period).magnitude(z), np.angle(z, deg=True)

    def relative_error(self, site: MTSite) -> Array:
        element = np.s_[:, self.row, self.column]
        return site.error[element] / np.abs(site.impedance[element])


_MODES = (
    _Mode(Pen("xy", COMPONENT_COLOURS["TE"]), row=0, column=1, sign=1),
    _Mode(Pen("yx", COMPONENT_COLOURS["TM"]), row=1, column=0, sign=-1),
)
_LONGEST_BAR = 3  # as a relative error


def against_period(name: str, title: str, y: Axis) -> ValuePlot:
    return ValuePlot(f"distortion-{name}", title, Axis("Period (s)"), y)


class Curves:
    def __init__(self, name: str) -> None:
        self._rho = against_period(f"{name}-rho", "Apparent resistivity", Axis("ρa (Ω·m)"))
        self._phase = against_period(f"{name}-phase", "Phase", Axis("Phase (°)", step=45, least=2))
        self.plots = [self._rho, self._phase]

    def update(self, lines: list[tuple[Pen, MTSite]], points: MTSite | None = None) -> list[Pen]:
        """Each pen takes the colour of xy and of yx. Gives the pens for the key."""
        rho_lines: list[Line] = []
        phase_lines: list[Line] = []
        rho_points: list[Points] = []
        phase_points: list[Points] = []
        for mode in _MODES:
            for pen, site in lines:
                coloured = replace(pen, colour=mode.pen.colour)
                rho, phase = mode.curves(site)
                rho_lines.append((coloured, site.period, rho))
                phase_lines.append((coloured, *broken_at_jumps(site.period, phase, 180)))
            if points:
                rho, phase = mode.curves(points)
                error = np.minimum(mode.relative_error(points), _LONGEST_BAR)
                factor = np.exp(2 * error)
                rho_bars = rho / factor, rho * factor
                phase_bars = phase - np.degrees(error), phase + np.degrees(error)
                rho_points.append(Points(mode.pen, points.period, rho, rho_bars))
                phase_points.append(Points(mode.pen, points.period, phase, phase_bars))
        self._rho.update(rho_lines, rho_points)
        self._phase.update(phase_lines, phase_points)
        return [mode.pen for mode in _MODES]
