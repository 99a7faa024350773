"""How the figures that are downloaded are to look."""

from typing import Any

import param

from dashboard.models.base import (
    Model,
    check_ends,
    choice,
)

_ENDS = {"depth_range": ((0, 1e7), "m"), "colour_limits": ((1e-4, 1e9), "Ω·m")}


class FigureChoice(Model):
    width = param.Number(
        18.0,
        bounds=(7, 50),
        softbounds=(7, 30),
        step=0.5,
        label="Width (cm)",
        doc="A journal's column is about 8.5 cm, and its page 18. The lettering stays at 8 points.",
    )
    own_height = param.Boolean(False, label="Set the height myself")
    height = param.Number(
        10.0,
        bounds=(5, 50),
        softbounds=(5, 30),
        step=0.5,
        label="Height (cm)",
        doc="Otherwise it suits what the figure shows.",
    )
    dpi = choice({300: "300", 150: "150", 600: "600"}, label="Dots per inch")
    panels = choice(
        {"both": "The model and its fit", "model": "The model alone", "fit": "The fit alone"},
        label="Panels",
    )
    depth_range = param.List(
        [], label="Depth range (m)", doc="The least and the greatest depth below the ground."
    )
    depth_scale = choice(
        {"auto": "Log for a sounding, linear for a section", "linear": "Linear", "log": "Log"},
        label="Depth scale",
    )
    colour_limits = param.List(
        [],
        label="Colour limits (Ω·m)",
        doc="The two ends of a section's colours, and of a sounding's resistivity axis.",
    )
    site_names = param.Boolean(True, label="Write the sites' names")

    def _check(self) -> None:
        for name, (bounds, unit) in _ENDS.items():
            check_ends(self, name, bounds, unit)

    def keywords(self) -> dict[str, Any]:
        """Those of `FigureSettings`."""
        values = self.own_state() | {name: tuple(getattr(self, name)) or None for name in _ENDS}
        del values["own_height"]
        return values | {"height": self.height if self.own_height else None}
