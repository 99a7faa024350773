"""The Posterior page's worked examples."""

from typing import Any

from dashboard.models.inversion import InversionChoice
from dashboard.models.noise import Noise
from dashboard.models.posterior import PosteriorChoice
from dashboard.models.presets import Example, Preset
from dashboard.models.survey import SurveyPlan


def _of(source: str, form: str = "log", **posterior: Any) -> Preset:
    settings = PosteriorChoice(**posterior).state()
    for own in "reported", "report_question", "quick_opening":  # these are the visitor's own
        del settings[own]
    return {
        "data": {"source": source, "own_floor": False},
        "form": {"kind": form, "cull": False},
        "inversion": InversionChoice().state(),
        "posterior": settings,
    }


def _made(resistivity: list[float], thickness: list[float], method: str, noise: float) -> Preset:
    return {
        "stack": {"resistivity": resistivity, "thickness": thickness, "sea_depth": 0.0},
        "survey": SurveyPlan().state() | {"methods": [method]},
        "noise": Noise(seed=3, percent=noise).state(),
    }


_FEW: dict[str, Any] = {"most": 6, "depth": [50.0, 1e4], "resistivity": [1.0, 1e4]}

POSTERIOR_EXAMPLES = {
    "COPROD: a conductor in the lower crust": Example(
        "The data need a conductor near 30 km, but allow many depths and strengths for it.",
        _of("coprod", top=2e4, bottom=5e4, under=150.0),
    ),
    "A thin conductor: only its conductance is known": Example(
        "The layer of 5 Ω·m could be thinner or thicker, but its conductance is sharp.",
        _made([300.0, 5.0, 300.0], [500.0, 40.0], "MT", 5.0)
        | _of("synthetic", top=300.0, bottom=1000.0, under=100.0, **_FEW),
    ),
    "Noise of 50 %: ρa against the exact form": Example(
        "Errors on ρa are then far from Gaussian, and its bands lean to low resistivity.",
        _made([300.0, 10.0, 300.0], [500.0, 1000.0], "MT", 50.0)
        | _of("synthetic", "rho", top=500.0, bottom=1500.0, against_exact=True, **_FEW),
    ),
    "TEM: salt water under a dry cover": Example(
        "Three layers are assumed, which is quicker. The salt water lies from 120 to 160 m.",
        _made([100.0, 3.0, 100.0], [120.0, 40.0], "TEM", 5.0)
        | _of("synthetic", top=120.0, bottom=160.0, under=10.0, fix_count=True),
    ),
}
