"""A section's response at any resistivity of one region, from a few solves.

The equations are affine in that region's conductivity (TE) or resistivity (TM). Solutions at a few
values, with their first derivatives, span nearly all the others, so the equations are projected
onto them. The projection keeps TE's sharp cusps, which no table could.
"""

import hashlib
import os
import tempfile
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self
from zipfile import BadZipFile

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from emcore.checks import Array, InputError, check_range, positive_vector
from emcore.earth.section import Section
from emcore.forward.mt2d.survey import MT2DSurvey
from emcore.pools.mapping import mapped
from emcore.steps import finish

if TYPE_CHECKING:  # it loads numba
    from emcore.forward.mt2d.modes import Mode

_SHIFTS_A_DECADE = 0.8
_VECTORS = 7  # at each of them
_FEW_VALUES = 20  # fewer, as from a slider, do not queue for the threads behind an inversion
_CACHE_VERSION = 2  # raise it when a change makes stored bases wrong
_CACHE_FILES = 60
_PARTS = ("fixed", "varying", "load", "readings")


class ReducedBasis:
    """Responses of `survey` over `section`, with one region at any resistivity in a range."""

    def __init__(
        self, survey: MT2DSurvey, section: Section, region: int, parts: dict[str, Array]
    ) -> None:
        self.survey = survey
        self.section = section
        self.region = region
        self._parts = parts
        self._modes = survey.modes(section)

    @classmethod
    def build(
        cls,
        survey: MT2DSurvey,
        section: Section,
        low: float,
        high: float,
        *,
        region: int = 0,
        cache: Path | None = None,
    ) -> Self:
        """For resistivities from `low` to `high`. `cache` is a folder in which to keep it."""
        return finish(cls.build_steps(survey, section, low, high, region=region, cache=cache))

    @classmethod
    def build_steps(
        cls,
        survey: MT2DSurvey,
        section: Section,
        low: float,
        high: float,
        *,
        region: int = 0,
        cache: Path | None = None,
    ) -> Generator[float, None, Self]:
        """`build`, yielding the share that is done."""
        from emcore.forward.mt2d.jobs import filled, period_groups

        check_range(region, "the region", 0, len(section) - 1)
        others = np.delete(section.resistivity, region)
        if not low <= others.min(initial=low) <= others.max(initial=low) <= high:
            raise InputError("the range of resistivity must include those of the other regions")
        section = section.meshed_for(low, high)
        modes = survey.modes(section)
        count = max(round(_SHIFTS_A_DECADE * np.log10(high / low)), 1)
        path = cache and cache / f"{_fingerprint(survey, section, region, modes)}.npz"
        if path and (stored := _load(path)):
            return cls(survey, section, region, stored)

        shifts = _trials(section, region, np.geomspace(low, high, count + 1))
        groups = period_groups(survey.period)
        found: dict[tuple[int, int], tuple[Array, ...]] = {}
        for index, mode in enumerate(modes):
            projector = _Projector(mode, section, region, shifts)
            for first in range(0, len(groups), survey.workers):  # so that it can be stopped
                yield len(found) / (len(modes) * survey.period.size)
                batch = groups[first : first + survey.workers]
                omega_mu = [filled(survey.omega_mu[periods]) for periods in batch]
                results = list(survey.in_parallel(projector.project, omega_mu))
                for periods, result in zip(batch, results, strict=True):
                    found |= {(index, period): result[k] for k, period in enumerate(periods)}
        projected = [found[key] for key in sorted(found)]
        shape = len(modes), survey.period.size
        parts = {
            name: np.reshape(arrays, (*shape, *arrays[0].shape))
            for name, arrays in zip(_PARTS, zip(*projected, strict=True), strict=True)
        }
        if path:
            _store(path, parts)
        return cls(survey, section, region, parts)

    def predict(self, resistivity: ArrayLike) -> Array:
        """The response for each resistivity (Ω·m), with shape (values, *survey.shape)."""
        values = positive_vector(resistivity, "resistivity")
        low, high = self.section.mesh_range or (0, 0)
        if values.min() < low * (1 - 1e-9) or values.max() > high * (1 + 1e-9):
            raise InputError(f"this basis holds only from {low:g} to {high:g} Ω·m")
        predicted = np.empty((values.size, *self.survey.shape), complex)

        def solve(job: tuple[int, int]) -> None:
            mode_index, period = job
            mode = self._modes[mode_index]
            omega_mu = self.survey.omega_mu[period]
            fixed, varying, load, readings = (self._parts[name][job] for name in _PARTS)
            factor = 1j * omega_mu / values if mode.is_te else values
            weights = np.linalg.solve(fixed + factor[:, None, None] * varying, load[:, None])
            at_sites = mode.site_resistivity(_trials(self.section, self.region, values)).T
            responses = mode.responses(readings @ weights[..., 0].T, omega_mu, at_sites)
            ours, own = self.survey.rows(mode)
            predicted[:, ours, period] = responses[own].transpose(2, 0, 1)

        workers = 1 if values.size < _FEW_VALUES else self.survey.workers
        list(mapped(solve, np.ndindex(self._parts["load"].shape[:2]), workers))
        return predicted


