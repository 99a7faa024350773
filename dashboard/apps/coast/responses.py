"""The responses of a seafloor, with its coast and without."""

from typing import NamedTuple

import numpy as np

from dashboard.models.coast import SEAFLOOR_RANGE
from emcore import LayeredEarth, MT2DSurvey, MTSurvey, ReducedBasis
from emcore.checks import Array

TRIALS = np.geomspace(*SEAFLOOR_RANGE, 201)  # of the seafloor's resistivity


class SolvedCoast(NamedTuple):
    geometry: tuple[float, float, float]
    basis: ReducedBasis
    trials: Array  # the response to each of `TRIALS`


def without_coast(survey: MT2DSurvey, resistivity: Array) -> Array:
    """The response of each half-space. The sea above changes no impedance."""
    impedance = MTSurvey(survey.period).predict_many(LayeredEarth([1]), resistivity[:, None])
    return np.where(survey.is_tipper, 0, impedance[:, None, :, None])
