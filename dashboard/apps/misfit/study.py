"""The trial earths of the Misfit page, and their responses."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from dashboard.models.base import Last
from dashboard.models.trials import Varied
from emcore import Data, LayeredEarth, Survey, analysis
from emcore.analysis import MisfitSpace
from emcore.analysis.misfit_space import trusted_trials
from emcore.checks import Array


@dataclass(frozen=True)
class Study:
    """The scenario, as the work needs it."""

    datasets: list[Data]
    earth: LayeredEarth
    varied: list[Varied]  # one parameter for a curve, two for a map
    has_truth: bool  # the data are synthetic ones of `earth`


class Trials(NamedTuple):
    study: Study
    space: MisfitSpace
    trusted: list[Array] | None = None  # for each data set, where a response is not numerical noise


class Solver:
    """Keeps its last solves, so that a change of noise, seed or form costs none."""

    def __init__(self) -> None:
        self._space: Last[MisfitSpace] = Last()
        self._trusted: Last[list[Array]] = Last()

    def space(self, study: Study, axes: list[Array]) -> MisfitSpace:
        surveys = [data.survey for data in study.datasets]
        grid: dict[Any, Any] = {
            varied.parameter: axis for varied, axis in zip(study.varied, axes, strict=True)
        }
        return self._space.get(
            _key(study, axes), lambda: analysis.misfit_space(surveys, study.earth, grid)
        )

    def trusted(self, study: Study, values: Array) -> list[Array]:
        """Along a curve."""
        (varied,) = study.varied

        def check() -> list[Array]:
            return [
                trusted_trials(data.survey, study.earth, varied.parameter, values)
                for data in study.datasets
            ]

        return self._trusted.get(_key(study, [values]), check)


def _key(study: Study, axes: list[Array]) -> object:
    """Synthetic surveys stay the same objects. Those of files are made afresh, so go by value."""
    surveys: list[Any] = [data.survey for data in study.datasets]
    if not study.has_truth:
        surveys = [_by_value(survey, study.earth) for survey in surveys]
    parameters = [varied.parameter for varied in study.varied]
    return surveys, repr(study.earth), parameters, [axis.tobytes() for axis in axes]


def _by_value(survey: Survey, earth: LayeredEarth) -> list[bytes]:
    """Its response tells what its coordinates do not, such as the loop or the ramp."""
    return [each.tobytes() for each in (*survey.coordinates().values(), survey.predict(earth))]
