"""One seafloor site's curves, beside those that it would have without the coast."""

from dataclasses import replace

import numpy as np

from dashboard.apps.coast.responses import without_coast
from dashboard.apps.page.messages import Caption
from dashboard.apps.parts.site_panes import SitePanes
from dashboard.models.coast import SEAFLOOR_RANGE
from dashboard.plots.base import figures
from dashboard.plots.style import GREY, Pen
from dashboard.ui.boxes import plot_row
from emcore import Data, MT2DSurvey
from emcore.checks import Array

_NEARBY = 1.28  # 90 and 115 Ω·m, in Wheelock et al. (2015), Figure 2
_FREE_PEN = Pen("Without the coast", GREY, "dotted", 1.5)
_NEARBY_PEN = Pen("", "", "dashed", 1.2)
_TRUE_PEN = Pen("", "", width=2)
_NOTE = "Without the coast, ρa is the seafloor's, phase is 45° and the tipper is 0."


def nearby(rho: float) -> float:
    """A seafloor resistivity to compare with."""
    return rho * _NEARBY if rho * _NEARBY <= SEAFLOOR_RANGE[1] else rho / _NEARBY


class SiteView:
    def __init__(self) -> None:
        self._site = SitePanes("coast", 380)
        self.box = plot_row(*self._site.columns)

    def update(
        self, survey: MT2DSurvey, data: Data, site: int, rho: float, exact: Array, other: Array
    ) -> Caption:
        """`exact` is the response to a seafloor of `rho`, and `other` to one of `nearby(rho)`."""
        (free,) = without_coast(survey, np.array([rho]))
        responses = [(_FREE_PEN, free), (_NEARBY_PEN, other), (_TRUE_PEN, exact)]
        pens = self._site.update(data, site, responses)
        label = f"If the seafloor were {figures(nearby(rho))} Ω·m"
        pens += [replace(_NEARBY_PEN, colour=GREY, label=label), _FREE_PEN]
        te, tm, tipper = survey.magnitude(exact)[..., site]
        finding = (
            f"At site {site + 1}, {survey.y[site] / 1e3:g} km from the shore, "
            f"a seafloor of {figures(rho)} Ω·m gives a ρa of {_span(te)} in TE and {_span(tm)} "
            f"in TM. The tipper reaches {figures(tipper.max(), 2)}"
        )
        return Caption(finding, pens=pens, notes=[_NOTE])


def _span(resistivity: Array) -> str:
    low, high = figures(resistivity.min(), 2), figures(resistivity.max(), 2)
    return f"{low} Ω·m" if low == high else f"{low} to {high} Ω·m"
