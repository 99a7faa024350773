"""What the Data page shows: the project's sites, or else a synthetic line to practise on."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import param

from dashboard.models.base import ANY_PERIOD, choice, period_setting
from dashboard.models.line import LineChoice
from dashboard.models.project_part import ProjectPart
from emcore import InputError, Location, Project, datasets
from emcore.field.edits import Edits
from emcore.field.site import Site
from emcore.field.utm_grid import completed, with_both_kinds

_ON_A_MAP = {"latitude", "longitude", "x", "y"}


class Overview(ProjectPart):
    view = choice(
        {"sites": "Map", "curves": "Pseudosection", "tensors": "Tensors", "strike": "Strike"}
    )
    source = choice({"files": "My files", "example": "A synthetic line of MT sites"}, label="Data")
    coordinates = choice(
        {
            "auto": "As most sites have them",
            "degrees": "Latitude and longitude",
            "metres": "x east and y north",
            "distance": "Distance along the line",
        },
        label="Positions in the table",
    )
    trace = param.String("", label="Show")
    drag = choice({"mask": "Masks", "unmask": "Unmasks"}, label="Dragging a box")
    period = period_setting(
        1.0, "Period on the map (s)", "Or click an ellipse. Each site shows its nearest period."
    )
    colour = choice(
        {"skew": "Skew β", "phase_min": "Least phase", "phase_max": "Greatest phase"},
        label="Colour of the ellipses",
    )
    arrows = choice(
        {
            "parkinson": "Parkinson: towards conductors",
            "wiese": "Wiese: away from conductors",
            "none": "None",
        },
        label="Induction arrows",
    )
    shortest = period_setting(
        ANY_PERIOD[0], "Shortest period (s)", "Of the data that give the strike."
    )
    longest = period_setting(
        ANY_PERIOD[1], "Longest period (s)", "Of the data that give the strike."
    )
    floor_percent = param.Number(
        0.0,
        bounds=(0, 100),
        softbounds=(0, 20),
        step=0.5,
        label="Error floor (%)",
        doc="The least error, as a share of each period's largest element.",
    )
    true_strike = param.Number(
        30.0,
        bounds=(-90, 90),
        softbounds=(-90, 90),
        step=5,
        label="True strike (° east of north)",
        doc="Of the conductor under the synthetic line.",
    )
    distortion = param.Number(
        0.0,
        bounds=(0, 40),
        softbounds=(0, 40),
        step=5,
        label="Distortion (°)",
        doc="Each site gets a twist, a shear and an anisotropy of up to this, at random.",
    )
    noise_percent = param.Number(
        2.0,
        bounds=(0.01, 100),
        softbounds=(0.5, 20),
        step=0.5,
        label="Noise (%)",
        doc="Of the impedance. The tipper gets as many hundredths.",
    )
    # These two are to the example what the project's edits and the line are to the user's sites.
    example_edits = param.Dict({})
    chosen = param.List([], item_type=str)

    line: LineChoice

    def _check(self) -> None:
        if self.shortest > self.longest:
            raise InputError("the shortest period must not be longer than the longest")
        for own in self.example_edits.values():
            Edits.from_plain(own)

    def chosen_names(self) -> list[str]:
        return []

    def take_up(self, new: list[str]) -> None:
        self.change(source="files")

    def let_go(self) -> None:
        """With no sites left, the example shows by itself."""

    @property
    def shows_example(self) -> bool:
        return self.source == "example" or not self.project.current().names

    def shown(self) -> Callable[[], Project]:
        """The example takes a 2-D solve, which is left for the caller's thread."""
        if self.shows_example:
            settings = self.true_strike, self.noise_percent / 100, self.distortion
            return partial(_example, settings, self.example_edits)
        project = self.project.current()
        return lambda: project

    def line_names(self) -> list[str] | None:
        """None stands for all the sites of the example."""
        return (self.chosen or None) if self.shows_example else self.line.names()

    def choose(self, names: list[str]) -> None:
        """These make the line."""
        if not names:
            raise InputError("keep at least one site")
        if self.shows_example:
            self.change(chosen=names)
        else:
            self.line.choose(names)

    def edit(self, change: Callable[[Project], Project]) -> None:
        """Keep the edits of the project that `change` makes from the one on show."""
        changed = change(self.shown()())
        if self.shows_example:
            self.change(example_edits={name: own.to_plain() for name, own in changed.edits.items()})
        else:
            self.project.take_edits(changed)

    def place(self, name: str, typed: dict[str, Any]) -> None:
        """Some fields of a site's `Location`. With None, the file's own value holds again."""

        def placed(project: Project) -> Project:
            own = project.edits_of(name).position or Location()
            emptied = {key for key, value in typed.items() if value is None}
            if emptied & _ON_A_MAP:  # its two kinds of coordinates are one point
                emptied |= _ON_A_MAP
            example = with_both_kinds(project.placed(each).location for each in project.names)
            given = completed(Location(**typed).checked(), example)
            position = given.over(own._replace(**dict.fromkeys(emptied)))
            return project.with_edits(name, position=position if position.known() else None)

        self.edit(placed)


def _example(settings: tuple[float, float, float], edits: dict[str, Any]) -> Project:
    return Project(_example_files(*settings), {n: Edits.from_plain(e) for n, e in edits.items()})


@lru_cache(maxsize=8)
def _example_files(strike: float, noise: float, distortion: float) -> dict[str, list[Site]]:
    return {site.station: [site] for site in datasets.mt_line(strike, noise, distortion)}
