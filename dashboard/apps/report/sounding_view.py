"""One sounding as the report will have it, with a box for the label of each layer."""

from functools import partial

import panel as pn

from dashboard.apps.parts.curve_panes import CurvePanes
from dashboard.models.report import LONGEST_LABEL, ReportChoice
from dashboard.plots.earth import EarthPlot
from dashboard.plots.style import BLUE, VERMILION, Pen
from dashboard.reports.numbers import number
from dashboard.reports.project import wording
from dashboard.reports.project.labels import labels_of
from dashboard.reports.project.soundings import Fitted, Subject
from dashboard.ui import text
from dashboard.ui.boxes import group, plot_cell, plot_column
from dashboard.ui.controls import WIDE, Binding, Problem
from emcore.inversion.layer_table import LayerRow, layer_rows
from emcore.wording import counted

_HEIGHT = 370
_SMOOTH = Pen("Smooth model", BLUE, width=1.5)
_HEADINGS = [
    ("Layer", "From the top down"),
    *((heading, "With its 95 % range in brackets") for heading in wording.COLUMNS.values()),
]


class SoundingView:
    def __init__(self, choice: ReportChoice) -> None:
        self._choice = choice
        self._name, self._count = "", 0  # of the sounding on show, and of its layers
        self._curves = CurvePanes("report")
        self._earth = EarthPlot("report", "Model")
        self._problem = Problem()
        self._labels: list[Binding] = []
        self._boxes = group(name="labels")
        self._table = text.pane(kind="table")
        self.columns = [
            plot_column(self._curves.box, height=_HEIGHT),
            plot_cell(self._earth, height=_HEIGHT),
            group(self._boxes, self._problem.pane, flex="1 1 215px", padding="0 0 0 8px"),
            group(self._table, flex="1 1 100%", overflow="auto"),
        ]

    def hide(self) -> None:
        for column in self.columns:
            column.visible = False

    def update(self, subject: Subject, fitted: Fitted) -> tuple[list[Pen], str]:
        """Gives the pens for the key, and any caution on the labels."""
        smooth, few = fitted.smooth, fitted.few
        pen = Pen(counted(len(few.ground), "layer"), VERMILION)
        pairs = zip(few.data, few.response, strict=True)
        self._curves.update([(data, [(pen, response)]) for data, response in pairs])
        self._earth.frame([smooth.ground, few.ground], afresh=subject.name != self._name)
        grounds = [(_SMOOTH, smooth.ground), (pen, few.ground)]
        self._earth.update(grounds, under_sea=bool(smooth.settings.sea_depth))
        self._earth.shade_below(smooth.depth_of_investigation)
        self._name, self._count = subject.name, len(few.ground)
        rows = layer_rows(few)
        cells = [_cells(*each) for each in enumerate(rows, 1)]
        self._table.object = text.table(_HEADINGS, cells, is_wide=True)
        self._show_labels(rows)
        for column in self.columns:
            column.visible = True
        return [pen, _SMOOTH], labels_of(self._choice, self._name, self._count)[1]

    def _show_labels(self, rows: list[LayerRow]) -> None:
        """The boxes stay, so that typing in one is not disturbed by what the last one changed."""
        for layer in range(len(self._labels), len(rows)):
            box = pn.widgets.TextInput(placeholder="Your label", max_length=LONGEST_LABEL, **WIDE)
            read, write = partial(self._read, layer), partial(self._write, layer)
            self._labels.append(Binding(box, read, write, self._problem))
        for layer, row in enumerate(rows):
            self._labels[layer].refresh(label=_about(layer + 1, row))
        if len(self._boxes.objects) != len(rows):
            self._boxes.objects = [binding.widget for binding in self._labels[: len(rows)]]

    def _read(self, layer: int) -> str:
        return labels_of(self._choice, self._name, self._count)[0][layer]

    def _write(self, layer: int, words: str) -> None:
        self._choice.set_label(self._name, layer, words, self._count)


def _cells(layer: int, row: LayerRow) -> list[str]:
    return [str(layer), *(f"{n} ({span})" if span else n for n, span in wording.cells(row))]


def _about(layer: int, row: LayerRow) -> str:
    top, bottom = number(row.top.value), number(row.bottom.value)
    depths = f"{top} to {bottom} m" if bottom else f"below {top} m"
    return f"Layer {layer}: {depths}, {number(row.resistivity.value)} Ω·m"
