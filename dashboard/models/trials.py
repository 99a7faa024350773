"""The trial earths of the Misfit page: which parameters can vary, and over what values."""

from dataclasses import dataclass

import numpy as np

from dashboard.models.stack import LayerStack
from emcore import InputError, LayeredEarth
from emcore.analysis import Parameter
from emcore.checks import Array

_RANGES = {"Ω·m": (1e-2, 1e6), "m": (0.1, 1e5)}
_A_DECADE = 25
_NEAR = np.array([0.002, 0.005, 0.01, 0.02])  # decades: the valley is narrower than the grid
_MAP_POINTS = 41


@dataclass(frozen=True)
class Varied:
    """A parameter as the page names it. `value` is the stack's own, or NaN if it has none."""

    parameter: Parameter
    label: str
    unit: str
    value: float

    def curve_values(self) -> Array:
        low, high = np.log10(_RANGES[self.unit])
        if np.isnan(self.value):
            return np.logspace(low, high, round(2 * _A_DECADE * (high - low)) + 1)
        own = np.log10(self.value)
        low, high = min(low, np.floor(own - 1)), max(high, np.ceil(own + 1))
        grid = np.logspace(low, high, round(_A_DECADE * (high - low)) + 1)
        apart, near = refined(grid, self.value)
        return np.sort(np.r_[grid[apart], near])

    def map_values(self, low: float, high: float) -> Array:
        """The ends are in decades from its own value."""
        return self.value * np.logspace(low, high, _MAP_POINTS)


def refined(grid: Array, value: float) -> tuple[Array, Array]:
    """Which of the grid's trials to keep, and the closer ones to add around `value`."""
    near = value * 10 ** np.r_[-_NEAR[::-1], 0, _NEAR]
    is_kept = np.abs(np.log10(grid / value)) > 1.5 * _NEAR[-1]
    return is_kept, near[(near >= grid[0]) & (near <= grid[-1])]


def parameter_names(stack: LayerStack) -> dict[str, str]:
    """The name of each parameter of the stack, by its label."""
    layers = range(1, len(stack.resistivity) + 1)
    names = [f"{kind} {i}" for i in layers for kind in ("resistivity", "thickness")][:-1]
    labels = {name.capitalize().replace(" ", " of layer "): name for name in names}
    return labels | {"The whole half-space": "half-space"}


def layer_parameter(name: str) -> Parameter:
    """From a name such as "thickness 2"."""
    kind, _, layer = name.partition(" ")
    return Parameter(kind, int(layer) - 1)


def varied(stack: LayerStack, earth: LayeredEarth, name: str) -> Varied:
    """`earth` is the stack, with or without its sea."""
    name = name if name in parameter_names(stack).values() else "resistivity 1"  # its layer is gone
    sea = len(earth) - len(stack.resistivity)
    kind, _, layer = name.partition(" ")
    parameter = Parameter(kind, sea + int(layer or 1) - 1)
    unit = "m" if kind == "thickness" else "Ω·m"
    label = f"{kind.capitalize()} of layer {layer}" if layer else "Half-space resistivity"
    return Varied(parameter, label, unit, parameter.value(earth))


def varied_pair(stack: LayerStack, earth: LayeredEarth, *names: str) -> list[Varied]:
    pair = [varied(stack, earth, name) for name in names]
    if len(stack.resistivity) == 1:
        raise InputError("a half-space has only one parameter: add a layer to map two")
    if pair[0] == pair[1] or any(each.parameter.kind == "half-space" for each in pair):
        raise InputError("choose two different resistivities or thicknesses to map")
    return pair
