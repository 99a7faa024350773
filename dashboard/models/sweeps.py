"""Sweeps of a scenario: one inversion for each point of a grid."""

import base64
import json
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np

import emcore
from dashboard.models import settings
from dashboard.models.migration import FORMER_PROFILE
from dashboard.models.profile import figure_8_data
from dashboard.models.scenario import Scenario
from dashboard.models.sweep_description import description
from emcore import InputError, InversionResult, LayeredEarth
from emcore.field.tem.settings import TEM_SETTINGS
from emcore.inversion.layered import on_layers
from emcore.sweep import Sweep

_SOURCES = ("synthetic", "data", "files", "profile")
_own = threading.local()  # a scenario costs more to make than a run does


def scenario_sweep(
    scenario: Scenario,
    vary: Mapping[str, Sequence[Any]],
    *,
    repeats: int = 1,
    source: str = "synthetic",
    files: Mapping[str, bytes] | None = None,
    journal: str | PathLike[str] | None = None,
    assume: Mapping[str, Any] | None = None,
) -> Sweep:
    """Inversions of the scenario as it now stands, with the settings in `vary` varied.

    source: "synthetic" data of the stack; the chosen "data"; each sounding in the "files", which
        by default are the scenario's; or the "profile".
    repeats: draws of the noise, which are the same for every cell.
    assume: import settings for the TEM sites, such as `ramp_us`. These may be varied too.

    Each run gives `iterations`, `converged`, `rms`, `roughness`, `distance` and `ks`.
    """
    if source not in _SOURCES:
        raise InputError(f"the source must be one of {', '.join(_SOURCES)}, not {source!r}")
    if not 1 <= repeats <= 100_000:
        raise InputError(f"the repeats must be from 1 to 100000, not {repeats}")
    source = "synthetic" if source == "data" and scenario.data.source == "synthetic" else source
    idle = _idle_parts(scenario, source)
    assume = dict(assume or {})
    if unknown := assume.keys() - TEM_SETTINGS:
        raise InputError(f"{min(unknown)!r} is not an import setting of TEM")
    reads_files = source == "files" or (source == "data" and scenario.data.source == "files")
    for name in (name for name in (*vary, *assume) if name in TEM_SETTINGS):
        if not reads_files or (
            source == "data" and not scenario.data.site_settings.sites_with(name)
        ):
            raise InputError(f"{name} is a setting of TEM files, and has no effect on these data")
    located = [
        ("site", name) if name in TEM_SETTINGS else settings.locate(scenario, name) for name in vary
    ]
    for name, (part, setting) in zip(vary, located, strict=True):
        if part in idle and not (source == "profile" and name in ("start", "floor")):
            raise InputError(f"{name} has no effect on these data")
        if located.count((part, setting)) > 1 and part != "stack":
            raise InputError(f"{name} is varied twice")
    if repeats > 1 and "noise" in idle:
        raise InputError("only synthetic data have noise to draw again: use one repeat")

    grid: dict[str, Any] = dict(vary)
    held = dict(files or _stored_files(scenario)) if source == "files" else {}
    if source == "files":
        grid = {"sounding": _soundings(held, scenario.project.options)} | grid

    def sweep_of(asked: Scenario) -> Sweep:
        runner = Runner(_state_for(asked, source), source == "profile", asked.noise.seed, assume)
        about = description(asked, source, held.values())
        if assume:
            about = json.dumps(json.loads(about) | {"assume": assume})
        return Sweep(runner, grid | {"repeat": range(repeats)}, journal=journal, about=about)

    try:
        return sweep_of(scenario)
    except InputError:
        if source != "profile" or not scenario.profile.has_usual_ground_and_smoothing():
            raise
    # The journal may be from a release with other defaults. Then the sweep ends as it began.
    former = scenario.copy()
    former.profile.change(**FORMER_PROFILE)
    return sweep_of(former)


def _stored_files(scenario: Scenario) -> dict[str, bytes]:
    project = scenario.project
    return {name: project.content(name) for name in scenario.sweep.files or project.files}


def _state_for(scenario: Scenario, source: str) -> str:
    """The scenario as text, with only the files that these runs read."""
    users = {"data": scenario.data, "profile": scenario.profile}
    needed = set()
    if source in users and users[source].source == "files":
        sites = scenario.data.chosen if source == "data" else scenario.profile.line()
        needed = {scenario.project.current().file_of(name) for name in sites}
    state = json.loads(scenario.to_json())
    files = state["project"]["files"]
    state["project"]["files"] = {name: files[name] for name in files if name in needed}
    del state["section"]
    if source != "data":
        state["data"]["source"] = "files" if source == "files" else "synthetic"
    return json.dumps(state)


