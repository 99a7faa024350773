"""The noise on synthetic data."""

import param

from dashboard.models.base import (
    Model,
    random_seed,
)
from dashboard.models.methods import METHODS
from emcore import Data, Survey, add_noise
from emcore.checks import Array


class Noise(*(method.NoiseFloor for method in METHODS.values()), Model):  # type: ignore[misc]
    percent = param.Number(
        5.0,
        bounds=(0, 100),
        softbounds=(0, 40),
        step=0.5,
        label="Noise (%)",
        doc="The standard error of each part of Z, of a DC ρa or of a TEM decay, as a share of its "
        "size. 5 % in Z is 10 % in ρa and 2.9° in phase.",
    )
    outlier_percent = param.Number(
        0.0,
        bounds=(0, 50),
        softbounds=(0, 30),
        step=2,
        label="Outliers (%)",
        doc="The share of the data that are thrown far beyond their error bars, as by a power "
        "line or a bad contact.",
    )
    static_shift = param.Number(
        1.0,
        bounds=(0.01, 100),
        softbounds=(0.1, 10),
        label="Static shift of MT's ρa (×)",
        doc="Small bodies near the electrodes multiply ρa by one factor at all periods, and leave "
        "the phase alone. 1 is none.",
    )
    seed = random_seed(
        "Seed",
        "Each seed is another draw of the same noise.",
    )

    def floor_of(self, method: str) -> float:
        return getattr(self, METHODS[method].floor_name)

    def add_to(self, survey: Survey, exact: Array) -> Data:
        seed = self.seed + (list(METHODS).index(survey.method) << 32)  # each has its own draws
        data = add_noise(
            survey,
            exact,
            self.percent / 100,
            floor=self.floor_of(survey.method),
            outliers=self.outlier_percent / 100,
            seed=seed,
        )
        if survey.has_static_shift and self.static_shift != 1:
            return data.scaled(self.static_shift ** (1 / survey.magnitude_power))
        return data
