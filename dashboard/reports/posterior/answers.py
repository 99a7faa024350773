"""What a posterior says of an interval of depth."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.reports.numbers import number
from emcore import InputError, Posterior
from emcore.checks import Array, check_range
from emcore.inversion.sampling.draws import Chances, Draws
from emcore.inversion.sampling.prior import Prior

_PRIOR_DRAWS = 4000


@dataclass(frozen=True)
class Question:
    """Is the ground between two depths (m) `under` a resistivity (Ω·m)?

    Without one, it asks only for the conductance.
    """

    top: float
    bottom: float
    under: float | None = None

    def __post_init__(self) -> None:
        for depth in self.top, self.bottom:
            check_range(depth, "each depth of the question (m)", 0, 1e7)
        if not self.top < self.bottom:
            raise InputError("the question's first depth must lie above its second")
        if self.under is not None:
            check_range(self.under, "the question's resistivity (Ω·m)", 1e-4, 1e9)

    @property
    def interval(self) -> str:
        return f"between {number(self.top, 7)} and {number(self.bottom, 7)} m"

    def chances(self, draws: Draws) -> Chances | None:
        return None if self.under is None else draws.chance_under(self.under, self.top, self.bottom)


@lru_cache(maxsize=4)
def _draws_from(prior: Prior) -> Draws:
    return Draws(*prior.draw(np.random.default_rng(0), _PRIOR_DRAWS))


class Answer:
    """`conductance` is each draw's, in S. `in_prior` are the chances before the data are seen."""

    def __init__(self, posterior: Posterior, question: Question) -> None:
        self.question, self._posterior = question, posterior
        self.conductance: Array = posterior.conductance(question.top, question.bottom)
        self.conductance_range = np.quantile(self.conductance, [0.05, 0.5, 0.95])
        self.chances = question.chances(posterior)
        self.in_prior = question.chances(_draws_from(posterior.prior))

    def sentences(self) -> list[str]:
        question = self.question
        low, median, high = map(number, self.conductance_range)
        conductance = f"is {median} S (90 %: {low} to {high} S)."
        if self.chances and self.in_prior:
            everywhere, on_average, somewhere = map(percent, self.chances)
            before = percent(self.in_prior.on_average)
            sentences = [
                f"Is the ground {question.interval} under {question.under:g} Ω·m?",
                f"The chance is {on_average} for its mean resistivity (the prior gave {before}), "
                f"{everywhere} for all of it, and {somewhere} for some of it.",
                f"Its conductance {conductance}",
            ]
        else:
            sentences = [f"The conductance {question.interval} {conductance}"]
        return sentences + self._cautions()

    def summary(self) -> dict[str, Any]:
        """Plain values for JSON."""
        low, median, high = self.conductance_range.tolist()
        return {
            "top_m": self.question.top,
            "bottom_m": self.question.bottom,
            "under_ohm_m": self.question.under,
            "chance": self.chances and self.chances._asdict(),
            "prior_chance": self.in_prior and self.in_prior._asdict(),
            "conductance_s": {"p05": low, "p50": median, "p95": high},
        }

    def _cautions(self) -> list[str]:
        shallowest, deepest = self._posterior.prior.depth
        cautions = []
        if self.question.bottom <= shallowest:
            cautions.append(f"This tells only of the top {number(shallowest)} m as a whole.")
        elif self.question.top >= deepest:
            cautions.append(f"This tells only of all below {number(deepest)} m as a whole.")
        if not self._posterior.converged:
            cautions.append("These may be wrong until the chains agree.")
        return cautions


def percent(chance: float) -> str:
    """A few hundred effective samples cannot show that anything is certain."""
    if chance < 0.01:
        return "under 1 %"
    return "over 99 %" if chance > 0.99 else f"{100 * chance:.0f} %"
