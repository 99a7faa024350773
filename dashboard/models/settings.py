"""A scenario's settings by name, as a sweep varies them."""

import re
from typing import TYPE_CHECKING, Any

import param

from emcore import InputError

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
PARTS = ("stack", "survey", "noise", "form", "start", "inversion", "data", "profile")
_FRACTIONS = ("noise", "floor")  # as everywhere outside the dashboard
_SWITCHES = {  # a setting counts only while its switch is on
    **dict.fromkeys(("inversion.layers", "inversion.top", "inversion.bottom"), "own_layers"),
    **dict.fromkeys(("inversion.preferred", "inversion.preferred_weight"), "use_preferred"),
    "data.floor_percent": "own_floor",
    "data.rotation": "rotate",
    "data.axes": "own_axes",
    "data.sea_depth": "own_sea",
    "form.cull_percent": "cull",
    "profile.strike": "own_strike",
}
_LAYER = re.compile(r"stack\.(resistivity|thickness)\.([1-9]\d?)")


def locate(scenario: "Scenario", name: str) -> tuple[str, str]:
    """The part and the parameter that a name such as "noise" or "survey.periods" stands for."""
    part, _, setting = SHORT_NAMES.get(name, name).partition(".")
    if layer := _LAYER.fullmatch(name):
        if int(layer[2]) > len(getattr(scenario.stack, layer[1])):
            raise InputError(f"the stack has no {layer[1]} of layer {layer[2]}")
        return part, layer[1]
    state = getattr(scenario, part).state() if part in PARTS else {}
    if isinstance(state.get(setting, {}), dict):
        known = f"Give one of {', '.join(SHORT_NAMES)}, or PART.NAME as in a saved scenario"
        raise InputError(f"there is no setting {name[:40]!r} to vary. {known}")
    if part == "stack" and isinstance(state[setting], list):
        raise InputError(f"say which layer, as in {name}.2")
    return part, setting


def parse_grid(scenario: "Scenario", varied: list[tuple[str, str]]) -> dict[str, list[Any]]:
    """Each setting's name, with its values as typed."""
    grid = {name.strip(): _parse_values(scenario, name.strip(), text) for name, text in varied}
    if len(grid) < len(varied):
        raise InputError("a setting is varied twice")
    return grid


def _parse_values(scenario: "Scenario", name: str, text: str) -> list[Any]:
    """Values with commas between them."""
    part, setting = locate(scenario, name)
    parameter, words = getattr(scenario, part).param[setting], [w.strip() for w in text.split(",")]
    if isinstance(parameter, param.Selector | param.Boolean):
        options = [False, True] if isinstance(parameter, param.Boolean) else list(parameter.objects)
        known = {str(option).lower(): option for option in options}
        if wrong := [word for word in words if word.lower() not in known]:
            raise InputError(f"{name} takes {', '.join(known)}, not {wrong[0][:30]!r}")
        return [known[word.lower()] for word in words]
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        raise InputError(
            f"{name} takes numbers with commas between them, not {text[:40]!r}"
        ) from None
    if name in _FRACTIONS and max(numbers) > 1:
        raise InputError(f"{name} is a fraction, such as 0.05 for 5 %, not {max(numbers):g}")
    is_whole = isinstance(parameter, param.Integer) and all(n.is_integer() for n in numbers)
    return [int(n) for n in numbers] if is_whole else numbers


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
            own[setting] = round(100 * value, 12) if name in _FRACTIONS else value
        if switch := _SWITCHES.get(f"{part}.{setting}"):
            own[switch] = True
    for part, own in changes.items():
        getattr(scenario, part).change(**own)
