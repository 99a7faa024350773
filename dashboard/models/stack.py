"""The true earth."""

import numpy as np
import param

from dashboard.models.base import Model, check_numbers
from emcore import InputError, LayeredEarth
from emcore.datasets import CURVE_TYPES
from emcore.wording import significant

RESISTIVITY_BOUNDS = (1e-3, 1e8)
THICKNESS_BOUNDS = (1e-2, 1e7)
MAX_LAYERS = 50
_FIRST = next(iter(CURVE_TYPES.values()))


class LayerStack(Model):
    resistivity = param.List(_FIRST.resistivity.tolist(), doc="Ω·m, from the top down")
    thickness = param.List(_FIRST.thickness.tolist(), doc="m, for all but the half-space")
    sea_depth = param.Number(
        0.0,
        bounds=(0, 12_000),
        softbounds=(0, 4000),
        step=25,
        label="Sea depth (m)",
        doc="0 is land. The layers lie below the sea; MT and CSEM receivers sit on its floor, "
        "and DC electrodes float.",
    )
    sea_resistivity = param.Number(
        0.3,
        bounds=(0.01, 1000),
        softbounds=(0.1, 100),
        label="Sea resistivity (Ω·m)",
        doc="About 0.3 for the ocean, and tens for a lake.",
    )

    def _check(self) -> None:
        if len(self.resistivity) > MAX_LAYERS:
            raise InputError(f"a stack holds at most {MAX_LAYERS} layers")
        check_numbers(self.resistivity, "Layer {}'s resistivity", RESISTIVITY_BOUNDS, "Ω·m")
        check_numbers(self.thickness, "Layer {}'s thickness", THICKNESS_BOUNDS, "m")
        self.earth()

    def ground(self) -> LayeredEarth:
        """The layers without the sea."""
        return LayeredEarth(self.resistivity, self.thickness)

    def earth(self, ground: LayeredEarth | None = None) -> LayeredEarth:
        """The layers, or another `ground`, with the sea on top."""
        return (ground or self.ground()).under_sea(self.sea_depth, self.sea_resistivity)

    def set_ground(self, earth: LayeredEarth) -> None:
        self.change(resistivity=earth.resistivity.tolist(), thickness=earth.thickness.tolist())

    def set_value(self, quantity: str, layer: int, value: float | None) -> None:
        """Set one layer's "resistivity" or "thickness"."""
        values = list(getattr(self, quantity))
        values[layer] = value
        self.change(**{quantity: values})

    def add_layer(self) -> None:
        """Give the half-space a base, over a new one that contrasts with it."""
        last = self.resistivity[-1]
        thickness = min(2 * sum(self.thickness) or 100.0, THICKNESS_BOUNDS[1])
        self.change(
            resistivity=[*self.resistivity, last * 10 if last < 100 else last / 10],
            thickness=[*self.thickness, thickness],
        )

    def remove_layer(self, layer: int) -> None:
        """Without the half-space, the layer above it becomes the half-space."""
        if not self.thickness:
            raise InputError("the last layer cannot be removed")
        resistivity, thickness = list(self.resistivity), list(self.thickness)
        del resistivity[layer], thickness[min(layer, len(thickness) - 1)]
        self.change(resistivity=resistivity, thickness=thickness)

    def drag_resistivity(self, layer: int, resistivity: float) -> None:
        self.set_value("resistivity", layer, _rounded(resistivity, *RESISTIVITY_BOUNDS))

    def drag_interface(self, layer: int, depth: float) -> None:
        """Move the base of a layer towards `depth`. The other interfaces stay put."""
        thinnest, thickest = THICKNESS_BOUNDS
        thickness = list(self.thickness)
        room = sum(thickness[layer : layer + 2]) if layer + 1 < len(thickness) else np.inf
        wanted = depth - sum(thickness[:layer])
        thickness[layer] = _rounded(wanted, thinnest, min(thickest, room - thinnest))
        if layer + 1 < len(thickness):
            rest = round(room - thickness[layer], 6)
            thickness[layer + 1] = min(max(rest, thinnest), thickest)
        self.change(thickness=thickness)


def _rounded(value: float, low: float, high: float) -> float:
    return max(min(significant(value), high), low)
