"""A few layers under each site, with their thicknesses solved for too.

A site's model is log10 of its resistivities, and then of its thicknesses.
"""

from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.optimize import least_squares, linear_sum_assignment

from emcore.checks import Array, InputError
from emcore.data.misfit import Misfit
from emcore.earth.layered import LayeredEarth
from emcore.field.boreholes import KnownLayer
from emcore.inversion.layer_misfit import model_of
from emcore.inversion.layer_search import LayerSearch
from emcore.inversion.line.column import known_depths
from emcore.inversion.line.station import Fit
from emcore.inversion.line.ties import Tie
from emcore.inversion.problem import LOG_RESISTIVITY_RANGE, Problem
from emcore.inversion.regulariser import Regulariser
from emcore.wording import counted

_STEP = 1e-5
_SEEDS = (1 / 2, 1 / 6, 5 / 6)  # along the line: the sites whose best layers the others start from
_UNLUCKY = 0.05  # the chance that noise gives the true earth a larger misfit
_HALF_WAY = 3.0  # the lateral weight that uses half of the spare misfit
_PULL = 0.01  # the weight of a decade from the line's usual layers, which ties alone leave free


class FewLayers(Problem):
    """One sounding over the layers of `start`. Its nearest interfaces go to the `known` depths."""

    def __init__(self, misfit: Misfit, start: LayeredEarth, known: Sequence[KnownLayer]) -> None:
        super().__init__([misfit], start)
        self._count = len(start)
        depths = known_depths(known)
        self._rooms = np.diff(depths, prepend=0)
        self._pinned = _nearest_interfaces(start, known)
        self._known = np.full(len(start), np.nan)
        bottoms = dict(zip([0.0, *depths], [-1, *self._pinned], strict=True))
        for layer in known:
            within = slice(bottoms[layer.top] + 1, bottoms[layer.bottom] + 1)
            self._known[within] = layer.resistivity or np.nan
        self.start = model_of(self.earth(model_of(start)))
        self._free = self.start.size

    def earth(self, model: Array) -> LayeredEarth:
        return LayeredEarth(*self._layers(model))

    def _layers(self, model: Array) -> tuple[Array, Array]:
        """The layers between two known depths are stretched to fill the room."""
        values = 10**model
        resistivity, thickness = values[: self._count], values[self._count :]
        first = 0
        for last, room in zip(self._pinned, self._rooms, strict=True):
            thickness[first : last + 1] *= room / thickness[first : last + 1].sum()
            first = last + 1
        return np.where(np.isnan(self._known), resistivity, self._known), thickness

    def tied_values(self, model: Array, cover: float) -> tuple[Array, Array]:
        """log10 of each resistivity, and of each depth plus `cover` (m); and their Jacobian."""

        def values(at: Array) -> Array:
            resistivity, thickness = self._layers(at)
            return np.log10(np.concatenate([resistivity, cover + np.cumsum(thickness)]))

        here = values(model)
        moved = np.array([values(model + step) for step in _STEP * np.eye(model.size)])
        return here, (moved - here).T / _STEP

    def jacobian(self, model: Array, response: Sequence[Array], earth: Any = None) -> Array:
        """The survey gives it for the resistivities. For the thicknesses it is by differences."""
        by_resistivity = self._surveys[0].jacobian(earth or self.earth(model)) * np.isnan(
            self._known
        )
        thickened = self._responses(model + _STEP * np.eye(model.size)[self._count :])[0]
        by_thickness = np.moveaxis((thickened - response[0]) / _STEP, 0, -1)
        slopes = np.concatenate([by_resistivity, by_thickness], axis=-1)
        return self.misfits[0].jacobian(response[0], slopes)

    def _responses(self, models: Array) -> list[Array]:
        return [np.array([self._surveys[0].predict(self.earth(model)) for model in models])]


def _nearest_interfaces(earth: LayeredEarth, known: Sequence[KnownLayer]) -> Array:
    """The interface that each known depth belongs to. A known top layer is the first."""
    depths = known_depths(known)
    apart = np.log(depths[:, None] / earth.interfaces) ** 2
    if known and known[0].top == 0 and known[0].resistivity:
        apart[0, 1:] = np.inf
    return linear_sum_assignment(apart)[1]


def check_room(name: str, known: Sequence[KnownLayer], count: int) -> None:
    if (depths := known_depths(known).size) >= count:
        raise InputError(
            f"{name} has {counted(depths, 'known depth')}, which need at least {depths + 1} "
            f"layers, not {count}"
        )


