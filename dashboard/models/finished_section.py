"""A finished 2-D inversion, kept with the scenario because it takes minutes to find again."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import param

import emcore
from dashboard.models.base import Last, Model
from dashboard.models.migration import ALL_THE_DATA, FORMER_PROFILE
from dashboard.models.stored_run import check_summary, is_too_large
from emcore import BlockSection, Data, InputError, InversionResult, MT2DSurvey, Surface
from emcore.checks import Array
from emcore.inversion.section_summary import surface_from
from emcore.inversion.visibility import rms_by_site
from emcore.io.limits import MAX_VALUES


class Step(NamedTuple):
    """What is kept of each iteration."""

    number: int
    rms: float
    target: float


class FinishedSection:
    """A stored run as the Profile page and its downloads need it, with no new solve.

    `summary` is the result's JSON, and `asked` the settings that led to it. `seen` is None for
    a run from a release that did not find it.
    """

    def __init__(
        self, summary: dict[str, Any], steps: list[list[float]], asked: dict[str, Any]
    ) -> None:
        self.summary = summary
        self.asked = {part: dict(asked[part]) for part in ("profile", "shared", "sites")}
        if asked["profile"]["source"] == "files":
            self.asked["profile"] = FORMER_PROFILE | ALL_THE_DATA | self.asked["profile"]
        self.steps = tuple(Step(int(n), float(rms), float(target)) for n, rms, target in steps)
        self.rms = float(summary["rms"])
        self.message, self.form = str(summary["message"]), str(summary["form"])
        self.converged = bool(summary["converged"])
        self.notes = tuple(map(str, summary["notes"]))
        self.cautions = tuple(map(str, summary.get("cautions", ())))
        self.is_synthetic = asked["profile"]["source"] != "files"
        self.earth = BlockSection(
            summary["y_edges_m"],
            summary["depth_edges_m"],
            summary["resistivity_ohm_m"],
            self._surface(),
        )
        self.seen: Array | None = None
        if "seen" in summary:
            self.seen = np.array(summary["seen"], dtype=bool).reshape(self.earth.shape)
        (self._columns,) = summary["response"]
        self.response = (self._values("predicted_"),)
        values = self._values("")
        error = np.radians(self._column("phase_error_deg")) * np.abs(values)
        is_masked = self._column("status", str) == "masked"
        name = str(summary["data"][0]["name"])
        self.data = (Data(self.survey, values, error, mask=is_masked, name=name),)
        self.site_rms = self._site_rms()

    def shares_sites_with(self, asked: dict[str, Any]) -> bool:
        if self.is_synthetic:
            return asked["profile"]["source"] != "files"
        return bool(self.asked["sites"].keys() & asked["sites"].keys())

    def answers(self, asked: dict[str, Any]) -> bool:
        """A setting that came with a later release than this run's is taken as unchanged."""
        parts = ("profile", "shared")
        is_alike = all(self.asked[part].items() <= asked[part].items() for part in parts)
        return is_alike and self.asked["sites"] == asked["sites"]

    @cached_property
    def survey(self) -> MT2DSurvey:
        """The columns run through the sites first, then the periods, then the components."""
        components = list(dict.fromkeys(self._columns["component"]))
        period = np.unique(self._columns["period_s"])
        count = len(self._columns["y_m"]) // (len(components) * period.size)
        stations = [str(name) for name in self._columns["station"][:count]]
        return MT2DSurvey(period, self._columns["y_m"][:count], components, stations=stations)

    def _surface(self) -> Surface | None:
        if "surface" in self.summary:
            return surface_from(self.summary["surface"])
        return emcore.datasets.figure_8().surface if self.is_synthetic else None

    def _site_rms(self) -> Array:
        if "sites" not in self.summary:
            return rms_by_site(emcore.Misfit(self.data[0]), self.response[0])
        rms = [site["rms"] for site in self.summary["sites"]]
        return np.array(rms, dtype=float).reshape(self.survey.y.shape)

    def _column(self, name: str, kind: type = float) -> Array:
        return np.array(self._columns[name], dtype=kind).reshape(self.survey.shape)

    def _values(self, prefix: str) -> Array:
        name = "amplitude" if "tipper" in self.survey.components else "rho_a_ohm_m"
        survey = self.survey
        magnitude = self._column(prefix + name) / survey.magnitude(np.ones(survey.shape))
        turn = np.exp(1j * np.radians(self._column(f"{prefix}phase_deg")))
        return magnitude ** (1 / survey.magnitude_power) * turn


class SavedSection(Model):
    run = param.Dict({}, doc="The arguments of `FinishedSection`; empty until a run has ended.")

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._finished: Last[FinishedSection] = Last()

    def keep(self, result: InversionResult, asked: dict[str, Any]) -> None:
        steps = [[i.number, i.rms, i.target] for i in result.history]
        self.change(run={"summary": emcore.result_summary(result), "steps": steps, "asked": asked})

    def finished(self) -> FinishedSection | None:
        if not self.run:
            return None
        return self._finished.get(self.run, lambda: FinishedSection(**self.run))

    def _check(self) -> None:
        try:
            problem = self._problem() if self.run else ""
        except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError):
            problem = "is damaged"
        if problem:
            raise InputError(f"the stored section {problem}")

    def _problem(self) -> str:
        if is_too_large(self.run["summary"]):
            return f"is over the limit of {MAX_VALUES:,} blocks or data"
        check_summary(self.run["summary"])
        with np.errstate(over="raise"):
            finished = self.finished()
        return "" if finished and finished.steps else "is damaged"
