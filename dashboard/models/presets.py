"""Worked examples, as changes to a scenario.

A name that cites a figure gives the paper in full. It begins with "After" where the data or the
model are not the paper's, and then says which.
"""

from typing import Any

from dashboard.models.comparison import Comparison
from dashboard.models.inversion import THREE_FORMS, InversionChoice
from dashboard.models.noise import Noise
from dashboard.models.scenario import Scenario
from dashboard.models.survey import SurveyPlan
from dashboard.models.sweep_plan import SweepPlan
from emcore import LayeredEarth
from emcore.datasets import RESERVOIR

Preset = dict[str, dict[str, Any]]


class Example(Preset):
    """Changes to a scenario, by part, with a sentence on what they show."""

    def __init__(self, about: str, changes: Preset) -> None:
        super().__init__(changes)
        self.about = about

    def matches(self, scenario: Scenario) -> bool:
        parts = ((getattr(scenario, name), values) for name, values in self.items())
        return all(values.items() <= part.own_state().items() for part, values in parts)


_CONSTABLE = "Constable et al. (1987)"
_WHEELOCK = "Wheelock et al. (2015)"
_AFTER_FIGURE_8 = f"After {_WHEELOCK}, Figure 8, with our coast and body"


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
        "misfit": {
            "view": "curve",
            "measures": list(THREE_FORMS),
            "use_loaded": False,
            "first": "resistivity 2",
            "second": "thickness 2",
        }
        | misfit,
    }


def _coast_free(seafloor: float, measures: list[str], noise_percent: float = 5.0) -> Preset:
    """The dashed curves of Wheelock et al.'s Figures 5 to 7, whose periods are not given."""
    survey = {"methods": ["MT"], "shortest_period": 10.0, "longest_period": 1e4, "periods": 17}
    preset = _preset(
        LayeredEarth([seafloor]), 4000.0, survey, 0.01, first="half-space", measures=measures
    )
    preset["noise"]["percent"] = noise_percent
    return preset


def _without_coast(figure: int, subject: str) -> str:
    return f"After {_WHEELOCK}, Figure {figure}, with no coast and our periods: {subject}"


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
_SALT_WATER = LayeredEarth([100, 3, 100], [120, 40])
_OFFSET_LOOP = {"methods": ["TEM"], "tem_receiver": "offset", "receiver_offset": 200.0}
_PARTS = ["log-only", "rho-only", "real-only", "imag-only", "phase-only"]

MODEL_PRESETS = {
    f"Marine CSEM: the survey of {_WHEELOCK}": Example(
        "Over a uniform seafloor the field falls by many decades with offset.", _FIGURE_9
    ),
    "Marine CSEM: a reservoir at 1 km": Example(
        "A thin resistor guides the field, and raises it at long offsets: see the ratio.",
        _preset(RESERVOIR, 1000.0, _RESERVOIR, 1.0, first="resistivity 2"),
    ),
    "The reservoir, with seafloor MT too": Example(
        "MT drives horizontal currents, and so hardly notices the thin resistor that CSEM sees.",
        _preset(
            RESERVOIR, 1000.0, _RESERVOIR | {"methods": ["MT", "CSEM"]}, 1.0, first="resistivity 2"
        ),
    ),
    "On land: MT and DC": Example(
        "A buried conductor makes a dip in both curves, but neither falls to its resistivity.",
        _preset(LayeredEarth([300, 10, 1000], [30, 150]), 0.0, {}, 1e5, first="resistivity 2"),
    ),
    "TEM: salt water under a dry cover": Example(
        "Move the time: the current hurries through the cover, and lingers in the salt water.",
        _preset(_SALT_WATER, 0.0, {"methods": ["TEM"]}, 100.0),
    ),
    "TEM: a receiver outside the loop": Example(
        "The decay changes sign as the ring of current passes beneath the receiver.",
        _preset(_SALT_WATER, 0.0, _OFFSET_LOOP, 100.0),
    ),
    "TEM beside DC, in a field 100 m wide": Example(
        "The electrodes cannot be spread far enough to find the salt water, but the loop finds it.",
        _preset(_SALT_WATER, 0.0, {"methods": ["DC", "TEM"], "longest_spacing": 70.0}, 100.0),
    ),
}


def _comparison(source: str, *shown: str, **more: Any) -> Preset:
    return {
        "data": {"source": source, "own_floor": False},
        "form": {"kind": "log", "cull": False},
        "inversion": InversionChoice().state(),
        "compare": Comparison().state() | {"shown": list(shown), **more},
    }


def _three_layers(noise: Noise, inversion: InversionChoice, *shown: str) -> Preset:
    ground = LayeredEarth([300, 10, 1000], [30, 150])
    synthetic = _preset(ground, 0.0, {}, 1e5) | _comparison("synthetic", *shown)
    return synthetic | {"noise": noise.state(), "inversion": inversion.state()}


