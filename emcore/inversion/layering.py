"""The fixed layers of a smooth model, and its roughness."""

from collections.abc import Sequence

import numpy as np

from emcore.checks import Array, InputError, check_range
from emcore.data.observed import Data

MAX_LAYERS = 1000
_SAME_DEPTH = 1e-6  # relative


def choose_interfaces(
    datasets: Sequence[Data], layers: int | None, top: float | None, bottom: float | None
) -> Array:
    """Log-spaced interface depths (m). Whatever is not given comes from the data."""
    spans = np.array(
        [
            data.survey.depth_range(np.where(used, data.values, np.nan))
            for data in datasets
            if (used := data.used & (data.values != 0)).any()
        ]
    )
    if not spans.size:
        raise InputError("the layering cannot be chosen from data that are all zero")
    for depth, name in (top, "top"), (bottom, "bottom"):
        if depth is not None:
            check_range(depth, f"the depth of the {name} interface", 1e-4, 1e8)
    if top is None:
        top = min(_round_number(spans.min(), np.floor), (bottom or np.inf) / 10)
    if bottom is None:
        bottom = max(_round_number(spans.max(), np.ceil), top * 10)
    if top >= bottom:
        raise InputError(f"the top interface ({top:g} m) must lie above the bottom ({bottom:g} m)")
    if layers is None:
        density = max(data.survey.layers_a_decade for data in datasets)
        fewest, most = np.max([data.survey.layer_limits for data in datasets], axis=0)
        layers = int(np.clip(round(density * np.log10(bottom / top)), fewest, most))
    check_range(layers, "the number of layers", 2, MAX_LAYERS)
    return np.geomspace(top, bottom, int(layers) - 1)


def _round_number(depth: float, direction: np.ufunc) -> float:
    """The next of 1, 2, 5, 10, ... so that masking a datum seldom moves every layer."""
    decade, third = divmod(int(direction(3 * np.log10(depth))), 3)
    return (1, 2, 5)[third] * 10.0**decade


def cut_in_two(interfaces: Array, top: float | None, bottom: float | None) -> Array:
    """The interfaces of twice the layers. They reach further at an end that was not given."""
    added = [np.sqrt(interfaces[:-1] * interfaces[1:])]
    if top is None:
        added.append(interfaces[:1] / 2)
    if bottom is None:
        added.append(interfaces[-1:] * 2)
    return np.union1d(interfaces, np.concatenate(added))


def with_breaks(interfaces: Array, breaks: Array) -> tuple[Array, Array]:
    """The interfaces with one added at each break that has none, and which of them are breaks."""
    if not breaks.size:
        return interfaces, np.zeros(interfaces.size, bool)
    replaced = np.isclose(interfaces[:, None], breaks, rtol=_SAME_DEPTH, atol=0).any(axis=1)
    merged = np.union1d(interfaces[~replaced], breaks)
    return merged, np.isin(merged, breaks)


def roughening_matrices(is_break: Array, order: int) -> tuple[Array, Array]:
    """First or second differences (Constable et al., equation 2), and apart, those over a break."""
    segment = np.append(0, is_break).cumsum()
    differences = np.diff(np.eye(segment.size), order, axis=0)
    within = segment[order:] == segment[:-order]
    return differences[within], differences[~within]
