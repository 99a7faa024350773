"""The distortion that an appraisal finds, how sure it is, and the corrected curves."""

from collections.abc import Sequence

import numpy as np

from dashboard.apps.distortion.curves import Curves
from dashboard.apps.distortion.view import (
    APPRAISAL_PEN,
    GROOM_BAILEY_NOTE,
    GROOM_BAILEY_PEN,
    row_of,
)
from dashboard.apps.page.messages import Caption
from dashboard.plots.base import Axis
from dashboard.plots.style import GREY, INK, Line, Pen
from dashboard.plots.values import ValuePlot
from dashboard.ui import text
from dashboard.ui.boxes import group, plot_column
from emcore.checks import Array
from emcore.tensor import Appraisal, GroomBailey
from emcore.tensor.decomposition import wrap
from emcore.tensor.distortion import ANGLES, PERIODS

_OBSERVED = Pen("Observed", GREY, "dashed", 1.3)
_TRUE = Pen("True", INK, "dotted", 1)
_HEADINGS = [
    ("Angle (°)", ""),
    ("True", "As set by the sliders"),
    ("Appraisal", "The median, ± the median absolute deviation"),
    ("Groom-Bailey", "Groom-Bailey's twist and shear, seen on the site's axes"),
]


class AppraisalView:
    def __init__(self) -> None:
        self._histograms = [_plot(name, "histogram", "the estimates", "Samples") for name in ANGLES]
        self._slices = [_plot(name, "slice", "the objective", "Objective") for name in ANGLES]
        self._curves = Curves("appraisal")
        self._table = text.pane(kind="table", margin=(8, 12))
        table_column = plot_column(self._table, height=0, min_width="290px")
        self.box = group(
            row_of(self._histograms, height=160),
            row_of(self._slices, height=160),
            row_of(self._curves.plots, table_column, height=200),
        )

    def update(self, appraisal: Appraisal, fit: GroomBailey, applied: Sequence[float]) -> Caption:
        """`applied` are the true angles, or NaN."""
        groom_bailey = fit.angles_on(appraisal.site.rotation[0])[0]
        for i in range(len(ANGLES)):
            self._histograms[i].update([_histogram(appraisal, i)], mark=applied[i])
            along, objective = _slice(appraisal, i)
            height = np.array([objective.min(), objective.max()])
            upright = GROOM_BAILEY_PEN, np.full(2, groom_bailey[i]), height
            self._slices[i].update([(APPRAISAL_PEN, along, objective), upright], mark=applied[i])
        self._table.object = _table(appraisal, fit, groom_bailey, applied)
        pens = [APPRAISAL_PEN, GROOM_BAILEY_PEN]
        if not np.isnan(applied[0]):
            pens.append(_TRUE)
        pens += self._curves.update([(_OBSERVED, appraisal.site)], appraisal.corrected)
        return Caption(
            _finding(appraisal),
            [*pens, _OBSERVED],
            notes=[
                *(note for note in appraisal.notes if note not in appraisal.doubts),
                GROOM_BAILEY_NOTE,
            ],
            warnings=appraisal.doubts,
            remarks=["● Corrected, with its error"],
            tone="caution" if appraisal.doubts else "good",
        )


def _plot(angle: str, kind: str, title: str, y_label: str) -> ValuePlot:
    x, y = Axis("Angle (°)", step=0), Axis(y_label, step=0)
    plot = ValuePlot(f"distortion-{angle}-{kind}", f"{angle.capitalize()}: {title}", x, y)
    plot.figure.yaxis.ticker.desired_num_ticks = 3
    return plot


def _histogram(appraisal: Appraisal, i: int) -> Line:
    median, spread = appraisal.distortion[ANGLES[i]]
    samples = median + wrap(appraisal.angles[:, i] - median, PERIODS[i])
    reach = max(6 * spread, 0.05)
    counts, edges = np.histogram(samples, bins=25, range=(median - reach, median + reach))
    return APPRAISAL_PEN, np.repeat(edges, 2), np.r_[0, np.repeat(counts, 2), 0]


def _slice(appraisal: Appraisal, i: int) -> tuple[Array, Array]:
    """One angle's values, and the objective there with the other two at their best."""
    best = [estimate.median for estimate in appraisal.distortion.values()]
    along = np.sort(np.r_[np.linspace(-0.49, 0.49, 301) * PERIODS[i], best[i]])
    angles = np.tile(best, (along.size, 1))
    angles[:, i] = along
    return along, appraisal.objective_at(angles)


def _table(
    appraisal: Appraisal, fit: GroomBailey, groom_bailey: Array, applied: Sequence[float]
) -> str:
    rows = []
    for i, (name, found) in enumerate(appraisal.distortion.items()):
        true = "?" if np.isnan(applied[i]) else f"{applied[i]:g}"
        estimate = f"{found.median:z.1f} ± {found.spread:.2f}"
        rows.append([name.capitalize(), true, estimate, f"{groom_bailey[i]:z.1f}"])
    rows.append(["2-D strike", "", "", f"{fit.strike:z.1f}"])
    rows.append(["2-D misfit (rms)", "", "", f"{fit.rms:.2f}"])
    return text.table(_HEADINGS, rows)


def _finding(appraisal: Appraisal) -> str:
    finding = ", ".join(
        f"{name} {found.median:z.1f} ± {found.spread:.2f}°"
        for name, found in appraisal.distortion.items()
    )
    if appraisal.doubts:
        finding += ". This is doubtful"
    return finding
