"""The misfit of many earths at once, through the surveys' kernels and the data form."""

from collections.abc import Sequence

import numpy as np

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.earth.layered import Earths


class Likelihood:
    """exp(−χ² / 2). The earths lie under a sea, if it has a depth (m)."""

    def __init__(self, misfits: Sequence[Misfit], sea_depth: float, sea_resistivity: float) -> None:
        self.misfits = tuple(misfit for misfit in misfits if len(misfit))
        self.size = sum(map(len, misfits))
        surveys = [misfit.data.survey for misfit in misfits]
        self.is_costly = any(survey.is_costly for survey in surveys)
        self.powers = tuple(sorted({p for survey in surveys for p in survey.thin_layer_powers}))
        self._sea = sea_resistivity, sea_depth

    def chi2(self, earths: Earths) -> Array:
        earths = self._under_sea(earths)
        total = 0.0
        with np.errstate(all="ignore"):  # a wild earth may overflow, and is then refused
            for misfit in self.misfits:
                residuals = misfit.residuals(misfit.data.survey._predict_earths(earths))
                total += np.vecdot(residuals, residuals)
        return np.asarray(total)

    def _under_sea(self, earths: Earths) -> Earths:
        resistivity, depth = self._sea
        if not depth:
            return earths
        column = np.ones((len(earths.layers), 1))
        return Earths(
            np.hstack([resistivity * column, earths.resistivity]),
            np.hstack([depth * column, earths.thickness]),
            earths.layers + 1,
        )
