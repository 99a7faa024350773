"""A scenario's settings by name, as a sweep varies them."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np
import param

from emcore import InputError
from emcore.field.tem.settings import TEM_SETTINGS
from emcore.wording import significant

if TYPE_CHECKING:
    from dashboard.models.scenario import Scenario

SHORT_NAMES = {
    "form": "form.kind",
    "start": "start.resistivity",
    "noise": "noise.percent",
    "target": "inversion.target",
    "order": "inversion.order",
    "layers": "inversion.layers",
    "floor": "data.floor_percent",
    "seed": "noise.seed",
}
_SHORT_LABELS = {
    "form": "Data form",
    "start": "Starting half-space (Ω·m)",
    "noise": "Noise (%)",
    "target": "Target misfit (rms)",
    "order": "Roughness",
    "layers": "Layers",
    "floor": "Error floor (%)",
    "seed": "Seed",
}
_UNLISTED = (
    "data.chosen",
    "profile.chosen",
    "inversion.compare_forms",
    "profile.source",
    "survey.background",
)
_PART_LABELS = {
    "stack": "Earth",
    "survey": "Survey",
    "noise": "Noise",
    "form": "Data form",
    "start": "Start",
    "inversion": "Inversion",
    "data": "Data",
    "profile": "Profile",
}
_LAYER_UNITS = {"resistivity": "Ω·m", "thickness": "m"}
PARTS = tuple(_PART_LABELS)
FRACTIONS = ("noise", "floor")  # as everywhere outside the dashboard
SWITCHES = {  # a setting counts only while its switch is on
    **dict.fromkeys(("inversion.layers", "inversion.top", "inversion.bottom"), "own_layers"),
    **dict.fromkeys(("inversion.preferred", "inversion.preferred_weight"), "use_preferred"),
    "data.floor_percent": "own_floor",
    "data.rotation": "rotate",
    "data.axes": "own_axes",
    "data.sea_depth": "own_sea",
    "form.cull_percent": "cull",
    "profile.strike": "own_strike",
}
_TEM_SUGGESTIONS = {  # the import settings that a page offers; the command takes them all
    "ramp_us": "1, 5, 20",
    "time_zero": "start, end",
    "delay_us": "-2, 0, 2",
    "gain": "0.9, 1, 1.1",
    "gates": "usable, all",
}
_LAYER = re.compile(r"stack\.(resistivity|thickness)\.([1-9]\d?)")


def locate(scenario: "Scenario", name: str) -> tuple[str, str]:
    """The part and the parameter that a name such as "noise" or "survey.periods" stands for."""
    part, _, setting = SHORT_NAMES.get(name, name).partition(".")
    if layer := _LAYER.fullmatch(name):
        if int(layer[2]) > len(getattr(scenario.stack, layer[1])):
            raise InputError(f"the stack has no {layer[1]} of layer {layer[2]}")
        return part, layer[1]
    state = getattr(scenario, part).own_state() if part in PARTS else {}
    if isinstance(state.get(setting, {}), dict):
        known = f"Give one of {', '.join(SHORT_NAMES)}, or PART.NAME as in a saved scenario"
        raise InputError(f"there is no setting {name[:40]!r} to vary. {known}")
    if part == "stack" and isinstance(state[setting], list):
        raise InputError(f"say which layer, as in {name}.2")
    return part, setting


def parameter_of(scenario: "Scenario", name: str) -> param.Parameter:
    if name in TEM_SETTINGS:
        return scenario.data.site_settings.param[name]
    part, setting = locate(scenario, name)
    return getattr(scenario, part).param[setting]


def parse_grid(scenario: "Scenario", varied: list[tuple[str, str]]) -> dict[str, list[Any]]:
    """Each setting's name, with its values as typed."""
    grid = {name.strip(): _parse_values(scenario, name.strip(), text) for name, text in varied}
    if len(grid) < len(varied):
        raise InputError("a setting is varied twice")
    return grid


def _options(parameter: param.Parameter) -> dict[str, Any]:
    """Its choices, by the word for each; none for a number."""
    is_switch = isinstance(parameter, param.Boolean)
    options = [False, True] if is_switch else getattr(parameter, "objects", [])
    return {str(option).lower(): option for option in options}


