"""Data in one form, against predictions: their residuals, rms and Jacobian."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from emcore.checks import Array, InputError
from emcore.data.forms import DataForm, Part, data_form
from emcore.data.observed import Data


class _Block(NamedTuple):
    part: Part
    rows: Array  # into the flattened data
    observed: Array
    weight: Array


class Misfit:
    """Data in one form, ready to be compared with any number of predictions.

    Residuals are (observed − predicted) / error, part after part. `index` gives each residual's
    datum in the flattened data, and `parts` its part. `weights` multiply each datum's residuals,
    and are all 1 until `weighted` sets them.
    """

    def __init__(self, data: Data, form: str | DataForm = "log") -> None:
        data.survey.check_usable(data.used)
        self.data = data.with_floor()
        self.form = data_form(form)
        self.weights = np.ones(data.values.shape)
        self._blocks = [
            self._block(part.suited_to(self.data, taken), taken)
            for part, taken in self.form.select(self.data)
            if data.survey.is_complex or not part.needs_complex
        ]
        self.index = np.concatenate([np.empty(0, int), *(b.rows for b in self._blocks)])
        self.parts = tuple(b.part for b in self._blocks for _ in range(b.rows.size))

    def __len__(self) -> int:
        return self.index.size

    def weighted(self, weights: Array) -> Self:
        """The same misfit, with each datum's residuals multiplied by its weight."""
        changed = copy(self)
        changed.weights = self.weights * weights
        changed._blocks = [b._replace(weight=b.weight * weights.flat[b.rows]) for b in self._blocks]
        return changed

    def _block(self, part: Part, taken: Array) -> _Block:
        values = self.data.values
        undefined = taken & (values == 0 if self.data.survey.is_complex else values <= 0)
        if undefined.any() and not part.defined_at_zero:
            i = undefined.argmax()
            raise InputError(
                f"{self.data.name}: datum {i + 1} is {values.flat[i].real:g}, which has no "
                f"{part.name}. Mask it, or use the real-imag form"
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            error = part.error(self.data)
        index = np.flatnonzero(taken & np.isfinite(error))
        return _Block(part, index, part.transform(values.flat[index]), 1 / error.flat[index])

    def residuals(self, predicted: Array) -> Array:
        """Standardised residuals. Axes before the survey's own run over several predictions."""
        flat = predicted.reshape(*predicted.shape[: predicted.ndim - self.data.values.ndim], -1)
        if not self._blocks:
            return np.empty((*flat.shape[:-1], 0))
        blocks = [
            part.difference(observed, part.transform(flat.take(index, axis=-1))) * weight
            for part, index, observed, weight in self._blocks
        ]
        return np.concatenate(blocks, axis=-1) if len(blocks) > 1 else blocks[0]

    def rms(self, predicted: Array) -> Array:
        """The root mean square of the residuals, for each prediction."""
        require_residuals([self])
        return np.sqrt(np.mean(self.residuals(predicted) ** 2, axis=-1))

    def jacobian(self, predicted: Array, jacobian: Array) -> Array:
        """A survey's Jacobian in this form, over the errors: −d residuals / d model."""
        flat = predicted.ravel()
        rows = jacobian.reshape(predicted.size, -1)
        if not self._blocks:
            return np.empty((0, rows.shape[1]))
        blocks = [
            ((part.slope(flat.take(index)) * weight)[:, None] * rows.take(index, axis=0)).real
            for part, index, _, weight in self._blocks
        ]
        return np.concatenate(blocks)

    def adjoint_source(self, predicted: Array) -> Array:
        """s such that dχ² = −2 Re Σ s · d predicted: in the log form, Wheelock et al.'s A10."""
        return self._source(predicted, self.residuals(predicted))

    def _source(self, predicted: Array, residuals: Array) -> Array:
        flat = predicted.ravel()
        source = np.zeros(predicted.size, complex)
        first = 0
        for part, index, _, weight in self._blocks:
            own = residuals[first : first + index.size]
            source[index] += part.slope(flat[index]) * weight * own
            first += index.size
        return source.reshape(predicted.shape)


def require_residuals(misfits: list[Misfit]) -> None:
    """Refuse, with the cause, when there is nothing to fit."""
    if any(len(misfit) for misfit in misfits):
        return
    datasets = [misfit.data for misfit in misfits]
    names = ", ".join(data.name for data in datasets)
    if any(data.used.any() for data in datasets):
        raise InputError(
            f"{names}: the form {misfits[0].form.name!r} needs a part, such as phase, "
            "that these data do not have"
        )
    found = " or ".join(sorted({status for data in datasets for status in data.status.flat}))
    why = "".join(f". {data.why_masked.rstrip('.')}" for data in datasets if data.why_masked)
    raise InputError(f"{names}: there is nothing to fit, because every datum is {found}{why}")


def prepare_misfits(
    data: Data | Sequence[Data], form: str | DataForm, cull: float | None
) -> list[Misfit]:
    datasets = list(data) if isinstance(data, list | tuple) else [data]
    misfits = []
    for dataset in datasets:
        if not isinstance(dataset, Data):
            raise InputError(f"expected Data, such as emcore.read returns, not {dataset!r:.60}")
        if cull is not None:
            dataset = dataset.with_floor().cull(cull)
        misfits.append(Misfit(dataset, form))
    if not misfits:
        raise InputError("there are no data to invert")
    require_residuals(misfits)
    return misfits
