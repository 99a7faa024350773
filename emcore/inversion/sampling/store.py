"""The draws of a run, in a space that does not grow with it."""

import numpy as np

from emcore.inversion.sampling.walkers import Walkers

_ROOM = 2048  # draws of each chain
_BURN_IN = 0.15  # of the run


class Store:
    """When it is full, it drops every other draw, and takes them half as often from then on."""

    def __init__(self, like: Walkers, every: int) -> None:
        self.every = every  # steps between draws
        self.count = 0
        self._columns = [np.empty((_ROOM, *each.shape), each.dtype) for each in like]

    def add(self, draw: Walkers) -> None:
        for column, values in zip(self._columns, draw, strict=True):
            column[self.count] = values
        self.count += 1
        if self.count == _ROOM:
            for column in self._columns:
                column[: _ROOM // 2] = column[1::2]
            self.count, self.every = _ROOM // 2, 2 * self.every

    def kept(self) -> Walkers:
        """Copies, by chain and draw, without the early draws that remember their start."""
        first = int(_BURN_IN * self.count)
        return Walkers(*(each[first : self.count].swapaxes(0, 1).copy() for each in self._columns))
