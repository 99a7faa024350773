"""Whether the residuals of each part look Gaussian, and up to how much noise."""

import numpy as np

from dashboard.apps.errors.gaussianity import NOISE_LEVELS, VALID_LEVEL, Experiment, Gaussianity
from dashboard.apps.errors.pens import PENS, REAL_DATUM
from dashboard.apps.page.messages import Caption
from dashboard.plots.statistics import GAUSSIAN, CloudPlot, HistogramPlot, KSPlot, QuantilePlot
from dashboard.plots.style import short_name
from dashboard.ui import text
from dashboard.ui.boxes import group, plot_cell, plot_column, plot_pane, plot_row
from emcore.analysis.error_statistics import noisy_copies, unit_noise
from emcore.analysis.gaussianity import treated
from emcore.wording import with_and

_TESTS = {
    "raw": "Raw residuals test bias, spread and shape together: all that least squares assumes.",
    "centred": "Centred residuals have their mean removed, so they test spread and shape but not "
    "bias. Figure 10 of Wheelock et al. (2015) reappears only this way, at the uncorrected level.",
    "standardised": "Standardised residuals have mean 0 and variance 1, so they test only shape.",
}
_LENIENT = (
    "Fitting the mean or variance shrinks the statistic, so the uncorrected level of the usual "
    "KS table passes too much. The other levels are corrected for this by simulation."
)
_FLOOR = "An error floor makes each error depend on its own noise, which bends even the real part."
_NO_NOISE = "With no noise there are no residuals to test: add some noise"


class GaussianityView:
    def __init__(self) -> None:
        self._cloud = CloudPlot("errors")
        self._histogram = HistogramPlot("errors")
        self._quantiles = QuantilePlot("errors")
        self._ks = KSPlot("errors")
        self._verdicts = text.pane(kind="table", margin=(8, 12))
        cloud = plot_pane(self._cloud)
        cloud.fix_height(230)  # its frame has a fixed size, which keeps a circle round
        small = cloud, plot_pane(self._histogram), plot_pane(self._quantiles)
        self.box = group(
            plot_row(*(plot_column(pane, height=250, min_width="300px") for pane in small)),
            plot_row(
                plot_cell(self._ks, weight=2, height=285),
                plot_column(self._verdicts, height=0, min_width="310px"),
            ),
        )

    def update(self, found: Gaussianity) -> Caption:
        experiment = found.experiment
        draws = unit_noise(experiment.count, experiment.seed)
        truth, cloud = noisy_copies(found.noise, draws, experiment.datum)
        self._cloud.update(complex(truth), cloud, PENS["amplitude"], PENS["phase"])
        samples = [
            (PENS[part], treated(values, experiment.treatment))
            for part, values in found.residuals.items()
        ]
        self._histogram.update(samples)
        self._quantiles.update(samples)
        self._draw_statistics(found)
        self._verdicts.object = _verdict_table(found)
        return Caption(
            _finding(found) + _this_draw(found) if found.residuals else _NO_NOISE,
            tone="good" if found.residuals else "caution",
            pens=[*(PENS[part] for part in found.statistics), GAUSSIAN],
            remarks=["◯ Where a part starts to fail"],
            notes=_notes(experiment),
        )

    def _draw_statistics(self, found: Gaussianity) -> None:
        points = [(PENS[part], values) for part, values in found.statistics.items()]
        lines = []
        for level, trends in found.trends.items():
            for part, trend in trends.items():
                if level == VALID_LEVEL or np.isfinite(trend.crossing):
                    lines.append((PENS[part], trend))
        self._ks.update(NOISE_LEVELS, points, found.levels, lines, found.noise)


def _notes(experiment: Experiment) -> list[str]:
    notes = [_TESTS[experiment.treatment]]
    if experiment.datum == "real":
        notes.append(REAL_DATUM)
    if experiment.errors_from == "floor":
        notes.append(_FLOOR)
    if experiment.treatment != "raw":
        notes.append(_LENIENT)
    return notes


def _percent(crossing: float) -> str:
    if np.isfinite(crossing):
        return f"{100 * crossing:.0f} %"
    return f"> {100 * NOISE_LEVELS[-1]:.0f} %"


def _finding(found: Gaussianity) -> str:
    count = found.experiment.count
    trends = found.trends[VALID_LEVEL]
    failing: dict[str, list[str]] = {}  # by the noise at which they fail
    for part, trend in trends.items():
        if np.isfinite(trend.crossing):
            failing.setdefault(_percent(trend.crossing), []).append(short_name(part))
    top = _percent(NOISE_LEVELS[-1])
    if not failing:
        return f"{count} residuals of each of these parts usually look Gaussian up to {top} noise"
    limits = [f"at {noise} noise for {with_and(parts)}" for noise, parts in failing.items()]
    finding = f"{count} residuals usually stop looking Gaussian {'; '.join(limits)}"
    if sum(map(len, failing.values())) < len(trends):
        finding += f". The other parts pass up to {top}"
    return finding


def _this_draw(found: Gaussianity) -> str:
    """The finding is of the mean over many draws, and the one on show may go against it."""
    trends = found.trends[VALID_LEVEL]
    against: dict[str, list[str]] = {"fails": [], "passes": []}
    for part, test in found.tests.items():
        is_beyond = found.noise > trends[part].crossing
        is_known = is_beyond or found.noise <= NOISE_LEVELS[-1]
        if is_known and test.rejected != is_beyond:
            against["fails" if test.rejected else "passes"].append(short_name(part))
    said = [f"{verb} for {with_and(parts)}" for verb, parts in against.items() if parts]
    return f". By chance, this one draw {', and '.join(said)}" if said else ""


def _verdict_table(found: Gaussianity) -> str:
    headings = [
        ("Part", "The part of the data"),
        (
            f"This draw, at {100 * found.noise:g}\N{NO-BREAK SPACE}% noise",
            "The KS test of the residuals drawn above; ✗ fails at 95 %",
        ),
        (
            "Fails at",
            "The noise at which the mean KS statistic of many draws rises above its 95 % level",
        ),
    ]
    if len(found.trends) > 1:
        tip = "The same for the uncorrected level of the KS table, which Wheelock et al. (2015) use"
        headings.append(("Uncorrected test fails at", tip))
    rows = []
    for part in found.statistics:
        verdict = ""
        if test := found.tests.get(part):
            verdict = f"{text.p_value(test.p_value)} {'✗' if test.rejected else '✓'}"
        limits = [_percent(trends[part].crossing) for trends in found.trends.values()]
        rows.append([short_name(part), verdict, *limits])
    return text.table(headings, rows)
