"""What the Model, Misfit and Errors pages look at."""

import param

from dashboard.models.base import Model, choice, choices
from dashboard.models.inversion import THREE_FORMS
from emcore import FORMS, InputError

MEASURES = {name: form.label for name, form in FORMS.items()} | {
    "power": "A power of amplitude, and phase",
    "point-symmetric": "Point-symmetric (equation 11)",
}
PARTS = {
    "real": "Real part",
    "amplitude": "Amplitude",
    "rho": "Apparent resistivity",
    "log": "Log amplitude",
    "phase": "Phase",
}
_PARAMETER = r"(half-space|(resistivity|thickness) [1-9]\d?)\Z"


class CurrentsTime(Model):
    time = param.Number(
        1e-4,
        bounds=(1e-7, 10),
        softbounds=(1e-6, 0.1),
        label="Time after turn-off (s)",
        doc="The current starts under the wire, and spreads down and outward. It lingers in a "
        "conductor, and hurries through a resistor.",
    )


class MisfitView(Model):
    view = choice({"curve": "One parameter", "map": "Two parameters"})
    first = param.String("thickness 2", regex=_PARAMETER, label="Parameter to vary")
    second = param.String("resistivity 2", regex=_PARAMETER, label="Second parameter")
    measures = choices(MEASURES, list(THREE_FORMS), label="Curves to draw")
    use_loaded = param.Boolean(False, label="Use the Occam page's data")
    start_thickness = param.Number(
        1e4,
        bounds=(0.01, 1e7),
        softbounds=(0.1, 1e5),
        label="Starting thickness (m)",
        doc="Where a descent begins. Clicking the curve sets it too.",
    )
    span = param.Number(
        1.0,
        bounds=(0.1, 2),
        softbounds=(0.2, 2),
        step=0.1,
        label="Range (± decades)",
        doc="How far the map may reach from the layer stack's own values.",
    )
    zoom = param.Boolean(True, label="Zoom to the contours")

    def _check(self) -> None:
        if not self.measures:
            raise InputError("keep at least one curve")


class ErrorStudy(Model):
    view = choice({"gaussianity": "Gaussianity", "moments": "Bias and misfit"})
    datum = choice(
        {"complex": "Complex, as in MT and CSEM", "real": "Real, as in TEM and DC"},
        label="Kind of datum",
        doc="A real datum has no phase. Its apparent resistivity here is TEM's, which goes as the "
        "decay to the power −2/3. DC's is the datum itself.",
    )
    count = param.Integer(
        1700,
        bounds=(1, 20_000),
        softbounds=(5, 5000),
        label="Number of data",
        doc="More data reveal smaller departures from the Gaussian. Wheelock et al. use 1700.",
    )
    treatment = choice(
        {"centred": "Centred", "raw": "Raw", "standardised": "Standardised"},
        label="Residuals tested",
    )
    errors_from = choice(
        {
            "true": "The true amplitude, as in Wheelock et al. (2015)",
            "observed": "The observed amplitude",
            "floor": "The observed, as an error floor",
        },
        label="Errors propagated from",
        doc="An inversion knows only the observed amplitude. With an error floor, σ itself is a "
        "share of it too.",
    )
    parts = choices(PARTS, list(PARTS), label="Parts of the data")
    repeats = param.Integer(
        10,
        bounds=(1, 100),
        softbounds=(1, 100),
        label="Noise draws averaged",
        doc="The KS statistic is itself random. Wheelock et al. (2015) show one draw; more "
        "make it steady.",
    )
    converted = param.Number(0.01, bounds=(0, 100), label="The error, as a fraction of |z|,")

    def _check(self) -> None:
        if not self.parts:
            raise InputError("keep at least one part")
