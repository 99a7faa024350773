"""What a sampler hands back, and how far to trust it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from emcore.checks import Array, frozen
from emcore.data.misfit import Misfit
from emcore.data.observed import Data
from emcore.inversion.data_notes import assumptions_of, large_errors_in
from emcore.inversion.sampling import convergence
from emcore.inversion.sampling.convergence import GREATEST_R_HAT, LEAST_EFFECTIVE_SIZE
from emcore.inversion.sampling.draws import Draws
from emcore.inversion.sampling.prior import Prior
from emcore.inversion.sampling.settings import SamplingSettings
from emcore.inversion.sampling.walkers import Walkers
from emcore.wording import significant

_WATCHED_DEPTHS = 12
_EDGE = 0.05  # of the prior's range of log resistivity
_NOISY = 0.15  # relative error
_PILED_UP = 0.4  # of the draws


class Posterior(Draws):
    """Earths drawn from the posterior, chain after chain. See `Draws` for what they answer.

    `rms` and `error_scale` have a value for each earth. The rms is in the unscaled errors.
    `steps` is how many each of the `chains` has taken.
    """

    def __init__(
        self,
        kept: Walkers,
        prior: Prior,
        misfits: list[Misfit],
        settings: SamplingSettings,
        steps: int,
    ) -> None:
        self.chains = len(kept.layers)
        depth, resistivity, count, chi2, scale = (np.concatenate(each) for each in kept)
        super().__init__(depth, resistivity, count)
        self.prior, self.misfits, self.settings, self.steps = prior, tuple(misfits), settings, steps
        self.rms = frozen(np.sqrt(chi2 / sum(map(len, misfits))))
        self.error_scale = frozen(scale)

    def __repr__(self) -> str:
        return f"<Posterior: {self.message}>"

    @property
    def data(self) -> tuple[Data, ...]:
        """The data as they were fitted, with errors filled in and culling done."""
        return tuple(misfit.data for misfit in self.misfits)

    @property
    def layer_probability(self) -> dict[int, float]:
        fewest, most = self.prior.layers
        return {n: float(np.mean(self.layers == n)) for n in range(fewest, most + 1)}

    def responses(self, count: int) -> tuple[Array, ...]:
        """For each sounding, the responses of `earths(count)`."""
        sea = self.settings.sea_depth, self.settings.sea_resistivity
        earths = [earth.under_sea(*sea) for earth in self.earths(count)]
        return tuple(np.array([data.survey.predict(e) for e in earths]) for data in self.data)

    @cached_property
    def r_hat(self) -> float:
        """The worst, over the resistivity at 12 depths, the layer count, misfit and error scale."""
        return max(map(convergence.r_hat, self._watched))

    @cached_property
    def effective_size(self) -> float:
        """The fewest effective samples, over the same."""
        return min(map(convergence.effective_size, self._watched))

    @property
    def converged(self) -> bool:
        return self.r_hat < GREATEST_R_HAT and self.effective_size >= LEAST_EFFECTIVE_SIZE

    @property
    def message(self) -> str:
        """The outcome in plain words."""
        # Rounded down, so that each figure lies on its true side of its limit.
        r_hat, size = np.floor(1000 * self.r_hat) / 1000, int(self.effective_size)
        run = f"{self.chains} chains of {self.steps:,} steps"
        if self.converged:
            return f"Converged: R-hat {r_hat:.3f} and {size} effective samples, from {run}."
        return (
            f"Not converged after {run}: R-hat is {r_hat:.3f}, with {size} effective samples. "
            f"It needs under {GREATEST_R_HAT} and at least {LEAST_EFFECTIVE_SIZE}, "
            "so the ranges may be wrong."
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Why even a converged posterior may mislead."""
        if not self.settings.use_data:
            return ()
        return (*self._poor_fit(), *self._pile_ups(), *self._too_noisy())

    @property
    def notes(self) -> tuple[str, ...]:
        """The prior, and every other assumption."""
        notes = [f"Prior: {self.prior}."]
        if not self.settings.use_data:
            return (*notes, "The data are switched off, so this is the prior.")
        if self.prior.error_scale:
            low, middle, high = np.quantile(self.error_scale, [0.05, 0.5, 0.95])
            notes.append(f"The errors are scaled by {middle:.2f} (90 %: {low:.2f} to {high:.2f}).")
        if depth := self.settings.sea_depth:
            notes.append(
                f"The sea is held at {self.settings.sea_resistivity:g} Ω·m, to {depth:g} m."
            )
        return (*notes, *assumptions_of(self.misfits), *large_errors_in(self.misfits))

    @cached_property
    def _watched(self) -> list[Array]:
        depths = np.geomspace(*self.prior.depth, _WATCHED_DEPTHS)
        columns = [*np.log(self.resistivity_at(depths).T), self.layers, self.rms, self.error_scale]
        return [column.reshape(self.chains, -1) for column in columns]

    def _poor_fit(self) -> Iterator[str]:
        """The true earth has an rms of 1 ± 1/√(2N), and the draws are as the truth."""
        rms = float(np.median(self.rms / self.error_scale))
        if rms > 1 + 3 / np.sqrt(2 * sum(map(len, self.misfits))):
            way_on = "widen the prior" if self.prior.error_scale else "sample a scale on the errors"
            yield (
                f"The earths fit badly (rms {rms:.2f}), so the ranges are too narrow or misplaced. "
                f"Look for outliers and shifts, check the prior, or {way_on}."
            )

    def _too_noisy(self) -> Iterator[str]:
        """`emcore.sweep.coverage` shows the harm. Errors of phase were not found by propagation."""
        for misfit in self.misfits:
            is_curved = np.array([not part.defined_at_zero for part in misfit.parts], dtype=bool)
            errors = misfit.data.relative_error.flat[misfit.index[is_curved]]
            is_propagated = misfit.data.phase_error is None and errors.size
            if is_propagated and np.median(errors) > _NOISY:
                yield (
                    f"{misfit.data.name}: its errors are about {100 * np.median(errors):.0f} %. If "
                    "its noise is that large, this form shifts the ranges: use real-imag."
                )

    def _pile_ups(self) -> Iterator[str]:
        low, high = np.log(self.prior.resistivity)
        depths = np.geomspace(*self.prior.depth, 4 * _WATCHED_DEPTHS)
        place = (np.log(self.resistivity_at(depths)) - low) / (high - low)
        for end, is_near in enumerate([place < _EDGE, place > 1 - _EDGE]):
            if (share := is_near.mean(axis=0)).max() > _PILED_UP:
                yield (
                    f"Near {significant(depths[share.argmax()], 2):,.10g} m the draws pile up at "
                    f"{self.prior.resistivity[end]:,.10g} Ω·m, where the prior ends: widen it."
                )