def _idle_parts(scenario: Scenario, source: str) -> set[str]:
    """The parts of the scenario that have no effect on these data."""
    if source == "profile":
        idle = {"stack", "survey", "start", "data"}
        return idle | {"noise"} if scenario.profile.source == "files" else idle
    return {"profile"} if source == "synthetic" else {"profile", "stack", "survey", "noise"}


def _soundings(
    files: dict[str, bytes], options: dict[str, dict[str, Any]]
) -> dict[str, tuple[str, bytes, int]]:
    if not files:
        raise InputError("there are no files to sweep: drop some in")
    found = {}
    for name, content in files.items():
        stations = [""]
        with suppress(InputError):  # then its run fails, with the reason
            stations = [
                site.station for site in emcore.parse_sites(content, name, **options.get(name, {}))
            ]
        for i, station in enumerate(stations):
            label = f"{name}: {station}" if len(stations) > 1 else name
            if label in found:
                label += f" ({i + 1})"
            found[label] = name, content, i
    return found


@dataclass(frozen=True)
class Runner:
    """One run. It travels to the workers, so it holds the scenario as text."""

    state: str
    in_profile: bool
    seed: int
    assume: dict[str, Any] = field(default_factory=dict)

    def scenario(self) -> Scenario:
        scenario = Scenario()
        scenario.load_json(self.state)
        return scenario

    def set_up(self, scenario: Scenario, point: dict[str, Any]) -> None:
        """Make this run of a scenario that holds the sweep's own state."""
        if "sounding" in point:
            _choose_sounding(scenario, *point["sounding"])
        others = ("repeat", "sounding", *TEM_SETTINGS)
        varied = {name: value for name, value in point.items() if name not in others}
        seed = varied.pop("seed", varied.pop("noise.seed", self.seed))
        settings.apply(scenario, varied | {"seed": seed + point["repeat"]}, self.in_profile)
        self.give_import_settings(scenario, point)

    def give_import_settings(self, scenario: Scenario, point: dict[str, Any]) -> None:
        """This run's, to those of the chosen sites that have them."""
        own = self.assume | {name: point[name] for name in TEM_SETTINGS if name in point}
        for name, value in own.items():
            for site in scenario.data.site_settings.sites_with(name):
                scenario.project.assume(site, **{name: value})

    def __call__(self, point: dict[str, Any]) -> dict[str, Any]:
        key = self.state, list(point)
        if getattr(_own, "key", None) != key:
            _own.key = None
            _own.scenario = self.scenario()
            _own.start, _own.key = _own.scenario.snapshot(), key
        scenario = _own.scenario
        if scenario.project.edits != _own.start["project"]["edits"]:
            scenario.restore(_own.start)  # the last run's import settings went to its sites
        self.set_up(scenario, point)
        result, truth = _invert_profile(scenario) if self.in_profile else _invert(scenario)
        return _outcomes(result, truth)


def _choose_sounding(scenario: Scenario, file: str, content: bytes, index: int) -> None:
    scenario.project.change(files={file: base64.b64encode(content).decode()})
    if refusal := scenario.project.unread().get(file):
        raise InputError(str(refusal))
    scenario.data.change(chosen=[scenario.project.current().names[index]])


def _invert(scenario: Scenario) -> tuple[InversionResult, Any]:
    result = emcore.occam(scenario.datasets(), **scenario.occam_settings())
    return result, scenario.true_ground()


def _invert_profile(scenario: Scenario) -> tuple[InversionResult, Any]:
    profile, noise = scenario.profile, scenario.noise
    if profile.source == "files":
        data: emcore.Data = profile.observed()
    else:
        data = figure_8_data(profile.modes(), noise.percent / 100, noise.seed)
    invert = emcore.nlcg if profile.method == "nlcg" else emcore.occam
    keywords = scenario.profile_settings()
    return invert(data, **keywords), keywords["section"]


def _outcomes(result: InversionResult, truth: Any) -> dict[str, Any]:
    distance = ks = np.nan
    if isinstance(truth, LayeredEarth):
        distance = _rms(
            np.log10(result.ground.resistivity / on_layers(truth, result.ground.interfaces))
        )
    elif truth is not None:
        distance = _rms(np.log10(result.earth.resistivity / truth.resistivity))
    with suppress(InputError):  # there may be too few residuals
        ks = float(
            emcore.analysis.ks_statistic(
                np.concatenate(result.history[-1].residuals), "standardised"
            )
        )
    return {
        "iterations": len(result.iterations),
        "converged": result.converged,
        "rms": result.rms,
        "roughness": result.roughness,
        "distance": distance,
        "ks": ks,
    }


def _rms(values: Any) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
