"""A posterior beside that of the exact form.

Noise in MT and CSEM is Gaussian in the real and imaginary parts, so theirs is the true likelihood.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.plots.posterior_grid import PosteriorGrid
from dashboard.reports.numbers import number
from emcore import Data, DataForm, data_form

EXACT = "real-imag"


def why_not_compared(datasets: Sequence[Data], form: str | DataForm) -> str:
    """Empty if there is an exact form to compare this one with."""
    if not any(data.survey.is_complex for data in datasets):
        return "Only MT and CSEM data have an exact form to compare with."
    if data_form(form).name == EXACT:
        return "This is the exact form: choose another to compare with it."
    return ""


class Difference:
    """At each depth: `held` is the share of the exact form's draws in the other's 90 % band,
    `width` the ratio of the two bands' widths in decades, and `median` that of their medians.
    """

    def __init__(self, grid: PosteriorGrid, exact: PosteriorGrid) -> None:
        self._grid, self._exact = grid, exact
        low, _, median, _, high = grid.bands
        drawn = exact.posterior.resistivity_at(grid.depths)
        exact_low, exact_median, exact_high = np.quantile(drawn, [0.05, 0.5, 0.95], axis=0)
        self.held = ((low <= drawn) & (drawn <= high)).mean(axis=0)
        self.width = np.log(high / low) / np.log(exact_high / exact_low)
        self.median = median / exact_median

    def sentence(self) -> str:
        worst = self._grid.depths[self.held.argmin()]
        words = (
            f"This form's 90 % band holds {100 * self.held.mean():.0f} % of the exact form's "
            f"draws, and {100 * self.held.min():.0f} % at worst, near {number(worst, 2)} m. "
            f"Typically it is {np.median(self.width):.2f} times as wide, with a median "
            f"{np.median(self.median):.2f} times as high."
        )
        if not (self._grid.posterior.converged and self._exact.posterior.converged):
            words += " Until both have converged, that may be sampling error."
        if any(map(_has_polar_errors, self._exact.posterior.data)):
            words += " These errors were given for amplitude and phase, so no form is truly exact."
        return words

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON."""
        return {
            "held": float(self.held.mean()),
            "least_held": float(self.held.min()),
            "width_ratio": float(np.median(self.width)),
            "median_ratio": float(np.median(self.median)),
        }


def _has_polar_errors(data: Data) -> bool:
    """Then the errors of the real and imaginary parts are correlated, which that form ignores."""
    if data.phase_error is None:
        return False
    across = np.radians(data.phase_error) * np.abs(data.values)
    return not np.allclose(data.error[data.used], across[data.used], rtol=0.1, atol=0)
