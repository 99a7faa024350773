"""Which layers each method would notice."""

import numpy as np

from emcore import Data, LayeredEarth, Misfit
from emcore.checks import Array
from emcore.wording import with_and

DEFINITION = (
    "Doubling the layer's resistivity moves the most affected datum by this many error bars."
)
_TIE = 0.05
_UNSEEN = 0.1  # error bars


def sensitivity(earth: LayeredEarth, data: Data, exact: Array) -> Array:
    """For each layer, as in `DEFINITION`."""
    doubled = earth.resistivity * (1 + np.eye(len(earth)))  # one layer in each row
    misfit = Misfit(Data(data.survey, exact, data.error))
    return np.abs(misfit.residuals(data.survey.predict_many(earth, doubled))).max(axis=1, initial=0)


def sensitivity_finding(by_method: dict[str, Array]) -> str:
    if any(len(layers) == 1 for layers in by_method.values()):
        listed = ", ".join(f"{method} {layers[0]:.0f}" for method, layers in by_method.items())
        return (
            f"Doubling the half-space's resistivity moves a datum by this many error bars: {listed}"
        )
    return "; ".join(f"{method} sees {_ranking(layers)}" for method, layers in by_method.items())


def _ranking(layers: Array) -> str:
    """Layers tie if they are within a few per cent, or within the rounding of their figures."""
    if layers.max() < _UNSEEN:
        return "none of the layers above its noise"
    is_best, is_least = (
        np.isclose(layers, end, rtol=_TIE, atol=0.05) for end in (layers.max(), layers.min())
    )
    if (is_best & is_least).any():
        return "the layers about equally"
    return f"{_named(is_best)} best and {_named(is_least)} least"


def _named(is_meant: Array) -> str:
    numbers = [str(i + 1) for i in np.flatnonzero(is_meant)]
    return f"{'layer' if len(numbers) == 1 else 'layers'} {with_and(numbers)}"


def sensitivity_figures(by_method: dict[str, Array]) -> str:
    listed = []
    for method, layers in by_method.items():
        listed.append(f"{method} " + ", ".join(f"{value:.1f}" for value in layers))
    return "; ".join(listed)
