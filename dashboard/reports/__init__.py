"""Still figures, HTML reports and result files."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.reports.figure_settings import FigureSettings
from emcore.checks import check_choice
from emcore.steps import finish

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from dashboard.models import Scenario

__all__ = ["FigureSettings", "figure", "save_figure", "save_report", "save_section"]


def figure(result: Any, **settings: Any) -> "Figure":
    """A Matplotlib figure of any inversion's result. The keywords are `FigureSettings`."""
    from dashboard.reports.figures.results import result_figure  # Matplotlib is slow to import

    return result_figure(result, FigureSettings(**settings))


def save_figure(result: Any, path: str | Path, **settings: Any) -> None:
    """Write that figure as PNG, SVG or PDF, as the `path` ends."""
    from dashboard.reports.figures.canvas import picture

    path = Path(path)
    path.write_bytes(picture(figure(result, **settings), path.suffix.lower().removeprefix(".")))


def save_section(result: Any, path: str | Path) -> None:
    """Write the section of `invert_line` or of a 2-D inversion, as a .csv or a .nc (NetCDF)."""
    from dashboard.reports.sections import section_file

    suffix = Path(path).suffix.lower()
    check_choice(suffix, "the end of a section's name", (".csv", ".nc"))
    Path(path).write_bytes(section_file(result, suffix))


def save_report(scenario: "Scenario", path: str | Path, *, scheduler: object = None) -> list[str]:
    """Write the HTML report of the scenario's project. Gives what is missing from it, and why.

    With a `scheduler`, which is a Dask address or Client, that cluster does the soundings.
    """
    from dashboard.reports.project.contents import contents_steps
    from dashboard.reports.project.document import document

    contents = finish(contents_steps(scenario, scheduler=scheduler))
    Path(path).write_bytes(document(contents).encode())
    return [f"{name}: {cause}" for name, cause in contents.failures]
