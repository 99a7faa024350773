"""The problems of a line's sites, side by side as one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from emcore.checks import Array
from emcore.inversion.problem import Problem


class LineProblem(Problem):
    """Its model is those of the `sites`, end to end. Each site has one data set and no shifts."""

    is_line = True

    def __init__(self, sites: Sequence[Problem], models: Sequence[Array]) -> None:
        self.sites = tuple(sites)
        self.misfits = tuple(site.misfits[0] for site in sites)
        self.size = sum(site.size for site in sites)
        self.shifts = 0
        self.start = np.concatenate(models)
        self._free = self.start.size
        self._cuts = np.cumsum([model.size for model in models])[:-1]

    def split(self, models: Array) -> list[Array]:
        """Each site's part of a model, or of several."""
        return np.split(models, self._cuts, axis=-1)

    def earth(self, model: Array) -> Any:
        """A layered earth for each site."""
        pairs = zip(self.sites, self.split(model), strict=True)
        return tuple(site.earth(own) for site, own in pairs)

    def jacobian(self, model: Array, response: Sequence[Array], earth: Any = None) -> Any:
        each = zip(self.sites, self.split(model), response, earth or self.earth(model), strict=True)
        blocks = [site.jacobian(own, [predicted], under) for site, own, predicted, under in each]
        return sparse.csr_array(sparse.block_diag(blocks, format="csr"))

    def _responses(self, models: Array) -> list[Array]:
        pairs = zip(self.sites, self.split(models), strict=True)
        return [site._responses(own)[0] for site, own in pairs]
