"""The bias, spread and mean square of each part's residuals, in theory and simulated."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from dashboard.apps.errors.pens import PENS
from dashboard.apps.page.messages import Caption
from dashboard.models.analysis import PARTS
from dashboard.plots.statistics import MomentPlot
from dashboard.plots.style import short_name
from dashboard.ui import text
from dashboard.ui.boxes import group, plot_cell, plot_column, plot_row
from emcore import analysis
from emcore.analysis import Moments
from emcore.checks import Array
from emcore.wording import with_and

_NOISE_LEVELS = np.arange(2, 41, 2) / 100
_FIRST_ORDER = {"Bias": 0, "Standard error": 1, "Mean square": 1}  # in the order of `Moments`
_NOTES = (
    "For a complex datum with errors from the true amplitude, the lines are equations 26 to 40 of "
    "Wheelock et al. (2015). Where two parts agree, one line hides the other.",
    "An unstable mean rests on a few data that fall near zero, and is not drawn.",
)
_NO_NOISE = "With no noise there is no bias and no misfit: add some noise"


class BothWays(NamedTuple):
    second_order: Moments
    simulated: Moments


def moments_at(part: str, noise: Any, errors_from: str, seed: int, datum: str) -> BothWays:
    return BothWays(
        analysis.second_order_moments(part, noise, errors_from=errors_from, datum=datum),
        analysis.simulated_moments(part, noise, errors_from=errors_from, seed=seed, datum=datum),
    )


@lru_cache(maxsize=64)
def moment_curves(part: str, errors_from: str, seed: int, datum: str) -> BothWays:
    return moments_at(part, _NOISE_LEVELS, errors_from, seed, datum)


class MomentsView:
    def __init__(self) -> None:
        self._plots = [
            MomentPlot("errors-bias", "Bias", "Mean residual / error", 0),
            MomentPlot("errors-spread", "Standard error", "True / propagated error", 1),
            MomentPlot("errors-mean-square", "Misfit of the true model", "Mean square", 1),
        ]
        self._table = text.pane(kind="table", margin=(8, 12))
        self.box = group(
            plot_row(*(plot_cell(plot, height=390) for plot in self._plots)),
            plot_row(plot_column(self._table, height=0)),
        )

    def update(
        self, curves: dict[str, BothWays], now: dict[str, BothWays], noise: float
    ) -> Caption:
        """`now` has each part's moments at this `noise`, unless that is 0."""
        for i, plot in enumerate(self._plots):
            parts = [
                (PENS[part], both.second_order[i], both.simulated[i])
                for part, both in curves.items()
            ]
            plot.update(_NOISE_LEVELS, parts, noise)
        self._table.object = _table(now, noise)
        return Caption(
            _finding(now, noise) if now else _NO_NOISE,
            tone="good" if now else "caution",
            pens=[PENS[part] for part in curves],
            remarks=["○ Simulated", "Solid lines are second-order theory, and dotted first-order."],
            notes=_NOTES,
        )


def _decimals(value: Array) -> str:
    return "unstable" if np.isnan(value) else f"{value:z.4f}"


def _finding(now: dict[str, BothWays], noise: float) -> str:
    listed = with_and(
        [
            f"{_decimals(both.simulated.mean_square)} for {short_name(part)}"
            for part, both in now.items()
        ]
    )
    return f"At {100 * noise:g} % noise the true model's mean-square misfit is {listed}"


def _table(now: dict[str, BothWays], noise: float) -> str:
    headings = [(f"At {100 * noise:g} % noise", "The part of the data")]
    for name, first_order in _FIRST_ORDER.items():
        headings.append((f"{name}, 2nd order", f"To first order it is {first_order}"))
        headings.append((f"{name}, simulated", "From 100,000 draws"))
    rows = []
    for part, both in now.items():
        row = [PARTS[part]]
        for i in range(len(_FIRST_ORDER)):
            row += [_decimals(both.second_order[i]), _decimals(both.simulated[i])]
        rows.append(row)
    return text.table(headings, rows)
