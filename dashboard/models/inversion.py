"""The data form, the starting half-space and the rest of an inversion's settings."""

from typing import Any

import param

from dashboard.models.base import (
    Model,
    check_numbers,
    choice,
    target_misfit,
)
from dashboard.models.stack import RESISTIVITY_BOUNDS
from emcore import FORMS, DataForm, InputError, data_form

THREE_FORMS = ("log", "rho", "real-imag")
_DEPTH_BOUNDS = (1e-3, 1e7)
_MAX_BREAKS = 20


def _resistivity(default: float, label: str, doc: str) -> param.Number:
    return param.Number(
        default, bounds=RESISTIVITY_BOUNDS, softbounds=(0.01, 1e6), label=label, doc=doc
    )


def _depth(default: float, label: str) -> param.Number:
    doc = "Interfaces are evenly spread on a log scale between the top and the bottom one."
    return param.Number(default, bounds=_DEPTH_BOUNDS, softbounds=(0.1, 1e6), label=label, doc=doc)


def _relative_error(label: str, doc: str) -> param.Number:
    return param.Number(10.0, bounds=(0.1, 1000), softbounds=(1, 60), step=1, label=label, doc=doc)


class FormChoice(Model):
    kind = choice(
        {name: form.label for name, form in FORMS.items()}
        | {"power": "A power of amplitude, and phase"},
        label="Data form",
        doc="The quantities in which data and response are compared.",
    )
    power = param.Number(
        0.5,
        bounds=(0.01, 8),
        softbounds=(0.1, 4),
        step=0.1,
        label="Power of amplitude",
        doc="1 is amplitude and 2 is MT's apparent resistivity. Small powers act like the log.",
    )
    mixed_percent = _relative_error(
        "Real and imaginary above (%)", "Data with a larger error stay as real and imaginary parts."
    )
    cull = param.Boolean(False, label="Cull noisy data")
    cull_percent = _relative_error(
        "Cull above (%)",
        "The relative error of |Z|, a DC ρa or a TEM decay. Wheelock et al. advise 10 %, and "
        "MARE2DEM 50 %.",
    )

    def form(self) -> DataForm:
        return data_form(self.measure(self.kind))

    def measure(self, kind: str) -> str:
        """emcore's name for a kind of form, with the power or threshold that is set here."""
        argument = {"power": f":{self.power:g}", "mixed": f":{self.mixed_percent / 100:g}"}
        return kind + argument.get(kind, "")


class StartingHalfSpace(Model):
    resistivity = _resistivity(
        1e5,
        "Starting half-space (Ω·m)",
        "The uniform earth that the iterations begin from. It changes the path, but should not "
        "change the answer. On a misfit curve, it is where the descent begins.",
    )


class InversionChoice(Model):
    target = target_misfit(
        "1 fits the data to their errors. Less starts to fit the noise; more smooths away "
        "structure that the data ask for.",
    )
    auto_target = param.Boolean(False, label="Choose the target for me")
    compare_forms = param.Boolean(False, label="Run three data forms side by side")
    correct_target = param.Boolean(False, label="Correct the target for the form")
    shifts = param.Boolean(False, label="Solve for MN and static shifts")
    order = choice(
        {1: "First differences (flattest)", 2: "Second differences (least curved)"},
        label="Roughness",
    )
    norm = choice(
        {"l2": "Smooth (least squared changes)", "l1": "Blocky (least total variation)"},
        label="Kind of model",
        doc="A blocky model pays no more for one jump than for a gradual change of the same size.",
    )
    robust = param.Boolean(False, label="Give outliers less weight")
    own_layers = param.Boolean(False, label="Choose the layers myself")
    layers = param.Integer(
        45,
        bounds=(2, 200),
        softbounds=(5, 120),
        label="Layers",
        doc="More layers make a finer staircase, not more structure.",
    )
    top = _depth(1.0, "Top interface (m)")
    bottom = _depth(1e5, "Bottom interface (m)")
    breaks = param.List(
        [],
        label="Roughness breaks (m)",
        doc="Known depths, such as from a well, at which the model may jump for free.",
    )
    use_preferred = param.Boolean(False, label="Lean towards a preferred model")
    preferred = _resistivity(
        100.0, "Preferred half-space (Ω·m)", "The model returns to this where the data say nothing."
    )
    preferred_weight = param.Number(
        0.01,
        bounds=(1e-6, 1e3),
        softbounds=(1e-4, 10),
        label="Weight of the preference",
        doc="How much each layer's distance from the preferred model counts beside roughness.",
    )

    def _check(self) -> None:
        if len(self.breaks) > _MAX_BREAKS:
            raise InputError(f"there can be at most {_MAX_BREAKS} breaks")
        check_numbers(self.breaks, "The depth of break {}", _DEPTH_BOUNDS, "m")
        if self.top >= self.bottom:
            raise InputError("the top interface must lie above the bottom one")

    def keywords(self) -> dict[str, Any]:
        names = ["correct_target", "shifts", "order", "breaks"]
        if self.own_layers:
            names += ["layers", "top", "bottom"]
        if self.use_preferred:
            names += ["preferred", "preferred_weight"]
        return self.aim() | {name: getattr(self, name) for name in names}

    def aim(self) -> dict[str, Any]:
        """The keywords that soundings and profiles share."""
        target = "auto" if self.auto_target else self.target
        return {"target": target, "norm": self.norm, "robust": self.robust}
