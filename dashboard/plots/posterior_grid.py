"""A posterior as it is drawn, on screen and on paper: its draws, counted on a grid."""

import numpy as np

from dashboard.plots.curve_lines import Responses
from dashboard.plots.geometry import depth_label
from dashboard.plots.style import TRUTH, Line, Pen, form_colour, short_name
from emcore import Data, Posterior

OCCAM_PEN = Pen("Occam's model", "#882255", width=1.8)
BOLD_TRUE_PEN = Pen("True earth", TRUTH, "dotted", 2.5)
PRIOR_PEN = Pen("The prior", "#52606d", "dotted", 1.2)
BAR_ALPHA = 0.55
DENSITY_COLOURS = ("#ffffff", "#6b7684")  # grey, so that the lines keep their forms' colours

_ROWS, _COLUMNS = 60, 56  # within the prior's ranges
_BEYOND = 1.5  # how far the depths reach past the prior's, to show the top layer and the last
_RESPONSES = 20


class PosteriorGrid:
    """Making one takes about 0.2 s, so make it in a thread. Drawing it is then quick.

    `density` is the probability of each cell, by depth and resistivity. `bands` has a row for each
    of the `PERCENTILES`. `interfaces` is the probability of at least one in each row of cells.
    """

    PERCENTILES = (5, 25, 50, 75, 95)

    def __init__(self, posterior: Posterior) -> None:
        self.posterior = posterior
        prior = posterior.prior
        step = np.log(prior.depth[1] / prior.depth[0]) / _ROWS
        extra = int(min(np.ceil(np.log(_BEYOND) / step), _ROWS // 2))
        self.depth_edges = prior.depth[0] * np.exp(step * np.arange(-extra, _ROWS + extra + 1))
        self.depths = np.sqrt(self.depth_edges[:-1] * self.depth_edges[1:])
        self.resistivity_edges = np.geomspace(*prior.resistivity, _COLUMNS + 1)
        self.density = posterior.density(self.depths, self.resistivity_edges)
        self.bands = posterior.quantiles(self.depths, np.divide(self.PERCENTILES, 100))
        self.interfaces = posterior.interface_probability(self.depth_edges)
        self.responses = posterior.responses(_RESPONSES)
        _ = posterior.message, posterior.warnings  # which are worked out on first use

    @property
    def colour(self) -> str:
        return form_colour(self.posterior.misfits[0].form.name)

    @property
    def depth_label(self) -> str:
        return depth_label(under_sea=bool(self.posterior.settings.sea_depth))

    @property
    def interfaces_in_prior(self) -> float:
        """What `interfaces` would be without data."""
        fewest, most = self.posterior.prior.layers
        return float(np.mean(1 - (1 - 1 / _ROWS) ** np.arange(fewest - 1, most)))

    def band_lines(self, is_compared: bool = False) -> list[Line]:
        """The median and the bands. A comparison of two forms names each, and has fewer lines."""
        low, lower, median, upper, high = self.bands
        form = f"{short_name(self.posterior.misfits[0].form.name)}: " if is_compared else ""
        ends = Pen(f"{form}90 % band", self.colour, "dashed", 1.8)
        middle = Pen(f"{form}median" if is_compared else "Median", self.colour)
        lines = [(middle, median), (ends, low), (ends, high)]
        if not is_compared:
            quartiles = Pen("50 % band", self.colour, width=0.9)
            lines += [(quartiles, lower), (quartiles, upper)]
        return [(pen, resistivity, self.depths) for pen, resistivity in lines]

    def prior_box(self) -> Line:
        prior = self.posterior.prior
        x, y = np.array(prior.resistivity)[[0, 1, 1, 0, 0]], np.array(prior.depth)[[0, 0, 1, 1, 0]]
        return PRIOR_PEN, x, y

    def soundings(self) -> list[tuple[Data, Responses]]:
        """Each data set, with the responses of some of the earths."""
        thin = Pen(f"Responses of {_RESPONSES} draws", self.colour, width=0.5)
        pairs = zip(self.posterior.data, self.responses, strict=True)
        return [(data, [(thin, response) for response in responses]) for data, responses in pairs]


def all_band_lines(grid: PosteriorGrid, exact: PosteriorGrid | None) -> list[Line]:
    """The chosen form's, over any of the exact form."""
    if exact is None:
        return grid.band_lines()
    return [*exact.band_lines(is_compared=True), *grid.band_lines(is_compared=True)]
