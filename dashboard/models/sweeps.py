"""Sweeps of a scenario: one inversion for each point of a grid."""

import base64
import hashlib
import json
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

import emcore
from dashboard.models import settings
from dashboard.models.scenario import Scenario
from dashboard.models.sections import figure_8_data
from emcore import InputError, InversionResult, LayeredEarth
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
) -> Sweep:
    """Inversions of the scenario as it now stands, with the settings in `vary` varied.

    source: "synthetic" data of the stack; the chosen "data"; each sounding in the "files", which
        by default are the scenario's; or the "profile".
    repeats: draws of the noise, which are the same for every cell.

    Each run gives `iterations`, `converged`, `rms`, `roughness`, `distance` and `ks`.
    """
    if source not in _SOURCES:
        raise InputError(f"the source must be one of {', '.join(_SOURCES)}, not {source!r}")
    if not 1 <= repeats <= 100_000:
        raise InputError(f"the repeats must be from 1 to 100000, not {repeats}")
    source = "synthetic" if source == "data" and scenario.data.source == "synthetic" else source
    idle = _idle_parts(scenario, source)
    located = [settings.locate(scenario, name) for name in vary]
    for name, (part, setting) in zip(vary, located, strict=True):
        if part in idle and not (source == "profile" and name in ("start", "floor")):
            raise InputError(f"{name} has no effect on these data")
        if located.count((part, setting)) > 1 and part != "stack":
            raise InputError(f"{name} is varied twice")
    if repeats > 1 and "noise" in idle:
        raise InputError("only synthetic data have noise to draw again: use one repeat")

    grid: dict[str, Any] = dict(vary)
    state = {name: getattr(scenario, name).state() for name in settings.PARTS}
    state["profile"] = state["profile"] if source == "profile" else {}
    if source != "data":
        state["data"] |= {"source": "files" if source == "files" else "synthetic", "files": {}}
    held = dict(
        files or {name: base64.b64decode(text) for name, text in scenario.data.files.items()}
    )
    if source == "files":
        grid = {"sounding": _soundings(held, scenario.data.columns)} | grid
    runner = Runner(json.dumps(state), source == "profile", scenario.noise.seed)
    # The files are named by their digest, since they would swell every result.
    sent = [runner.state.encode(), *(held.values() if source == "files" else ())]
    about = {name: {k: v for k, v in part.items() if k != "files"} for name, part in state.items()}
    about["digest"] = {"sha256": hashlib.sha256(b"".join(sent)).hexdigest()}
    return Sweep(
        runner, grid | {"repeat": range(repeats)}, journal=journal, about=json.dumps(about)
    )


def _idle_parts(scenario: Scenario, source: str) -> set[str]:
    if source == "profile":
        return {"stack", "survey", "start", "data"} | (
            {"noise"} if scenario.profile.source == "files" else set()
        )
    return {"profile"} | (set() if source == "synthetic" else {"stack", "survey", "noise"})


def _soundings(
    files: dict[str, bytes], columns: dict[str, str]
) -> dict[str, tuple[str, bytes, int]]:
    if not files:
        raise InputError("there are no files to sweep: drop some on the Occam page")
    found = {}
    for name, content in files.items():
        stations = [""]
        with suppress(InputError):  # then its run fails, with the reason
            stations = [
                site.station
                for site in emcore.parse_sites(content, name, columns=columns.get(name))
            ]
        for i, station in enumerate(stations):
            label = f"{name}: {station}" if stations[1:] else name
            found[label + f" ({i + 1})" * (label in found)] = name, content, i
    return found


@dataclass(frozen=True)
class Runner:
    """One run. It travels to the workers, so it holds the scenario as text."""

    state: str
    in_profile: bool
    seed: int

    def set_up(self, scenario: Scenario, point: dict[str, Any]) -> None:
        """Make this run of a scenario that holds the sweep's own state."""
        varied = {
            name: value for name, value in point.items() if name not in ("repeat", "sounding")
        }
        seed = varied.pop("seed", varied.pop("noise.seed", self.seed))
        settings.apply(scenario, varied | {"seed": seed + point["repeat"]}, self.in_profile)

    def __call__(self, point: dict[str, Any]) -> dict[str, Any]:
        if getattr(_own, "key", None) != (key := (self.state, list(point))):
            _own.scenario, _own.key = Scenario(), None
            _own.scenario.change(**json.loads(self.state))
            _own.key = key
        scenario = _own.scenario
        self.set_up(scenario, point)
        if "sounding" in point:
            name, content, index = point["sounding"]
            scenario.data.change(files={name: base64.b64encode(content).decode()})
            scenario.data.change(chosen=[list(scenario.data.sites())[index]])
        return _outcomes(*(_invert_profile if self.in_profile else _invert)(scenario))


def _invert(scenario: Scenario) -> tuple[InversionResult, Any]:
    result = emcore.occam(scenario.datasets(), **scenario.occam_settings())
    return result, scenario.stack.ground() if scenario.data.source == "synthetic" else None


def _invert_profile(scenario: Scenario) -> tuple[InversionResult, Any]:
    profile, noise = scenario.profile, scenario.noise
    is_real = profile.source == "files"
    data = (
        profile.observed()
        if is_real
        else figure_8_data(profile.modes(), noise.percent / 100, noise.seed)
    )
    invert, keywords = emcore.nlcg if profile.method == "nlcg" else emcore.occam, profile.keywords()
    result = invert(data, form=scenario.form.form(), target=scenario.inversion.target, **keywords)
    return result, keywords["section"]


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