def _parse_values(scenario: "Scenario", name: str, text: str) -> list[Any]:
    """Values with commas between them."""
    parameter, words = parameter_of(scenario, name), [word.strip() for word in text.split(",")]
    if name in TEM_SETTINGS:
        return words  # only a site can judge them
    if known := _options(parameter):
        if wrong := [word for word in words if word.lower() not in known]:
            raise InputError(f"{name} takes one of {', '.join(known)}, not {wrong[0][:30]!r}")
        return [known[word.lower()] for word in words]
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        raise InputError(
            f"{name} takes numbers with commas between them, not {text[:40]!r}"
        ) from None
    if name in FRACTIONS and max(numbers) > 1:
        raise InputError(f"{name} is a fraction, such as 0.05 for 5 %, not {max(numbers):g}")
    if not isinstance(parameter, param.Integer):
        return numbers
    if not all(number.is_integer() for number in numbers):
        raise InputError(f"{name} takes whole numbers, not {text[:40]!r}")
    return list(map(int, numbers))


def labels(scenario: "Scenario") -> dict[str, str]:
    """The settings that can be varied, with their labels. A page shows `FRACTIONS` in per cent."""
    found, unlisted = dict(_SHORT_LABELS), {*SHORT_NAMES.values(), *_UNLISTED}
    for part in PARTS:
        model = getattr(scenario, part)
        for setting, value in model.own_state().items():
            name = f"{part}.{setting}"
            words = f"{_PART_LABELS[part]}: {model.param[setting].label}"
            if part == "stack" and isinstance(value, list):
                for layer in range(1, len(value) + 1):
                    found[f"{name}.{layer}"] = f"{words} of layer {layer} ({_LAYER_UNITS[setting]})"
            elif not (isinstance(value, dict) or name in unlisted or setting in SWITCHES.values()):
                found[name] = words
    project = scenario.project.current()
    offered = {name for site in project.names for name in project.as_read(site).import_settings}
    for name in _TEM_SUGGESTIONS:
        if name in offered:
            found[name] = f"TEM files: {parameter_of(scenario, name).label}"
    return found


def suggested_values(scenario: "Scenario", name: str) -> str:
    """A few that suit this setting, as they would be typed."""
    if name in _TEM_SUGGESTIONS:
        return _TEM_SUGGESTIONS[name]
    part, setting = locate(scenario, name)
    model = getattr(scenario, part)
    parameter, now = model.param[setting], getattr(model, setting)
    if options := _options(parameter):
        return ", ".join([word for word in options if word][:3])
    if name in FRACTIONS:
        return "0.02, 0.05, 0.1"
    if layer := _LAYER.fullmatch(name):
        values = now[int(layer[2]) - 1] * np.array([0.1, 1, 10])
    elif isinstance(parameter, param.Number):
        is_log = not parameter.step and not isinstance(parameter, param.Integer)
        low, high = parameter.softbounds
        values = (np.geomspace(low, high, 5) if is_log else np.linspace(low, high, 5))[1:-1]
    else:
        values = np.array([0.1, 1, 10]) * (now or [100])[0]
    rounded = values.round() if isinstance(parameter, param.Integer) else values
    return ", ".join(f"{significant(value):g}" for value in rounded)


def apply(scenario: "Scenario", point: dict[str, Any], in_profile: bool) -> None:
    changes: dict[str, dict[str, Any]] = {}
    for name, value in point.items():
        part, setting = locate(scenario, name)
        if in_profile and name in ("start", "floor"):
            part, setting = "profile", name if name == "start" else setting
        own, now = changes.setdefault(part, {}), getattr(getattr(scenario, part), setting)
        if layer := _LAYER.fullmatch(name):
            own.setdefault(setting, list(now))[int(layer[2]) - 1] = value
        elif isinstance(now, list) and not isinstance(value, list):
            own[setting] = [value]
        else:
            own[setting] = round(100 * value, 12) if name in FRACTIONS else value
        if (part, setting) == ("inversion", "target"):
            own["auto_target"] = False
        if switch := SWITCHES.get(f"{part}.{setting}"):
            own[switch] = True
    for part, own in changes.items():
        getattr(scenario, part).change(**own)
