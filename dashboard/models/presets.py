"""Worked examples, as changes to a scenario."""

from typing import Any

from dashboard.models.comparison import Comparison
from dashboard.models.inversion import THREE_FORMS, InversionChoice
from dashboard.models.noise import Noise
from dashboard.models.survey import SurveyPlan
from dashboard.models.sweep_plan import SweepPlan
from emcore import LayeredEarth
from emcore.datasets import RESERVOIR

Preset = dict[str, dict[str, Any]]


def _preset(
    ground: LayeredEarth, sea: float, survey: dict[str, Any], start: float, **misfit: Any
) -> Preset:
    """The survey and noise go back to their defaults, which for CSEM are Wheelock et al.'s."""
    layers = {"resistivity": ground.resistivity.tolist(), "thickness": ground.thickness.tolist()}
    return {
        "stack": layers | {"sea_depth": sea, "sea_resistivity": 0.3},
        "survey": SurveyPlan().state() | survey,
        # Seed 0 leaves the true CSEM earths at rms 1.07, so that a target of 1 would fit the noise.
        "noise": Noise(seed=3).state(),
        "start": {"resistivity": start},
        "misfit": {"view": "curve", "measures": list(THREE_FORMS), "use_loaded": False} | misfit,
    }


def _coast_free(seafloor: float, measures: list[str]) -> Preset:
    survey = {"methods": ["MT"], "shortest_period": 10.0, "longest_period": 1e4, "periods": 17}
    return _preset(
        LayeredEarth([seafloor]), 4000.0, survey, 0.01, first="half-space", measures=measures
    )


def _thin_layer(ground: LayeredEarth, method: str) -> Preset:
    pair = {"first": "resistivity 2", "second": "thickness 2"}
    return _preset(ground, 0.0, {"methods": [method]}, 100.0, view="map", span=1.0, **pair)


_FIGURE_9 = _preset(
    LayeredEarth([10]),
    1000.0,
    {"methods": ["CSEM"], "background": 1.0},
    0.1,
    first="half-space",
    measures=["log", "amplitude", "real-imag", "log-only", "amplitude-only", "phase-only"],
)
_SEAFLOOR_MT = {"shortest_period": 1.0, "longest_period": 1e3, "periods": 16}
_RESERVOIR = {"methods": ["CSEM"], **_SEAFLOOR_MT}
_PARTS = ["log-only", "rho-only", "real-only", "imag-only", "phase-only"]

MODEL_PRESETS = {
    "Marine CSEM: Wheelock et al.'s survey": _FIGURE_9,
    "Marine CSEM: a reservoir at 1 km": _preset(
        RESERVOIR, 1000.0, _RESERVOIR, 1.0, first="resistivity 2"
    ),
    "The reservoir, with seafloor MT too": _preset(
        RESERVOIR, 1000.0, _RESERVOIR | {"methods": ["MT", "CSEM"]}, 1.0, first="resistivity 2"
    ),
    "On land: MT and DC": _preset(
        LayeredEarth([300, 10, 1000], [30, 150]), 0.0, {}, 1e5, first="resistivity 2"
    ),
}


def _comparison(source: str, *shown: str, **more: Any) -> Preset:
    return {
        "data": {"source": source, "own_floor": False, "masks": {}},
        "form": {"kind": "log", "cull": False},
        "inversion": InversionChoice().state(),
        "compare": Comparison().state() | {"shown": list(shown), **more},
    }


COMPARE_PRESETS = {
    "Figure 1: smooth against 27 layers": _comparison("schlumberger", "second", "many"),
    "Figure 2: three targets, and the best fit": _comparison(
        "schlumberger", "first", "family", "bound"
    ),
    "Figure 5: COPROD, smooth and layered": _comparison("coprod", "first", "few", "bound"),
    "Figure 6: DC and MT, jointly and apart": _comparison("joint", "first", "apart"),
}
SWEEP_PRESETS: dict[str, Preset] = {
    "Forms, starts and noise in 1-D": {"sweep": SweepPlan().state()},
    "Figure 8, in 2-D (a quarter of an hour)": {
        "sweep": SweepPlan(
            source="profile", first_values="10, 100", third_values="0.05, 0.1", repeats=1
        ).state(),
        "profile": {"source": "figure8", "method": "occam", "components": ["TE", "TM"]},
    },
    "Each of my files, at three floors": {
        "sweep": SweepPlan(
            source="files",
            first="floor",
            first_values="0.02, 0.05, 0.1",
            second="",
            third="",
            outcome="rms",
        ).state()
    },
}
PROFILE_PRESETS: dict[str, Preset] = {
    f"Figure 8: {name}, {percent} %, from {start} Ω·m": {
        "profile": {
            "source": "figure8",
            "start": float(start),
            "method": "occam",
            "components": ["TE", "TM"],
            "shifts": False,
        },
        "form": {"kind": form, "cull": False},
        "noise": {"percent": float(percent), "seed": 0},
        "inversion": {"target": 1.0},
    }
    for form, name in (("log", "log"), ("rho", "ρa"), ("real-imag", "Re & Im"))
    for percent in (5, 10)
    for start in (10, 100)
}
MISFIT_PRESETS = {
    "Figure 9: marine CSEM": _FIGURE_9,
    "Figure 5, no coast: MT parts, 3 Ω·m": _coast_free(3, _PARTS),
    "Figure 5, no coast: MT parts, 100 Ω·m": _coast_free(100, _PARTS),
    "Figure 6, no coast: the same at 1 % noise": _coast_free(100, _PARTS)
    | {"noise": Noise(seed=3, percent=1.0).state()},
    "Figure 7, no coast: three MT forms": _coast_free(100, list(THREE_FORMS)),
    "Equivalence: a thin conductor, MT": _thin_layer(LayeredEarth([300, 5, 300], [500, 40]), "MT"),
    "Equivalence: a thin resistor, DC": _thin_layer(LayeredEarth([20, 1000, 20], [30, 8]), "DC"),
}