class _Projector:
    def __init__(self, mode: "Mode", section: Section, region: int, shifts: Array) -> None:
        self._mode = mode
        self._shifts = shifts
        elements = mode.elements
        inside = elements.region == region
        outside = np.where(inside, 0.0, mode.coefficient(section.resistivity))
        ones = np.ones(inside.size)
        self._varying = self._matrix(mode.varying, inside)
        self._stiffness = self._matrix(elements.stiffness, ones if mode.is_te else outside)
        self._mass = self._matrix(elements.mass, outside if mode.is_te else ones)

    def _matrix(self, matrices: Array, scale: Array) -> csr_array:
        nodes, size = self._mode.elements.nodes, self._mode.elements.size
        free = ~self._mode.held[nodes] * scale[:, None] ** 0.5
        at = np.repeat(nodes, 9, axis=1).ravel(), np.tile(nodes, 9).ravel()
        matrix = csr_array(
            ((matrices * free[:, :, None] * free[:, None]).ravel(), at), (size, size)
        )
        matrix.eliminate_zeros()
        return matrix

    def project(self, omega_mu: Array) -> list[tuple[Array, ...]]:
        """For each of a group of periods."""
        loads = self._mode.load(omega_mu).T
        return list(map(self._projected, self._bases(omega_mu), omega_mu, loads))

    def _bases(self, omega_mu: Array) -> Array:
        """By rational Arnoldi: each vector is the solve of the last one, made orthogonal to all."""
        count = len(self._shifts) * _VECTORS
        bases = np.empty((omega_mu.size, count, self._mode.elements.size), complex)
        for i in range(count):
            if i % _VECTORS == 0:
                fields, factors = self._mode.solve(self._shifts[i // _VECTORS], omega_mu)
            else:
                fields = factors.solve(_times(self._varying, bases[:, i - 1].T)[:, None])[:, 0]
            for rows, field in zip(bases, fields.T, strict=True):
                for _ in range(2):
                    field = field - (rows[:i] @ field.conj()).conj() @ rows[:i]
                    field /= np.linalg.norm(field)
                rows[i] = field
        return bases

    def _projected(self, rows: Array, omega_mu: float, load: Array) -> tuple[Array, ...]:
        basis = np.ascontiguousarray(rows.T)
        left = basis.conj().T
        fixed = _times(self._stiffness, basis) + 1j * omega_mu * _times(self._mass, basis)
        varying = _times(self._varying, basis)
        return left @ fixed, left @ varying, left @ load, self._mode.read(basis)


def _times(matrix: csr_array, columns: Array) -> Array:
    """A real matrix times complex columns, without making the matrix complex."""
    return (matrix @ np.ascontiguousarray(columns).view(float)).view(complex)


def _trials(section: Section, region: int, values: Array) -> Array:
    return np.where(np.arange(len(section)) == region, values[:, None], section.resistivity)


def _fingerprint(survey: MT2DSurvey, section: Section, region: int, modes: list["Mode"]) -> str:
    """Of all that the basis depends on."""
    digest = hashlib.sha256(
        repr((_CACHE_VERSION, _SHIFTS_A_DECADE, _VECTORS, section.mesh_range)).encode()
    )
    for mode in modes:
        coefficient = mode.coefficient(_trials(section, region, np.array([np.pi]))[0])
        for array in (
            survey.period,
            survey.y,
            coefficient,
            mode.elements.stiffness,
            mode.elements.mass,
        ):
            digest.update(array.tobytes())
    return digest.hexdigest()[:32]


def _load(path: Path) -> dict[str, Array] | None:
    """A cache that is missing, damaged or not writable only costs time."""
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile), path.open("rb") as file:
        stored = np.load(file)
        parts = {name: stored[name] for name in _PARTS}
        os.utime(path)
        return parts
    return None


def _store(path: Path, parts: dict[str, Array]) -> None:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            np.savez(draft := Path(folder, path.name), allow_pickle=False, **parts)
            draft.replace(path)
        ours = path.parent.glob(f"{'[0-9a-f]' * 32}.npz")
        for old in sorted(ours, key=lambda each: each.stat().st_mtime)[:-_CACHE_FILES]:
            old.unlink()
