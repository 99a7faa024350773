"""Still figures, HTML reports and result files."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.reports.figure_settings import FigureSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["FigureSettings", "figure", "save_figure"]


def figure(result: Any, **settings: Any) -> "Figure":
    """A Matplotlib figure of any inversion's result. The keywords are `FigureSettings`."""
    from dashboard.reports.figures.results import result_figure  # Matplotlib is slow to import

    return result_figure(result, FigureSettings(**settings))


def save_figure(result: Any, path: str | Path, **settings: Any) -> None:
    """Write that figure as PNG, SVG or PDF, as the `path` ends."""
    from dashboard.reports.figures.canvas import picture

    path = Path(path)
    path.write_bytes(picture(figure(result, **settings), path.suffix.lower().removeprefix(".")))
