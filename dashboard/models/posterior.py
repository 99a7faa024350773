"""The prior and the run of the sampler, and the question that is put to its draws."""

from typing import Any

import param

from dashboard.models.base import (
    Model,
    check_ends,
    random_seed,
)
from dashboard.models.report import MOST_SITES
from emcore import InputError
from emcore.inversion.sampling.prior import MOST_LAYERS

_RANGES = {"depth": ((1e-3, 1e7), "m"), "resistivity": ((1e-3, 1e7), "Ω·m")}


def _layers(default: int, label: str, doc: str) -> param.Integer:
    return param.Integer(default, bounds=(1, MOST_LAYERS), softbounds=(1, 30), label=label, doc=doc)


def _depth(default: float, label: str) -> param.Number:
    doc = "One end of the interval. The draws in hand answer at once."
    return param.Number(default, bounds=(0, 1e7), softbounds=(1, 1e6), label=label, doc=doc)


class PosteriorChoice(Model):
    top = _depth(20.0, "Between this depth (m)")
    bottom = _depth(40.0, "and this (m),")
    under = param.Number(
        30.0,
        bounds=(1e-3, 1e7),
        softbounds=(0.1, 1e5),
        label="is it under this (Ω·m)?",
        doc="The resistivity that the question is about, such as that of clay or salt water.",
    )
    quick_opening = param.Boolean(
        True, doc="The page samples a quick example in place of the Occam page's opening one."
    )
    against_exact = param.Boolean(False, label="Show it against the exact form")
    fewest = _layers(2, "Fewest layers", "The half-space counts. Every count is as likely.")
    most = _layers(20, "Most layers", "More take longer to sample.")
    fix_count = param.Boolean(False, label="Fix the number of layers")
    count = _layers(3, "Layers", "The half-space counts.")
    depth = param.List(
        [],
        label="Range of interfaces (m)",
        doc="The least and the greatest depth. With none, they come from the data.",
    )
    resistivity = param.List(
        [],
        label="Range of resistivity (Ω·m)",
        doc="The least and the greatest. With none, they come from the data.",
    )
    use_data = param.Boolean(True, label="Use the data (untick to see the prior)")
    error_scale = param.Boolean(False, label="Sample a scale on the errors too")
    seed = random_seed(
        "Seed of the chains",
        "Another seed gives other draws, and so shows how large the sampling error is.",
    )
    own_limit = param.Boolean(False, label="Set the limit on steps myself")
    max_steps = param.Integer(
        400_000,
        bounds=(1000, 5_000_000),
        softbounds=(1000, 1_000_000),
        label="Most steps",
        doc="Of each chain. Otherwise it gives up after 400,000, or a million with TEM or CSEM.",
    )
    reported = param.List([], item_type=str, doc="Sites whose posteriors go into the report.")
    report_question = param.Boolean(False, label="Answer this in the project's report too")

    def _check(self) -> None:
        if self.top == self.bottom:
            raise InputError("the two depths of the question must differ")
        if self.fewest > self.most:
            raise InputError("the fewest layers cannot be more than the most")
        if len(self.reported) > MOST_SITES:
            raise InputError(f"a report can name at most {MOST_SITES} sites")
        for name, (bounds, unit) in _RANGES.items():
            check_ends(self, name, bounds, unit)

    def keywords(self) -> dict[str, Any]:
        """For `emcore.sample`."""
        return {
            "layers": self.count if self.fix_count else (self.fewest, self.most),
            "depth": tuple(self.depth) or None,
            "resistivity": tuple(self.resistivity) or None,
            "error_scale": self.error_scale,
            "use_data": self.use_data,
            "seed": self.seed,
            "max_steps": self.max_steps if self.own_limit else None,
        }

    def question(self) -> tuple[float, float, float]:
        """The top, the bottom and the resistivity. The two sliders may have crossed."""
        return min(self.top, self.bottom), max(self.top, self.bottom), self.under

    def set_reported(self, site: str, is_reported: bool) -> None:
        others = [name for name in self.reported if name != site]
        self.change(reported=[*others, site] if is_reported else others)
