"""Misfit against one or two parameters of an earth (Wheelock et al., sections 2.1 and 3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcore.analysis.misfit_curve import MisfitCurve
from emcore.analysis.misfit_map import MisfitMap
from emcore.checks import Array, InputError, check_choice, frozen, positive_vector
from emcore.data.forms import DataForm
from emcore.data.misfit import Misfit, require_residuals
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.forward.survey import Survey

POINT_SYMMETRIC = "point-symmetric"
_VANISHING = 1e-30


@dataclass(frozen=True)
class Parameter:
    """A layer's "resistivity" or "thickness"; or "half-space", one resistivity from it down.

    Layers count from 0. A change of thickness moves everything below.
    """

    kind: str
    layer: int = 0

    def __post_init__(self) -> None:
        check_choice(self.kind, "the kind of parameter", ("resistivity", "thickness", "half-space"))

    def value(self, earth: LayeredEarth) -> float:
        """What it is in `earth`; NaN for a half-space where the earth is not one."""
        values = self._of(earth)[self._layers]
        return float(values[0]) if (values == values[0]).all() else np.nan

    def apply(self, earth: LayeredEarth, value: float) -> LayeredEarth:
        changed = self._rows(earth, np.array([value]))[0]
        if self.kind == "thickness":
            return LayeredEarth(earth.resistivity, changed, earth.vertical_resistivity)
        return earth.with_resistivity(changed)

    @property
    def _layers(self) -> slice:
        return slice(self.layer, None if self.kind == "half-space" else self.layer + 1)

    def _of(self, earth: LayeredEarth) -> Array:
        values = earth.thickness if self.kind == "thickness" else earth.resistivity
        if not 0 <= self.layer < values.size:
            raise InputError(f"this earth has no {self.kind} at layer index {self.layer}")
        return values

    def _rows(self, earth: LayeredEarth, values: Array) -> Array:
        rows = np.tile(self._of(earth), (values.size, 1))
        rows[:, self._layers] = values[:, None]
        return rows


@dataclass(frozen=True, eq=False)
class MisfitSpace:
    """The responses of a grid of trial earths, to be compared with any data in any form.

    `responses` has an array for each survey, of shape (*grid, *survey.shape). A `form` here may
    also be "point-symmetric", the measure of equation 11, which ignores the errors.
    """

    axes: tuple[Array, ...]
    responses: tuple[Array, ...]

    def residuals(self, data: Data | Sequence[Data], form: str | DataForm = "log") -> Array:
        """Each trial's residuals, along the last axis. `data` has a set for each survey."""
        return _residuals(self._matched(data), self.responses, form)

    def rms(self, data: Data | Sequence[Data], form: str | DataForm = "log") -> Array:
        return _rms(self.residuals(data, form))

    def curve(self, data: Data | Sequence[Data], form: str | DataForm = "log") -> MisfitCurve:
        """The misfit along a space of one parameter."""
        (values,) = self._require_axes(1)
        datasets = self._matched(data)
        residuals = self.residuals(data, form)
        weakest = np.nansum(np.abs(self.responses[0]).reshape(values.size, -1), axis=1).argmin()

        def rms_of_weakest(scale: float) -> Array:
            return _rms(_residuals(datasets, [r[weakest] * scale for r in self.responses], form))

        # There is an asymptote if the rms stops changing as the weakest response vanishes.
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            near, nearer = rms_of_weakest(_VANISHING), rms_of_weakest(_VANISHING**2)
            bounded = np.isclose(near, nearer, rtol=1e-3) and near != _rms(residuals[weakest])
        limit = float(nearer) if bounded and np.isfinite(nearer) else np.nan
        return MisfitCurve(values, _rms(residuals), residuals.shape[-1], limit)

    def map(self, data: Data | Sequence[Data], form: str | DataForm = "log") -> MisfitMap:
        """The misfit over a space of two parameters."""
        return MisfitMap.interpolate(self._require_axes(2), self.residuals(data, form))

    def _require_axes(self, count: int) -> tuple[Array, ...]:
        if len(self.axes) != count:
            raise InputError(
                f"that needs a space of {count}, and this has {len(self.axes)} parameters"
            )
        return self.axes

    def _matched(self, data: Data | Sequence[Data]) -> list[Data]:
        datasets = [data] if isinstance(data, Data) else list(data)
        shapes = [response.shape[len(self.axes) :] for response in self.responses]
        if [each.values.shape for each in datasets] != shapes:
            raise InputError("the data are not those of the surveys that this space was made for")
        return datasets


def misfit_space(
    survey: Survey | Sequence[Survey], earth: LayeredEarth, trials: Mapping[Parameter, ArrayLike]
) -> MisfitSpace:
    """Solve each survey over `earth` with each parameter in `trials` set to each of its values."""
    grid = [(p, positive_vector(values, f"a trial {p.kind}")) for p, values in trials.items()]
    if not grid or any(values.size < 3 or (np.diff(values) <= 0).any() for _, values in grid):
        raise InputError("a parameter needs three or more trial values, in rising order")
    surveys = [survey] if isinstance(survey, Survey) else survey
    responses = tuple(frozen(_solve(each, earth, grid)) for each in surveys)
    return MisfitSpace(tuple(values for _, values in grid), responses)


def trusted_trials(
    survey: Survey, earth: LayeredEarth, parameter: Parameter, values: Array
) -> Array:
    """`Survey.trusted` for each trial value."""
    if parameter.kind == "thickness":
        return np.array([survey.trusted(parameter.apply(earth, value)) for value in values])
    return survey.trusted(earth, parameter._rows(earth, values))


def _solve(survey: Survey, earth: LayeredEarth, grid: list[tuple[Parameter, Array]]) -> Array:
    if not grid:
        return survey.predict(earth)
    (parameter, values), *others = grid
    if parameter.kind != "thickness":  # resistivities go last, as one batch
        if not others:
            return survey.predict_many(earth, parameter._rows(earth, values))
        if len(others) == 1 and others[0][0].kind == "thickness":
            return _solve(survey, earth, grid[::-1]).swapaxes(0, 1)
    return np.array([_solve(survey, parameter.apply(earth, value), others) for value in values])


def _residuals(datasets: list[Data], responses: Sequence[Array], form: str | DataForm) -> Array:
    symmetric = form == POINT_SYMMETRIC
    misfits = [Misfit(data, "real-imag" if symmetric else form) for data in datasets]
    require_residuals(misfits)
    measure = _point_symmetric if symmetric else Misfit.residuals
    return np.concatenate(list(map(measure, misfits, responses)), axis=-1)


def _point_symmetric(misfit: Misfit, predicted: Array) -> Array:
    """Equation 11, with the modulus standing in for the square of a complex datum."""
    data = misfit.data
    index = np.unique(misfit.index)
    flat = predicted.reshape(*predicted.shape[: predicted.ndim - data.values.ndim], -1)
    d = data.values.flat[index]
    f = flat[..., index]
    size = np.hypot(np.abs(d), np.abs(f)) / np.sqrt(2)
    return np.abs(d - f) / np.where(size > 0, size, 1)


def _rms(residuals: Array) -> Array:
    return np.sqrt(np.mean(residuals**2, axis=-1))