COMPARE_PRESETS = {
    "Three sharp layers: smooth beside blocky": Example(
        "The truth is 300, 10 and 1000 Ω·m, with interfaces at 30 and 180 m. The smooth model "
        "blurs them, and the blocky one does not.",
        _three_layers(Noise(seed=3, percent=2.0), InversionChoice(), "first", "blocky"),
    ),
    "The same with outliers, and a robust misfit": Example(
        "The ringed data are given less weight. Untick that to see what they do to the models.",
        _three_layers(
            Noise(seed=3, percent=2.0, outlier_percent=10.0),
            InversionChoice(robust=True),
            "first",
            "blocky",
        ),
    ),
    f"{_CONSTABLE}, Figure 1: smooth against 27 layers": Example(
        "With many free layers and no smoothing, a fit grows structure that the data do not need.",
        _comparison("schlumberger", "second", "many"),
    ),
    f"{_CONSTABLE}, Figure 2: three targets, and the best fit": Example(
        "Each step towards the best possible fit costs more roughness than the last.",
        _comparison("schlumberger", "first", "family", "bound"),
    ),
    f"After {_CONSTABLE}, Figure 5: COPROD, with our own layered model": Example(
        "A smooth model, a few layers and thin sheets all explain the same MT sounding.",
        _comparison("coprod", "first", "few", "bound"),
    ),
    f"{_CONSTABLE}, Figure 6: DC and MT, jointly and apart": Example(
        "DC fixes the shallow ground and MT the deep, and one model fits both.",
        _comparison("joint", "first", "apart"),
    ),
}
SWEEP_PRESETS = {
    "Forms, starts and noise in 1-D": Example(
        "How many iterations each data form needs, from starts near the truth and far from it.",
        {"sweep": SweepPlan().state()},
    ),
    f"{_AFTER_FIGURE_8} (a minute or two)": Example(
        "Twelve 2-D inversions: three data forms, from two starts, at two levels of noise.",
        {
            "sweep": SweepPlan(
                source="profile", first_values="10, 100", third_values="0.05, 0.1", repeats=1
            ).state(),
            "profile": {"source": "figure8", "method": "occam", "components": ["TE", "TM"]},
        },
    ),
    "Each of my files, at three floors": Example(
        "Which of your soundings a layered earth fits, and how small the errors can be made.",
        {
            "sweep": SweepPlan(
                source="files",
                first="floor",
                first_values="0.02, 0.05, 0.1",
                second="",
                third="",
                outcome="rms",
            ).state()
        },
    ),
}
PROFILE_PRESETS = {
    f"{name}, {percent} % noise, from {start} Ω·m. {_AFTER_FIGURE_8}": Example(
        "A conductor lies under the seafloor. Press Invert to see whether this form finds it.",
        {
            "profile": {
                "source": "figure8",
                "start": float(start),
                "method": "occam",
                "components": ["TE", "TM"],
                "shifts": False,
            },
            "form": {"kind": form, "cull": False},
            "noise": {"percent": float(percent), "seed": 0},
            "inversion": {"target": 1.0, "auto_target": False, "norm": "l2", "robust": False},
        },
    )
    for form, name in (("log", "Log"), ("rho", "ρa"), ("real-imag", "Real and imaginary"))
    for percent in (5, 10)
    for start in (10, 100)
}
_FLAT_PARTS = "Where the seafloor is far too conductive, only the log amplitude keeps a slope."
MISFIT_PRESETS = {
    f"{_WHEELOCK}, Figure 9: marine CSEM": Example(
        "From a conductive start the linear forms are flat, but the log form leads to the truth.",
        _FIGURE_9,
    ),
    _without_coast(5, "MT parts, 3 Ω·m"): Example(_FLAT_PARTS, _coast_free(3, _PARTS)),
    _without_coast(5, "MT parts, 100 Ω·m"): Example(_FLAT_PARTS, _coast_free(100, _PARTS)),
    _without_coast(6, "the same at 1 % noise"): Example(
        "Less noise lifts the curves and narrows the valley, but the flat parts stay flat.",
        _coast_free(100, _PARTS, noise_percent=1.0),
    ),
    _without_coast(7, "three MT forms"): Example(
        "The linear forms level off on the conductive side, and the log form does not.",
        _coast_free(100, list(THREE_FORMS)),
    ),
    "Equivalence: a thin conductor, MT": Example(
        "The valley runs along constant thickness over resistivity: only conductance is known.",
        _thin_layer(LayeredEarth([300, 5, 300], [500, 40]), "MT"),
    ),
    "Equivalence: a thin conductor, TEM": Example(
        "Like MT, TEM senses the conductance of a thin layer, and little else about it.",
        _thin_layer(LayeredEarth([300, 5, 300], [100, 8]), "TEM"),
    ),
    "Equivalence: a thin resistor, DC": Example(
        "The valley runs along constant resistivity times thickness, the transverse resistance.",
        _thin_layer(LayeredEarth([20, 1000, 20], [30, 8]), "DC"),
    ),
}
