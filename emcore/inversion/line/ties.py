"""The roughness of a line: down each site, and across to its neighbours."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from emcore.checks import Array
from emcore.field.location import usual_spacing
from emcore.inversion.line.column import Column
from emcore.inversion.line.settings import LineSettings
from emcore.inversion.regulariser import Regulariser

_NEAREST = 0.05  # of the spacing: sites at one place are tied as if this far apart


class Tie(NamedTuple):
    """Between a site and the next. `rise` (m) is how far the next one's layers are lifted."""

    weight: float
    rise: float


def ties_between(distances: Array, levels: Array, settings: LineSettings) -> list[Tie]:
    """As for a random walk, the expected square of a change grows as the distance."""
    spacing = settings.spacing or usual_spacing(distances)
    gaps = np.maximum(np.diff(distances), _NEAREST * min(spacing, usual_spacing(distances)))
    return list(map(Tie, settings.lateral * spacing / gaps, np.diff(levels)))


def line_regulariser(columns: Sequence[Column], ties: Sequence[Tie], norm: str) -> Regulariser:
    """For the free layers of the `columns`, end to end."""
    known = np.concatenate([column.known for column in columns])
    is_fixed = np.isfinite(known)
    firsts = np.cumsum([0] + [column.known.size for column in columns])
    blocks = []
    for first, (left, right), tie in zip(firsts, pairwise(columns), ties, strict=False):
        own, other = _compared(left, right, tie.rise)
        back_own, back_other = _compared(right, left, -tie.rise)
        block = sparse.csr_array(
            np.sqrt(tie.weight) * np.block([[own, other], [back_other, back_own]])
        )
        shape = block.shape[0], known.size
        blocks.append(sparse.csr_array((block.data, block.indices + first, block.indptr), shape))
    across = sparse.vstack(blocks, format="csc")
    down = [column.regulariser(norm) for column in columns]
    within = sparse.block_diag([sparse.csr_array(column.differences()[0]) for column in columns])
    free = within.shape[1]
    regulariser = Regulariser(
        sparse.csr_array(sparse.vstack([within, across[:, ~is_fixed]])),
        np.empty((0, free)),
        np.zeros(free),
        0.0,
        norm=norm,
        offset=np.r_[np.zeros(within.shape[0]), across[:, is_fixed] @ np.log10(known[is_fixed])],
    )
    regulariser.priors = sparse.block_diag([sparse.csr_array(each.priors) for each in down], "csr")
    return regulariser


def _compared(column: Column, other: Column, rise: float) -> tuple[Array, Array]:
    """Rows that take, from each layer of `column`, the value of `other` level with its middle.

    They come as two blocks: on this column's layers, and on the other's. A layer above the other's
    surface has no row. The rows of the two directions together weigh as one.
    """
    depths = column.middles + rise
    layers = np.flatnonzero(depths > 0)
    beside = np.searchsorted(other.interfaces, depths[layers])
    if column.is_fixed.any() and other.is_fixed.any():
        # Each knows its own: the water of a lake is not tied to the mud beside it.
        both_free = ~column.is_fixed[layers] & ~other.is_fixed[beside]
        layers, beside = layers[both_free], beside[both_free]
    depths, middles = depths[layers], other.middles
    second = np.where(depths > middles[beside], beside + 1, beside - 1).clip(0, middles.size - 1)
    between = np.minimum(beside, second).clip(max=other.is_break.size - 1)
    is_blended = (second != beside) & ~other.is_break[between]
    span = np.where(is_blended, middles[second] - middles[beside], np.inf)
    share = ((depths - middles[beside]) / span)[:, None]
    unit = np.eye(middles.size)
    level_with = (1 - share) * unit[beside] + share * unit[second]
    # Thin layers beside a thick one share its one tie.
    own_size, other_size = np.diff(column.edges)[layers], np.diff(other.edges)[beside]
    weight = np.sqrt(own_size / (own_size + other_size))[:, None]
    return weight * np.eye(column.known.size)[layers], -weight * level_with
