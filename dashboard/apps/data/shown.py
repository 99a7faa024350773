"""The sites on show, as one spell of the page's work sees them."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from dashboard.apps.page.messages import Caption
from dashboard.plots.along_line import Columns
from dashboard.reports.site_names import printed_names
from emcore import InputError, Project
from emcore.field.projection import Line, line_of
from emcore.field.site import Site


class Drawing(NamedTuple):
    """What a view's work gives: how to draw it, and its table or other file to download."""

    draw: Callable[[], Caption]
    file: Callable[[], str]


class Shown:
    """`on_line` names the sites of the line; None stands for all."""

    def __init__(self, project: Project, on_line: list[str] | None) -> None:
        self.project = project
        wanted = set(project.names if on_line is None else on_line)
        self.on_line = [name for name in project.names if name in wanted]
        self.labels = printed_names(project)

    @cached_property
    def line(self) -> Line:
        if not self.on_line:
            raise InputError("none of the line's sites is here: tick some under Map")
        return line_of([self.project.placed(name) for name in self.on_line])

    @cached_property
    def in_order(self) -> dict[str, Site]:
        """The line's sites by rising distance, with their edits."""
        return {self.on_line[i]: self.project.site(self.on_line[i]) for i in self.line.order}

    def columns(self, names: list[str]) -> Columns:
        """For some of `in_order`."""
        at = {name: i for i, name in enumerate(self.on_line)}
        distance = self.line.distance[[at[name] for name in names]]
        return Columns.at([self.labels[name] for name in names], distance)

    def distance(self, name: str) -> float:
        return float(self.line.distance[self.on_line.index(name)])
