"""From a smooth model to a few layers, and to their number."""

from collections.abc import Generator

import numpy as np

from emcore.checks import check_range
from emcore.data.misfit import prepare_misfits
from emcore.earth.layered import LayeredEarth
from emcore.inversion.layer_search import LayerSearch
from emcore.inversion.layered_fit import FEW, LayeredFit
from emcore.inversion.marquardt import marquardt_steps
from emcore.inversion.result import InversionResult
from emcore.steps import finish, retold

_MOST_SUGGESTED = 8
_NEAR_ENOUGH = 1.03  # of the target: less than chance alone moves an rms by


def few_layers(smooth: InversionResult, layers: int | None = None) -> LayeredFit:
    """The best of Marquardt's fits to the same data, from many starts drawn from a smooth model.

    Without `layers`, it takes the fewest that fit as well as the smooth model does; if 8 do not,
    the number that the Bayesian information criterion prefers.
    More than 12 start from a half-space, as in Constable et al.'s Figure 1, and stop at the target.
    """
    return finish(few_layers_steps(smooth, layers))


def few_layers_steps(
    smooth: InversionResult, layers: int | None = None
) -> Generator[int, None, LayeredFit]:
    """`few_layers`, yielding the number of layers being tried."""
    check_range(1 if layers is None else layers, "the number of layers", 1, 50)
    form, target = smooth.misfits[0].form, smooth.history[-1].target
    seen = _seen_part(smooth)
    if layers and layers > min(FEW, len(seen)):
        steps = marquardt_steps(
            smooth.unshifted_data,
            _half_space(seen, layers),
            target=target,
            form=form,
            sea_depth=smooth.settings.sea_depth,
            sea_resistivity=smooth.settings.sea_resistivity,
        )
        return (yield from retold(steps, lambda _: layers))

    # Misfit that not even the smooth model removes is noise, whatever the errors claim.
    noise = max(1.0, smooth.best_rms)
    sea = (smooth.settings.sea_depth, smooth.settings.sea_resistivity)
    search = LayerSearch(prepare_misfits(smooth.unshifted_data, form, None), seen, sea, noise)
    if layers:
        for count in range(1, layers + 1):
            yield from search.grow(count)
        yield from search.widen(layers)
        return search.fit(layers)

    data_count = sum(map(len, smooth.misfits))
    scores = {}
    for count in range(1, min(_MOST_SUGGESTED, len(seen), (data_count + 1) // 2) + 1):
        yield from search.grow(count)
        fit = search.fit(count)
        scores[count] = fit.chi_squared / noise**2 + len(fit.parameters) * np.log(data_count)
        chosen = min(scores, key=scores.__getitem__)
        if fit.rms <= _NEAR_ENOUGH * target:
            chosen = count
            break
        if count - chosen >= 3:
            break
    yield from search.widen(chosen)
    while chosen > 1 and search.fit(chosen - 1).rms <= _NEAR_ENOUGH * target:
        chosen -= 1  # widening also tries one layer fewer
        yield from search.widen(chosen)
    return search.fit(chosen)


def _seen_part(smooth: InversionResult) -> LayeredEarth:
    """The ground down to the depth of investigation, with enough layers to make steps of."""
    deepest = smooth.depth_of_investigation
    ground = smooth.ground
    count = int(np.searchsorted(ground.interfaces, deepest)) + 1
    count = max(count, min(FEW, len(ground)))
    return LayeredEarth(ground.resistivity[:count], ground.thickness[: count - 1])


def _half_space(seen: LayeredEarth, count: int) -> LayeredEarth:
    """At the model's mean, cut into `count` layers over its depths."""
    depths = np.geomspace(seen.interfaces[0], 1.001 * seen.interfaces[-1], count - 1)
    level = 10 ** np.log10(seen.resistivity).mean()
    return LayeredEarth(np.full(count, level), np.diff(depths, prepend=0))
