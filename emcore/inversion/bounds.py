"""The best fit that any layered earth can reach (Parker 1980, 1984).

Every layered response is a sum, with positive weights, of simple ones: a/(λ + iω) for MT's
admittance Z/iωμ, and K0(κr) for the DC potential. The best such sum is the best fit.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, ref

import numpy as np

from emcore.checks import Array, InputError, frozen
from emcore.data.forms import DataForm
from emcore.data.misfit import Misfit, prepare_misfits
from emcore.data.observed import Data
from emcore.earth.layered import LayeredEarth
from emcore.forward.expansion import Expansion
from emcore.inversion.layer_misfit import LayerMisfit
from emcore.inversion.positive_sum import Family
from emcore.inversion.sheets import sheets
from emcore.pools.threads import one_blas_thread

_T = TypeVar("_T")
_REMEMBERED: WeakKeyDictionary[Data, dict[Hashable, Any]] = WeakKeyDictionary()
_MARGIN = 1.1  # a target nearer the bound than this buys little fit with much roughness
_LAYERS_A_DECADE = 8
_SMOOTHING = (10, 3, 1, 0.3, 0.1)  # the residual that a decade's step between layers counts as
_MOST_REMEMBERED = 32  # fits of one data set, in several forms or with others
NO_BOUND = "the best possible fit is known only for MT and DC soundings"


@dataclass(frozen=True, eq=False)
class BestFit:
    """No layered earth fits better than `rms`. `response` has an array for each data set.

    Soundings of one method are fitted together, so one earth comes as near to `rms` as you like,
    and `is_attainable`. MT and DC can only be bounded apart: the best fit of one earth to both
    then lies between `rms` and `attained_rms`.

    For MT alone, `depth` (m) and `conductance` (S) give the D+ model: thin sheets in an insulator.
    A conductance of inf is a perfect conductor.
    """

    rms: float
    misfits: tuple[Misfit, ...] = field(repr=False)
    response: tuple[Array, ...] = field(repr=False)
    depth: Array = field(repr=False)
    conductance: Array = field(repr=False)
    is_attainable: bool = True

    @property
    def data(self) -> tuple[Data, ...]:
        return tuple(misfit.data for misfit in self.misfits)

    @cached_property
    def attained_rms(self) -> float:
        """An rms that one earth is known to reach: the bound itself, if that `is_attainable`."""
        if self.is_attainable:
            return self.rms
        return _remembered(_fit_one_earth, [misfit for misfit in self.misfits if len(misfit)])

    @property
    def suggested_target(self) -> float:
        """1, or a tenth above `attained_rms` if that is more."""
        return max(1.0, float(np.ceil(100 * _MARGIN * self.attained_rms) / 100))

    @property
    def message(self) -> str:
        """What is known of the best fit, in plain words."""
        return self.message_with("")

    def message_with(self, proviso: str) -> str:
        """`message`, with a clause on what was done to the data first."""
        bound = f"No layered earth fits better than rms {self.rms:.3f}{proviso}."
        if self.is_attainable:
            return bound
        return (
            f"{bound} That gives each method its own earth: one earth for all the data is "
            f"known to reach rms {self.attained_rms:.3f}."
        )


def has_bound(datasets: Sequence[Data]) -> bool:
    return all(data.survey.expansion() for data in datasets)


def best_fit(
    data: Data | Sequence[Data], form: str | DataForm = "log", cull: float | None = None
) -> BestFit:
    """Parker's D+ for MT, and his bilayer bound for DC."""
    misfits = prepare_misfits(data, form, cull)
    families: dict[Hashable, list[Misfit]] = {}
    for misfit in misfits:
        family = _expansion(misfit).family
        if len(misfit):
            families.setdefault(family, []).append(misfit)

    responses = {misfit: np.full(misfit.data.survey.shape, np.nan) for misfit in misfits}
    depth, conductance = np.empty(0), np.empty(0)
    for members in families.values():
        nodes, weights, predictions = _remembered(_fit_family, members)
        responses.update(zip(members, predictions, strict=True))
        if len(families) == 1 and _expansion(members[0]).has_sheets:
            depth, conductance = sheets(nodes, weights)
    residuals = np.concatenate([misfit.residuals(responses[misfit]) for misfit in misfits])
    return BestFit(
        rms=float(np.sqrt(np.mean(residuals**2))),
        misfits=tuple(misfits),
        response=tuple(responses.values()),
        depth=depth,
        conductance=conductance,
        is_attainable=len(families) == 1,
    )


def _expansion(misfit: Misfit) -> Expansion:
    expansion = misfit.data.survey.expansion()
    if expansion is None:
        raise InputError(NO_BOUND)
    return expansion


def _remembered(fit: Callable[[list[Misfit]], _T], misfits: list[Misfit]) -> _T:
    """A fit takes as long as an inversion, and depends on none of an inversion's other settings."""
    known = _REMEMBERED.setdefault(misfits[0].data, {})
    key = (fit, misfits[0].form, *(ref(misfit.data) for misfit in misfits))
    found = known.get(key)
    if found is None:
        with one_blas_thread():  # on matrices this small, threads are ten times slower
            found = fit(misfits)
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        known[key] = found
    return found


def _fit_family(misfits: list[Misfit]) -> tuple[Array, Array, list[Array]]:
    """The best sum's nodes and weights, and its response for each sounding."""
    family = Family(misfits, [_expansion(misfit) for misfit in misfits])
    best = family.best_sum()
    return best.nodes, best.weights, [frozen(each) for each in family.split(best.response)]


def _fit_one_earth(misfits: list[Misfit]) -> float:
    """The rms of many thin layers, fitted with less and less regard for their roughness."""
    spans, levels = [], []
    for data in (misfit.data for misfit in misfits):
        usable = data.used & (data.values != 0)
        if usable.any():
            spans.append(data.survey.depth_range(np.where(usable, data.values, np.nan)))
            levels.extend(np.abs(data.survey.magnitude(data.values)[usable]))
    top, bottom = np.min(spans or 1) / 3, np.max(spans or 1e5)
    count = int(np.clip(_LAYERS_A_DECADE * np.log10(bottom / top), 20, 60))
    start = LayeredEarth(
        np.full(count + 1, np.median(levels or 1)),
        np.diff(np.geomspace(top, bottom, count), prepend=0),
    )
    layers = LayerMisfit(misfits, start, limits=(-np.inf, np.inf))
    resistivities = np.arange(layers.start.size) < len(start)
    roughening = np.diff(np.eye(len(start)), axis=0)
    x = layers.start
    for weight in _SMOOTHING:
        descent = layers.descend(x, resistivities, 1e-2, weight * roughening, layers.start)
        *_, best = islice(descent, 12)
        x = best.x
    return layers.rms(best)
