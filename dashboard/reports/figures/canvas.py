"""The frame that every still figure is drawn in, and its files."""

import io
import threading
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from dashboard.plots import style
from dashboard.plots.style import GREY, INK, Pen
from dashboard.reports.figure_settings import PICTURES, FigureSettings
from dashboard.reports.figures.lettering import AS_TYPED, SIZE, SMALL, shortened, width_of
from dashboard.reports.figures.ticks import set_ticks
from emcore.checks import Array, check_choice

_CM_AN_INCH = 2.54
_POINTS_A_PIXEL = 0.6
_TALLEST = 50  # cm
_LETTERS_A_CM = 5
# Words stay words that can be edited, in a kind of font that journals take.
_SAVING: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "emscope"}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_saving = threading.Lock()  # those settings are global, and visitors draw in threads


class _RepeatableLayout(ConstrainedLayoutEngine):
    """The solver's last digits vary from run to run, and an SVG names its parts after them."""

    def execute(self, figure: Figure) -> None:
        super().execute(figure)
        for panel in figure.axes:
            is_laid_out = panel.get_in_layout()
            left, bottom, width, height = (
                round(each, 7) for each in panel.get_position(original=True).bounds
            )
            panel.set_position((left, bottom, width, height))
            panel.set_in_layout(is_laid_out)  # which setting its position has undone


def new_figure(settings: FigureSettings, usual_height: float) -> Figure:
    height = settings.height or min(usual_height, _TALLEST)
    size = settings.width / _CM_AN_INCH, height / _CM_AN_INCH
    return Figure(figsize=size, dpi=settings.dpi, layout=_RepeatableLayout())


def new_panel(figure: Figure, place: Any) -> Any:
    panel = figure.add_subplot(place, axisbelow=True)
    panel.grid(color=style.GRID, linewidth=0.6)
    panel.spines[:].set(color=GREY, linewidth=0.6)
    panel.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=SIZE, width=0.6, pad=2)
    return panel


def label_axes(panel: Any, x: str, y: str) -> None:
    """Last of all, when the scales are set."""
    for axis, words in (panel.xaxis, x), (panel.yaxis, y):
        axis.set_label_text(words, fontsize=SIZE, **AS_TYPED)
        set_ticks(axis)


def set_title(panel: Any, title: str) -> None:
    """Cut short if it is longer than the panel's share of the figure."""
    room = panel.get_position().width * panel.figure.get_figwidth() * _CM_AN_INCH
    words = shortened(title, int(_LETTERS_A_CM * room))
    panel.set_title(words, loc="left", fontweight="bold", fontsize=SIZE, pad=4, **AS_TYPED)


def add_legend(figure: Figure) -> None:
    """One for all the panels, and under them, where it hides nothing."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if not entries:
        return
    widest = max(width_of(label, SMALL) for label in entries) + 4 * SMALL
    legend = figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=max(1, int(72 * figure.get_figwidth() / widest)),
        fontsize=SMALL,
        frameon=False,
        handlelength=1.6,
        columnspacing=1.4,
        borderaxespad=0,
    )
    for words in legend.get_texts():
        words.set(**AS_TYPED)


def add_colour_bar(colours: Any, panels: list[Any], label: str, shown: Array) -> None:
    """It is pointed at an end beyond which there are values."""
    is_under, is_over = (shown < colours.norm.vmin).any(), (shown > colours.norm.vmax).any()
    extend = "neither"
    if is_under and is_over:
        extend = "both"
    elif is_under or is_over:
        extend = "min" if is_under else "max"
    bar = panels[0].figure.colorbar(colours, ax=panels, aspect=30, pad=0.015, extend=extend)
    label_colour_bar(bar, label)
    set_ticks(bar.ax.yaxis)


def label_colour_bar(bar: Any, label: str) -> None:
    bar.set_label(label, fontsize=SIZE, color=INK)
    bar.outline.set(edgecolor=GREY, linewidth=0.6)
    bar.ax.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=SIZE, width=0.6)


def stroke(pen: Pen) -> dict[str, Any]:
    return {"color": pen.colour, "linestyle": pen.dash, "linewidth": _POINTS_A_PIXEL * pen.width}


def picture(figure: Figure, kind: str) -> bytes:
    """The file's content. The same figure always gives the same."""
    check_choice(kind, "the kind of picture", PICTURES)
    content = io.BytesIO()
    with _saving, matplotlib.rc_context(_SAVING), warnings.catch_warnings():
        if kind == "svg":  # its viewer has other fonts to fall back on
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(content, format=kind, dpi=figure.dpi, metadata=_UNDATED.get(kind))
    return content.getvalue()
