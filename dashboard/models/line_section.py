"""The Section page: layered models of a line of soundings."""

import base64
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import param

from dashboard.models.base import (
    choice,
    error_floor,
    target_misfit,
)
from dashboard.models.project_part import ProjectPart
from emcore import DCSite, InputError, LayeredEarth, LineResult
from emcore.datasets.valley import buried_valley
from emcore.field.site import Site
from emcore.inversion.line import settings as limits
from emcore.inversion.line.layout import LineLayout
from emcore.inversion.line.run import Progress
from emcore.io.boreholes.reader import MAX_LOG_BYTES, LogTable, parse_boreholes
from emcore.io.text import plain

if TYPE_CHECKING:
    from dashboard.models.scenario import Scenario

TABLES = ("logs", "known")
_BAD_SITE = 5
_SPOILED: dict[str, Any] = {"none": 1.0, "level": 2.5, "jagged": [0.6, 1.6, 1.0] * 6}


class LineSection(ProjectPart):
    """Its sites are those of the scenario's line.

    `logs` and `known` each hold a table as it came: its name, and its content in base 64.
    """

    source = choice({"example": "Synthetic VES over a valley", "files": "My files"}, label="Data")
    tied = param.Boolean(True, label="Tie each site to its neighbours")
    lateral = param.Number(
        limits.DEFAULT_LATERAL,
        bounds=(1e-3, limits.MOST_LATERAL),
        softbounds=(0.03, 100),
        label="Lateral weight",
        doc="How much a change from site to site costs, against the same change from layer to "
        "layer. Sites twice as far apart as is usual on the line are tied half as strongly.",
    )
    tie = choice(
        {"depth": "Depth: layers follow the surface", "elevation": "Elevation: layers lie level"},
        label="Tie by",
    )
    model = choice(
        {"smooth": "Smooth", "blocky": "Blocky", "layers": "A few layers"}, label="Kind of model"
    )
    few_layers = param.Integer(
        limits.USUAL_FEW_LAYERS,
        bounds=(2, limits.MOST_FEW_LAYERS),
        softbounds=(2, limits.MOST_FEW_LAYERS),
        label="Layers",
        doc="The same number under every site, counting the half-space and any known layers.",
    )
    own_layers = param.Boolean(False, label="Choose the number of layers myself")
    layers = param.Integer(
        30,
        bounds=(2, limits.MOST_LAYERS),
        softbounds=(10, limits.MOST_LAYERS),
        label="Layers",
        doc="Of a smooth or blocky model. More make a finer staircase, not more structure.",
    )
    target = target_misfit(
        "For the line as a whole, so some sites fit better and some worse.",
    )
    untie_odd = param.Boolean(True, label="Leave odd or bad soundings untied")
    robust = param.Boolean(False, label="Give outliers less weight")
    shifts = param.Boolean(False, label="Solve for MN shifts")
    own_floor = param.Boolean(False, label="Set the error floor myself")
    floor_percent = error_floor(
        5.0,
        "The least error of every sounding. Unless you set it, each has its own.",
    )
    component = choice(
        {"auto": "Determinant, or the only mode", "xy": "xy", "yx": "yx", "average": "Average"},
        label="Impedance of MT sites",
    )
    logs = param.Dict({})
    known = param.Dict({})
    hold_logs = param.Boolean(False, label="Hold the logs fixed at the nearest sites")
    own_known_resistivity = param.Boolean(False, label="Give the known layer a resistivity")
    known_resistivity = param.Number(
        25.0,
        bounds=(1e-3, 1e6),
        softbounds=(0.1, 1e4),
        label="Known resistivity (Ω·m)",
        doc="For a table that gives each site one depth, such as that of a lake. Without it, only "
        "the depth is held.",
    )
    spoiled = choice(
        {"none": "Nothing", "level": "Its level is 2.5 times too high", "jagged": "It is jagged"},
        label=f"What is wrong with S{_BAD_SITE}",
    )
    noise_percent = param.Number(
        5.0,
        bounds=(0.5, 30),
        softbounds=(1, 20),
        step=0.5,
        label="Noise (%)",
        doc="The standard error of each synthetic apparent resistivity.",
    )
    site = param.String("", label="Site")
    axis = choice({"linear": "Linear", "log": "Log"}, label="Depth axis")
    own_depth = param.Boolean(False, label="Set the depth shown myself")
    depth = param.Number(
        100.0,
        bounds=(0.1, 1e7),
        softbounds=(1, 1e6),
        label="Depth shown (m)",
        doc="Otherwise it is a little below what most sites see.",
    )

    def join(self, scenario: "Scenario") -> None:
        self.attach(scenario.project)
        self._line, self._form = scenario.line, scenario.form
        scenario.project.keep_logs = partial(self.keep_table, "logs")

    def _check(self) -> None:
        for table in self.logs, self.known:
            is_text = all(isinstance(value, str) for value in table.values())
            if table and not (table.keys() == {"name", "content"} and is_text):
                raise InputError("a table of logs must have a name and a content")
            if len(table.get("content", "")) > 1.4 * MAX_LOG_BYTES:
                raise InputError(f"a table of logs can be at most {MAX_LOG_BYTES // 2**20} MB")

    def chosen_names(self) -> list[str]:
        return []  # the line's files belong to the pages that chose them

    def take_up(self, new: list[str]) -> None:
        """The page turns to the project once it has two sites."""
        if len(self.project.current().names) > 1:
            self.change(source="files")

    def let_go(self) -> None:
        if not self.project.current().names:
            self.change(source="example", logs={}, known={}, hold_logs=False)

    def _go_to_example(self) -> None:
        self.change(source="example")

    def keep_table(self, which: str, name: str, content: bytes) -> None:
        """`which` is one of `TABLES`. A table that cannot be read is refused."""
        parse_boreholes(content, name)
        self.change(**{which: {"name": plain(name), "content": base64.b64encode(content).decode()}})

    def table(self, which: str) -> LogTable | None:
        if not (kept := getattr(self, which)):
            return None
        if not kept["content"]:
            raise InputError(
                f"a link does not carry files: give {kept['name']} again, or remove it"
            )
        return _read(kept["name"], kept["content"])

    def linked_state(self) -> dict[str, Any]:
        """Without the content of its tables."""
        emptied = {name: own | {"content": ""} for name in TABLES if (own := getattr(self, name))}
        return self.own_state() | emptied

    def keywords(self) -> dict[str, Any]:
        """For `emcore.invert_line`."""
        layers = self.layers if self.own_layers else None
        names = ("tie", "model", "target", "untie_odd", "robust", "shifts")
        return {name: getattr(self, name) for name in names} | {
            "lateral": self.lateral if self.tied else 0.0,
            "layers": self.few_layers if self.model == "layers" else layers,
            "form": self._form.measure(self._form.kind),
        }

    def choices(self) -> dict[str, Any]:
        """For `Site.sounding`."""
        return {
            "floor": self.floor_percent / 100 if self.own_floor else None,
            "component": None if self.component == "auto" else self.component,
        }

    def resistivity_of_known(self) -> float | None:
        return self.known_resistivity if self.own_known_resistivity else None

    def line_sites(self) -> list[Site]:
        if self.source == "example":
            return _example_sites(self.noise_percent / 100, self.spoiled)
        if not self._line.names():
            raise InputError("drop in the files of a line of VES, TEM or MT soundings")
        return self._line.sites()

    def layout(self) -> LineLayout:
        """The soundings along their line, with the logs and the known layers."""
        return self.later_layout()()

    def later_layout(self) -> Callable[[], LineLayout]:
        """`layout` of the present settings, as slow work for another thread."""
        sites = self.line_sites()
        hold_logs, resistivity = self.hold_logs, self.resistivity_of_known()
        logs: LogTable | None
        if self.source == "example":
            logs, known, choices = self.example_logs(), None, {}
        else:
            logs, known, choices = self.table("logs"), self.table("known"), self.choices()
        return lambda: LineLayout.of(sites, **choices).with_tables(
            logs, known, hold_logs, resistivity
        )

    def steps(self) -> Generator[Progress, None, LineResult]:
        """The section that these settings ask for."""
        return self.layout().steps(**self.keywords())

    def example_logs(self) -> LogTable:
        return LogTable("", buried_valley(sites=2).boreholes, [])

    def true_earths(self) -> dict[str, LayeredEarth]:
        """By site; only the example has any."""
        if self.source != "example":
            return {}
        line = buried_valley()
        return {data.name: earth for data, earth in zip(line.soundings, line.earths, strict=True)}


@lru_cache(maxsize=8)
def _read(name: str, encoded: str) -> LogTable:
    try:
        return parse_boreholes(base64.b64decode(encoded, validate=True), name)
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} is damaged") from None


def _example_sites(noise: float, spoiled: str) -> list[Site]:
    line, sites = buried_valley(noise=noise), list[Site]()
    placed = zip(line.soundings, line.distances, line.elevations, strict=True)
    for number, (data, distance, elevation) in enumerate(placed, 1):
        data = data.scaled(_SPOILED[spoiled]) if number == _BAD_SITE else data
        ab2 = data.survey.axis
        site = DCSite(station=data.name, ab2=ab2, mn2=0 * ab2, rho_a=data.values, error=data.error)
        sites.append(replace(site, distance=float(distance), elevation=elevation))
    return sites
