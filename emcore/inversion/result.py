"""What an inversion hands back."""

from functools import cached_property

import numpy as np

from emcore.checks import Array, InputError
from emcore.data.misfit import Misfit
from emcore.earth.layered import LayeredEarth
from emcore.earth.regions import EarthT
from emcore.earth.section import BlockSection
from emcore.inversion.layered import on_layers
from emcore.inversion.notes import notes_on
from emcore.inversion.outcome import Outcome
from emcore.inversion.resolution import depth_of_investigation, resolution_matrix
from emcore.inversion.verdict import message_on
from emcore.inversion.visibility import rms_by_site, seen_blocks


class InversionResult(Outcome[EarthT]):
    """A finished inversion. `iterations` leaves out `start`, so its length is their count.

    `status` is one of:

    - "converged": the smoothest model at the target, or a featureless one below it;
    - "unreachable": `bound` shows that no layered earth reaches the target;
    - "stalled": it got no further, and nothing shows that no model could;
    - "unfinished": the iterations ran out.

    After a missed target, Occam's model is the smoothest a little above `best_rms`.
    Conjugate gradients stop at the first model that reaches the target, or where they stall.
    """

    def __repr__(self) -> str:
        return f"<InversionResult: {self.message}>"

    @property
    def message(self) -> str:
        """The outcome in plain words."""
        return message_on(self)

    @property
    def notes(self) -> tuple[str, ...]:
        """Every assumption and caution that goes with the result."""
        return tuple(notes_on(self))

    def roughness_of(self, other: LayeredEarth) -> float:
        """The first-difference roughness of another ground, seen on this one's layers."""
        if not isinstance(self.ground, LayeredEarth):
            raise InputError("roughness can be compared only between layered models")
        return float(np.square(np.diff(np.log10(on_layers(other, self.ground.interfaces)))).sum())

    @cached_property
    def depth_of_investigation(self) -> float:
        """The depth (m) in the `ground` below which the data say nothing; inf if all is seen."""
        if not isinstance(self.earth, LayeredEarth):
            raise InputError("the depth of investigation is for layered models")
        misfits = [Misfit(data, self.misfits[0].form) for data in self.unshifted_data]
        return depth_of_investigation(misfits, self.earth, len(self.earth) - len(self.ground))

    @cached_property
    def seen(self) -> Array:
        """For each block of a section, false if the data hardly see it."""
        if not isinstance(self.earth, BlockSection):
            raise InputError("a layered model has a depth of investigation instead")
        return seen_blocks(self.unshifted_data[0], self.earth, self.rms)

    @property
    def site_rms(self) -> Array:
        """The rms of each site of a profile, or NaN for one with no data in use."""
        if not isinstance(self.earth, BlockSection):
            raise InputError("only a profile has an rms for each site")
        return rms_by_site(self.misfits[0], self.response[0])

    @cached_property
    def resolution(self) -> Array:
        """The resolution matrix of the `ground`, at the last μ. Its rows sum to 1.

        Row i is the share of each layer's true log resistivity that shows in layer i of the model.
        The trace is about the number of things that the data determine.
        """
        mu = next((i.mu for i in reversed(self.iterations) if np.isfinite(i.mu)), 1.0)
        jacobian = self._problem.jacobian(self._model, self.response)
        priors = self._regulariser.priors
        penalty = self._regulariser.about(self._model).normal_equations[0] + priors.T @ priors / mu
        size = len(self.ground)
        return resolution_matrix(jacobian, np.asarray(penalty), mu)[:size, :size]
