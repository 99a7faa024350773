"""Observed values with their errors and the survey that made them."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from emcore.checks import Array, InputError, check_range, frozen
from emcore.earth.regions import Earth
from emcore.forward.survey import Survey
from emcore.wording import counted

DEFAULT_FLOOR = 0.05
_OUTLIER_SIZE = (8, 20)  # standard errors


class Data:
    """One survey's observations, in its natural quantity. Methods return changed copies.

    `error` is the standard error of each part of a complex datum. Where the parts' errors
    differ, give one of:

    - `imag_error`, which makes `error` that of the real part;
    - `phase_error` (degrees), which makes `error` that of the amplitude.

    A value of NaN is missing. An error of NaN or 0 is unknown, until a floor fills it in.
    An error of inf marks a part that was not measured. `mask` is true for data to leave out.
    `notes` are the assumptions made on the way here, for the user to read.
    `warnings` are those of them that put any model in doubt, however well it fits.
    `sea_depth` is that of a marine gather from a file; an inversion then holds that sea fixed.
    `why_masked` explains masks that the user did not set.
    """

    def __init__(
        self,
        survey: Survey,
        values: ArrayLike,
        error: ArrayLike = np.nan,
        *,
        imag_error: ArrayLike | None = None,
        phase_error: ArrayLike | None = None,
        mask: ArrayLike = False,
        name: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        if imag_error is not None and phase_error is not None:
            raise InputError("give imag_error or phase_error, not both")
        has_parts = imag_error is not None or phase_error is not None
        if not survey.is_complex and (has_parts or np.iscomplexobj(values)):
            raise InputError(f"{survey.method} data are real: they have no phase or imaginary part")
        if np.shape(values) != survey.shape:
            raise InputError(f"the survey needs {survey.shape} values, not {np.shape(values)}")
        self.survey = survey
        self.values = self._shaped(values, "values", complex if survey.is_complex else float)
        if np.isinf(self.values).any():
            raise InputError("values must be finite; a missing one is NaN")
        self.error = self._errors(error)
        self.imag_error = None if imag_error is None else self._errors(imag_error)
        self.phase_error = None if phase_error is None else self._errors(phase_error)
        self.mask = self._shaped(mask, "mask", bool)
        self.culled = self._shaped(False, "culled", bool)
        self.floor = self.sea_depth = 0.0
        self.why_masked = ""
        self.name = name or survey.method
        self.notes = tuple(notes)
        self.warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.survey.method} data {self.name!r}: {self.used.sum()} of {self.used.size}>"

    @property
    def used(self) -> Array:
        """True for data that are present, and neither masked nor culled."""
        return ~(np.isnan(self.values) | self.mask | self.culled)

    @property
    def status(self) -> Array:
        """For each datum: "missing", "masked", "culled" or "used"."""
        reasons = [np.isnan(self.values), self.mask, self.culled]
        return np.select(reasons, ["missing", "masked", "culled"], "used")

    @property
    def relative_error(self) -> Array:
        """The amplitude's error over the amplitude; where only phase was measured, its error."""
        amplitude, phase = self.polar_errors()
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(np.isinf(amplitude), np.radians(phase), amplitude / np.abs(self.values))

    def cartesian_errors(self) -> tuple[Array, Array]:
        """The errors of the real and imaginary parts."""
        if self.phase_error is None:
            return self.error, self.error if self.imag_error is None else self.imag_error
        return self._turned(self.error, np.radians(self.phase_error) * np.abs(self.values))

    def polar_errors(self) -> tuple[Array, Array]:
        """The errors of amplitude and phase (degrees): Wheelock et al.'s A2 and A3."""
        if self.phase_error is not None:
            return self.error, self.phase_error
        along = across = self.error
        if self.imag_error is not None:
            along, across = self._turned(self.error, self.imag_error)
        with np.errstate(divide="ignore", invalid="ignore"):
            return along, np.degrees(across / np.abs(self.values))

    def with_floor(self, relative: float | None = None, absolute: float = 0.0) -> Self:
        """Errors raised to at least `relative` times the amplitude, and at least `absolute`.

        Without arguments, known errors stay as they are and unknown ones become 5 %.
        """
        amplitude = np.abs(self.values)
        unknown = self._unknown()
        if relative is None and not absolute:
            if not unknown.any():
                return self
            return self._raised(
                np.where(unknown, DEFAULT_FLOOR * amplitude, 0),
                f"{unknown.sum()} of {unknown.size} data come without an error: "
                f"{self.survey.describe_error(DEFAULT_FLOOR)} is assumed.",
                DEFAULT_FLOOR if unknown.sum() == (amplitude >= 0).sum() else self.floor,
            )
        relative = relative or 0.0
        check_range(relative, "the error floor, as a fraction,", 0, 1)
        check_range(absolute, "the absolute error floor", 0, np.finfo(float).max)
        if not relative and not absolute:
            return self.with_floor()
        note = f"Error floor: {self.survey.describe_error(relative)}"
        note += f", and at least {absolute:g}" if absolute else ""
        note += f"; {unknown.sum()} data came without an error." if unknown.any() else "."
        return self._raised(np.maximum(relative * amplitude, absolute), note, relative)

    def with_mask(self, mask: ArrayLike) -> Self:
        """The data with `mask` (true: leave out) in place of the present one."""
        return self._replace(mask=self._shaped(mask, "mask", bool))

    def scaled(self, gain: ArrayLike) -> Self:
        """The values and their errors, times a real `gain`."""
        names = [
            name for name in ("values", "error", "imag_error") if getattr(self, name) is not None
        ]
        return self._replace(**{name: frozen(getattr(self, name) * gain) for name in names})

    def widened(self, factor: ArrayLike) -> Self:
        """The same values, with their errors times `factor`."""
        names = ("error", "imag_error", "phase_error")
        known = [name for name in names if getattr(self, name) is not None]
        return self._replace(**{name: frozen(getattr(self, name) * factor) for name in known})

    def noisier_than(self, relative_error: float) -> Array:
        # The margin keeps data whose floor is the limit itself all on one side of it.
        return self.relative_error > relative_error * (1 + 1e-9)

    def cull(self, relative_error: float) -> Self:
        """The data with those of larger relative error marked in `culled`."""
        check_range(relative_error, "the relative error to cull at", 1e-6, 1e6)
        culled = self.noisier_than(relative_error)
        note = (
            f"{culled.sum()} of {culled.size} data culled: error over {100 * relative_error:g} %."
        )
        return self._replace(culled=frozen(culled), notes=(*self.notes, note))

    def _unknown(self) -> Array:
        errors = [e for e in (self.error, self.imag_error, self.phase_error) if e is not None]
        return np.isnan(errors).any(axis=0) & ~np.isnan(self.values)

    def _raised(self, least: Array, note: str, floor: float) -> Self:
        with np.errstate(divide="ignore", invalid="ignore"):
            least_phase = np.degrees(least / np.abs(self.values))
        floors = {"error": least, "imag_error": least, "phase_error": least_phase}
        raised = {
            name: self._errors(np.fmax(errors, lowest))
            for name, lowest in floors.items()
            if (errors := getattr(self, name)) is not None
        }
        return self._replace(**raised, floor=max(floor, self.floor), notes=(*self.notes, note))

    def _turned(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Independent errors seen on axes turned by the phase. The same serves both ways."""
        phase = np.angle(self.values)
        cos, sin = np.cos(phase), np.sin(phase)
        with np.errstate(invalid="ignore"):  # hypot(inf, nan) is inf, as wanted
            return np.hypot(first * cos, second * sin), np.hypot(first * sin, second * cos)

    def _errors(self, errors: ArrayLike) -> Array:
        array = self._shaped(errors, "errors", float)
        if (array < 0).any():
            raise InputError(f"errors cannot be negative, but one is {np.nanmin(array):g}")
        return frozen(np.where(array == 0, np.nan, array))

    def _shaped(self, values: ArrayLike, name: str, dtype: DTypeLike) -> Array:
        try:
            return frozen(np.broadcast_to(np.asarray(values, dtype), self.survey.shape).copy())
        except (TypeError, ValueError):
            raise InputError(f"{name} must be numbers of shape {self.survey.shape}") from None

    def _replace(self, **changes: Any) -> Self:
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed


def add_noise(
    survey: Survey,
    values: ArrayLike,
    noise: float = 0.05,
    *,
    floor: float = 0.0,
    seed: int = 0,
    outliers: float = 0.0,
) -> Data:
    """Exact `values` plus Gaussian noise of σ = `noise`·|value| + `floor` on each part.

    A TEM floor is that at 1 ms, and falls with time as 1/√t.
    One seed gives one pattern of noise, which a change of `noise` or `values` only rescales.
    NaN values, as from `Survey.signal`, stay missing.
    `outliers` is the share of the data that are also thrown far off, beyond what their errors say.
    A larger share adds to those of a smaller one, and leaves the other data as they were.
    """
    check_range(noise, "the noise, as a fraction,", 0, 10)
    check_range(floor, "the noise floor", 0, np.finfo(float).max)
    check_range(seed, "the seed", 0, 2**63)
    check_range(outliers, "the share of outliers", 0, 0.5)
    exact = Data(survey, values).values
    error = noise * np.abs(exact) + survey.noise_floor(floor)
    draws = np.random.default_rng(int(seed)).standard_normal((*survey.shape, 2))
    name = f"Synthetic {survey.method}"
    notes = []
    if gaps := np.isnan(exact).sum():
        notes.append(f"{gaps} of {exact.size} values are too small to compute, and are left out.")
    if floor and not noise:
        notes.append(f"With no other noise, every error is the noise floor, {floor:g}.")
    noisy = exact + error * (draws @ [1, 1j] if survey.is_complex else draws[..., 0])
    if outliers:
        factors = _outlier_factors(exact, error, outliers, int(seed))
        noisy = noisy * factors
        notes.append(f"{(factors != 1).sum()} of {exact.size} values were made outliers.")
    if not (survey.is_complex or survey.is_signed) and (lost := noisy <= 0).any():
        noisy = np.where(lost, np.nan, noisy)
        count = counted(int(lost.sum()), "apparent resistivity", "apparent resistivities")
        notes.append(f"Left out {count} that noise took below zero.")
    return Data(survey, noisy, error, name=name, notes=notes)


def _outlier_factors(exact: Array, error: Array, share: float, seed: int) -> Array:
    """1 for most data. Factors, unlike sums, cannot take an apparent resistivity below zero."""
    random = np.random.default_rng([seed, 1])  # apart from the noise, which stays as it was
    order = random.permutation(exact.size)
    size = random.uniform(*_OUTLIER_SIZE, exact.shape)
    direction = np.exp(2j * np.pi * random.random(exact.shape))
    if not np.iscomplexobj(exact):
        direction = np.sign(direction.real)
    present = order[np.abs(exact.flat[order]) > 0]
    chosen = present[: round(share * present.size)]
    relative = error.flat[chosen] / np.abs(exact.flat[chosen])
    relative[relative == 0] = DEFAULT_FLOOR  # what an inversion assumes of exact data
    factors = np.ones_like(exact)
    factors.flat[chosen] = (1 + size.flat[chosen] * relative) ** direction.flat[chosen]
    return factors


def synthetic(
    survey: Survey,
    earth: Earth,
    noise: float = 0.05,
    *,
    floor: float = 0.0,
    seed: int = 0,
    outliers: float = 0.0,
) -> Data:
    """The response of `earth` with noise added as in `add_noise`.

    Values that are lost in numerical noise are left out.
    """
    return add_noise(survey, survey.signal(earth), noise, floor=floor, seed=seed, outliers=outliers)
