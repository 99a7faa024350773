"""What an inversion needs to know about the data: residuals and their Jacobian."""

from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from emcore.checks import Array
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.earth.regions import Earth
from emcore.forward.survey import LN10

LOG_RESISTIVITY_RANGE = (-4.0, 9.0)  # metals to dry granite, with room to spare


class Problem:
    """Data sets to be fitted together by a model: log10 resistivity on the regions of `start`.

    `fixed` regions keep their resistivity, and are no part of the model: it is true for each, or
    counts them from the first. `groups` has an array for each data set that numbers, from 0, the
    data that share a shift; −1 is for none. The model then ends with the log10 of each group's
    factor on apparent resistivity.
    """

    is_line = False  # of soundings with an earth each, so that the Jacobian is sparse

    def __init__(
        self,
        misfits: Sequence[Misfit],
        start: Earth,
        fixed: int | Array = 0,
        groups: Sequence[Array] = (),
    ) -> None:
        self.misfits = tuple(misfits)
        self.size = sum(map(len, misfits))
        self.shifts = max((int(group.max()) + 1 for group in groups), default=0)
        self._solved = slice(fixed, None) if isinstance(fixed, int) else ~fixed
        self.start = np.append(np.log10(start.resistivity[self._solved]), np.zeros(self.shifts))
        self.groups = groups
        self._regions = start
        self._free = self.start.size - self.shifts
        self._surveys = [misfit.data.survey for misfit in misfits]
        # d log10 amplitude / d shift, for each datum and shift
        self._exposure = []
        if groups:
            for group, survey in zip(groups, self._surveys, strict=True):
                is_member = group[..., None] == np.arange(self.shifts)
                self._exposure.append(is_member / np.asarray(survey.magnitude_power)[..., None])

    def with_misfits(self, misfits: Sequence[Misfit]) -> Self:
        """The same problem, with its data measured another way."""
        changed = copy(self)
        changed.misfits = tuple(misfits)
        return changed

    def weighted(self, weights: Sequence[Array]) -> Self:
        """The same problem, with a weight on each datum of each data set."""
        pairs = zip(self.misfits, weights, strict=True)
        return self.with_misfits([misfit.weighted(own) for misfit, own in pairs])

    def earth(self, model: Array) -> Earth:
        return self._regions.with_resistivity(self._resistivities(model[None])[0])

    def factors(self, model: Array) -> Array:
        return 10 ** model[self._free :]

    def response(self, model: Array) -> tuple[Array, ...]:
        return tuple(each[0] for each in self._responses(model[None]))

    def residuals(self, response: Sequence[Array]) -> tuple[Array, ...]:
        pairs = zip(self.misfits, response, strict=True)
        return tuple(misfit.residuals(predicted) for misfit, predicted in pairs)

    def rms_of(self, response: Sequence[Array]) -> Array:
        """The misfit of a response; or of each, if its arrays hold several."""
        residuals = _joined(self.residuals(response), axis=-1)
        return np.sqrt(np.vecdot(residuals, residuals) / self.size)

    def jacobian(self, model: Array, response: Sequence[Array], earth: Any = None) -> Array:
        """−d residuals / d model. `earth` is the model's own, if that is at hand."""
        if earth is None:
            earth = self.earth(model)
        blocks = []
        for i, (misfit, predicted) in enumerate(zip(self.misfits, response, strict=True)):
            slopes = self._surveys[i].jacobian(earth)[..., self._solved]
            if self.shifts:
                by_shift = LN10 * predicted[..., None] * self._exposure[i]
                slopes = np.concatenate(
                    [slopes * self._gain(i, model)[..., None], by_shift], axis=-1
                )
            blocks.append(misfit.jacobian(predicted, slopes))
        return _joined(blocks)

    def linearised(self, model: Array, response: Sequence[Array] = ()) -> "Linearised":
        response = response or self.response(model)
        residuals = np.concatenate(self.residuals(response))
        return Linearised(self, model, residuals, self.jacobian(model, response))

    def gradient(self, model: Array, response: Sequence[Array]) -> Array:
        """dχ² / d model, by the surveys' adjoints."""
        earth = self.earth(model)
        gradient = np.zeros(model.size)
        for i, (misfit, predicted) in enumerate(zip(self.misfits, response, strict=True)):
            source = -2 * misfit.adjoint_source(predicted)
            if self.shifts:
                by_datum = np.nan_to_num((source * predicted).real)  # NaN is not modelled, nor used
                exposed = np.tensordot(by_datum, self._exposure[i], source.ndim)
                gradient[self._free :] += LN10 * exposed
                source = source * self._gain(i, model)
            gradient[: self._free] += self._surveys[i].gradient(earth, source)[self._solved]
        return gradient

    def unshifted_data(self, model: Array) -> tuple[Data, ...]:
        """The data as the earth alone fits them: without shifts, and with weights in the errors."""
        datasets = []
        for i, misfit in enumerate(self.misfits):
            data = misfit.data
            if (misfit.weights != 1).any():
                data = data.widened(1 / misfit.weights)
            if self.shifts:
                data = data.scaled(1 / self._gain(i, model))
            datasets.append(data)
        return tuple(datasets)

    def model(self, earth: Earth, factors: Array) -> Array:
        return np.log10(np.r_[earth.resistivity[self._solved], factors])

    def is_sane(self, models: Array) -> Array:
        """False for a model with a resistivity that no rock has."""
        low, high = LOG_RESISTIVITY_RANGE
        return np.asarray(((models >= low) & (models <= high)).all(axis=-1))

    def rms(self, models: Array) -> Array:
        """The true misfit of each row; inf for one that is not sane."""
        return self.tried(models)[0]

    def tried(self, models: Array) -> tuple[Array, list[Array]]:
        """`rms`, and each data set's responses if all the rows are sane."""
        low, high = LOG_RESISTIVITY_RANGE
        if np.count_nonzero((models >= low) & (models <= high)) == models.size > 0:
            responses = self._responses(models)
            return self.rms_of(responses), responses
        sane = self.is_sane(models)
        rms = np.full(len(models), np.inf)
        if sane.any():
            rms[sane] = self.rms_of(self._responses(models[sane]))
        return rms, []

    def _responses(self, models: Array) -> list[Array]:
        rows = self._resistivities(models)  # positive and of the right shape, so not checked again
        responses = [survey._predict(self._regions, rows) for survey in self._surveys]
        if self.shifts:
            return [each * self._gain(i, models) for i, each in enumerate(responses)]
        return responses

    def _gain(self, dataset: int, models: Array) -> Array:
        return 10 ** np.inner(models[..., self._free :], self._exposure[dataset])

    def _resistivities(self, models: Array) -> Array:
        free = np.power(10.0, models[:, : self._free], order="C")
        if self._free == len(self._regions):
            return free
        rows = np.tile(self._regions.resistivity, (len(free), 1))
        rows[:, self._solved] = free
        return rows


def _joined(parts: Sequence[Array], axis: int = 0) -> Array:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis)


class Linearised(NamedTuple):
    """A problem near `model`, where a step changes the residuals by −jacobian @ step."""

    problem: Problem
    model: Array
    residuals: Array
    jacobian: Array