class LayerTies(Regulariser):
    """Differences in each resistivity and each interface, from site to site.

    Depths are compared from the higher of two surfaces, so a level interface costs nothing.
    """

    def __init__(self, sites: Sequence[FewLayers], ties: Sequence[Tie], models: Array) -> None:
        self._sites, self._ties = sites, ties
        usual = np.tile(np.median(models, axis=0), len(sites))
        steps, slopes = self._linearised(models.ravel())
        offset = steps - slopes @ models.ravel()
        super().__init__(slopes, np.empty((0, usual.size)), usual, _PULL, offset=offset)
        self.priors = sparse.csr_array(self.priors)

    def differences(self, model: Array) -> Array:
        return self._linearised(model)[0]

    def about(self, model: Array) -> Self:
        steps, slopes = self._linearised(model)
        offset = steps - slopes @ model
        squares = Regulariser(
            slopes, np.empty((0, model.size)), self._preferred, _PULL, offset=offset
        )
        squares.priors = self.priors
        return squares  # type: ignore[return-value]

    def _linearised(self, model: Array) -> tuple[Array, sparse.csr_array]:
        models = model.reshape(len(self._sites), -1)
        steps, lefts, rights = [], [], []
        for i, (weight, rise) in enumerate(self._ties):
            left, by_left = self._sites[i].tied_values(models[i], max(rise, 0))
            right, by_right = self._sites[i + 1].tied_values(models[i + 1], max(-rise, 0))
            steps.append(np.sqrt(weight) * (right - left))
            lefts.append(-np.sqrt(weight) * by_left)
            rights.append(np.sqrt(weight) * by_right)
        gap = sparse.csr_array((model.size - models.shape[1], models.shape[1]))
        by_lefts = sparse.hstack([sparse.block_diag(lefts), gap])
        by_rights = sparse.hstack([gap, sparse.block_diag(rights)])
        return np.concatenate(steps), sparse.csr_array(by_lefts + by_rights)


def tied_target(best: float, target: float, lateral: float) -> float:
    """The rms that ties may take the line to, from the `best` of its sites alone.

    A few layers have no roughness of their own to weigh the ties against. So the weight says how
    much of the misfit that is left below the target they may use: none at 0, and all when large.
    """
    share = lateral / (lateral + _HALF_WAY)
    return float(np.sqrt(best**2 + share * max(target**2 - best**2, 0)))


def best_layers(smooth: Fit, count: int) -> Generator[int, None, Fit]:
    """The best of many starts for one site, as `few_layers` finds it."""
    known = smooth.station.known
    depth, resistivity = 0.0, 1.0  # of a known top layer, which is held as a sea is
    if known and known[0].top == 0 and known[0].resistivity:
        depth, resistivity = known[0].bottom, known[0].resistivity
        count -= 1
    ground = smooth.earth.below(depth)
    if len(ground) <= count:
        raise InputError(f"{smooth.misfit.data.name}: the known layers go below what its data see")
    search = LayerSearch([smooth.misfit], ground, (depth, resistivity), max(smooth.rms, 1))
    for layers in range(1, count + 1):
        yield from search.grow(layers)
    yield from search.widen(count)
    earth = search.fit(count).earth
    if known:
        return _refitted(smooth, earth)
    problem = FewLayers(smooth.misfit, earth, known)
    return replace(smooth, problem=problem, model=problem.start)


def matching_layers(
    smooth: Sequence[Fit], count: int, target: float
) -> Generator[int, None, list[Fit]]:
    """A fit for each site, in which the same number is the same layer all along the line.

    From a seed, each site starts at its neighbour's model. Other seeds are tried if any site
    is then left poorly fitted.
    """
    walks = []
    for seed in dict.fromkeys(int(share * len(smooth)) for share in _SEEDS):
        fits = {seed: (yield from best_layers(smooth[seed], count))}
        for way in range(seed, len(smooth)), range(seed, -1, -1):
            for before, site in pairwise(way):
                yield count
                fits[site] = _refitted(smooth[site], fits[before].earth)
                if before != seed and fits[site].rms > target:
                    afresh = _refitted(smooth[site], fits[seed].earth)
                    fits[site] = min(fits[site], afresh, key=lambda fit: fit.rms)
        walks.append([fits[site] for site in range(len(smooth))])
        pairs = zip(walks[-1], smooth, strict=True)
        if not any(few.is_poor(max(target, many.rms), _UNLUCKY) for few, many in pairs):
            break
    return min(walks, key=_cost)


def _cost(walk: Sequence[Fit]) -> float:
    """χ², with each site's rms at least its errors', plus the changes from site to site."""
    misfit = sum(fit.problem.size * np.log(max(fit.rms, 0.7) ** 2) for fit in walk)
    return float(misfit + np.square(np.diff([fit.model for fit in walk], axis=0)).sum())


def _refitted(smooth: Fit, start: LayeredEarth) -> Fit:
    """Each decade from the start counts as one residual, which holds what the data do not."""
    problem = FewLayers(smooth.misfit, start, smooth.station.known)
    pull = max(smooth.rms, 1) * np.eye(problem.start.size)

    def residuals(model: Array) -> Array:
        return np.r_[problem.residuals(problem.response(model))[0], pull @ (problem.start - model)]

    def jacobian(model: Array) -> Array:
        return -np.vstack([problem.jacobian(model, problem.response(model)), pull])

    first = problem.start.clip(*LOG_RESISTIVITY_RANGE)
    found = least_squares(residuals, first, jacobian, LOG_RESISTIVITY_RANGE, ftol=1e-3, max_nfev=50)
    return replace(smooth, problem=problem, model=found.x)
