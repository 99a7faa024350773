"""The order in which to eliminate the nodes of a mesh: nested dissection.

The mesh is halved, and each half halved again, down to boxes of a few cells. A node is eliminated
in the smallest box that holds all its elements. That leaves each box coupled only through the nodes
on its rim, so the work grows as cells^1.5, where that of a band grows as cells².

A box's *front* is the dense matrix of its *members*: first its *pivots*, which it eliminates, and
then its rim. Boxes are numbered as in a heap: the mesh is 1, and the halves of b are 2b and 2b + 1.
"""

from typing import NamedTuple

import numpy as np

from emcore.checks import Array


class Fronts(NamedTuple):
    """Each array is indexed by box, unless it says otherwise. Box 0 is empty."""

    order: Array  # the boxes, each after both its halves
    kept: Array  # those of them whose factors are kept, and whose pivots are solved for
    start: Array  # box b has members[start[b] : start[b + 1]]
    members: Array  # nodes
    in_parent: Array  # for each member on a rim, its place among those of the box above
    pivots: Array  # how many
    element_start: Array  # box b has elements[element_start[b] : element_start[b + 1]]
    elements: Array
    places: Array  # for each element, those of its nodes among its box's members; −1 if held
    factor_start: Array  # where its factor is kept, of members × pivots entries
    work_start: Array  # where its front is summed. Boxes of one size take turns in one space


def dissect(nodes: Array, column: Array, row: Array, held: Array) -> Fronts:
    """For elements with these `nodes`, each in a cell of a grid. `held` nodes are left out."""
    size = held.size
    leaf, levels = _smallest_boxes(column, row)
    boxes = np.arange(2 << levels)
    level = _bit_length(boxes) - 1
    last_leaf = (boxes + 1) << (levels - level)
    order = np.lexsort((-level[1:], last_leaf[1:])) + 1

    is_free = ~held[nodes]
    box, node = np.broadcast_to(leaf[:, None], nodes.shape)[is_free], nodes[is_free]
    home = _common_box(box, node, size)
    # Members are listed in the order of their elimination, which is the same in every front.
    by_turn = np.argsort(-home, kind="stable")
    turn = np.argsort(by_turn)
    keys = [_distinct(box * size + turn[node])]
    for _ in range(levels):
        box, at = np.divmod(keys[-1], size)
        keys.append(_distinct((box // 2 * size + at)[home[by_turn[at]] != box]))
    listed = np.concatenate(keys[::-1])
    box, at = np.divmod(listed, size)
    start = np.searchsorted(box, np.arange(boxes.size + 1))

    def place(box: Array, at: Array) -> Array:
        return np.searchsorted(listed, box * size + at) - start[box]

    counts = np.diff(start)
    pivots = np.bincount(home[~held], minlength=boxes.size)
    room = np.maximum.reduceat(counts * (counts + 1) // 2, 1 << np.arange(levels + 1))
    return Fronts(
        order=order,
        kept=order,
        start=start,
        members=by_turn[at],
        in_parent=place(box // 2, at),
        pivots=pivots,
        element_start=_starts(np.bincount(leaf, minlength=boxes.size)),
        elements=np.argsort(leaf, kind="stable"),
        places=np.where(is_free, place(leaf[:, None], turn[nodes]), -1),
        factor_start=_starts(counts * pivots),
        work_start=_starts(room)[np.r_[0, level[1:], levels + 1]],
    )


def only_at(fronts: Fronts, nodes: Array) -> Fronts:
    """For a solution at just these nodes. Other boxes' factors take turns in one small space."""
    counts = np.diff(fronts.start)
    is_kept = np.zeros(counts.size, dtype=bool)
    boxes = np.repeat(np.arange(counts.size), counts)[np.isin(fronts.members, nodes)]
    while boxes.any():
        is_kept[boxes] = True
        boxes = boxes // 2
    sizes = counts * fronts.pivots
    own = sizes[~is_kept].max(initial=0) + _starts(sizes * is_kept)
    return fronts._replace(
        kept=fronts.order[is_kept[fronts.order]], factor_start=own * np.r_[is_kept, True]
    )


def _smallest_boxes(column: Array, row: Array) -> tuple[Array, int]:
    """Each cell's box, and the number of halvings. Each is across the boxes' longer side."""
    sides = np.array([column.max(), row.max()]) + 1.0
    shares = (np.array([column, row]) + 0.5) / sides[:, None]
    box, levels = np.ones(column.size, dtype=int), 0
    while sides.max() > 2:
        longer = sides.argmax()
        half, shares[longer] = np.divmod(2 * shares[longer], 1)
        box = 2 * box + half.astype(int)
        sides[longer] /= 2
        levels += 1
    return box, levels


def _common_box(box: Array, node: Array, size: int) -> Array:
    """For each node, the smallest box that holds all those that it is listed with."""
    first, last = np.full(size, box.max()), np.zeros(size, dtype=int)
    np.minimum.at(first, node, box)
    np.maximum.at(last, node, box)
    return last >> _bit_length(first ^ last)


def _distinct(keys: Array) -> Array:
    """As `np.unique`, whose hashing is several times slower."""
    rising = np.sort(keys)
    return rising[np.diff(rising, prepend=-1) > 0]


def _bit_length(numbers: Array) -> Array:
    return np.frexp(numbers)[1].astype(int)


def _starts(counts: Array) -> Array:
    return np.r_[0, np.cumsum(counts)]
