"""The Coast page's settings, and the solve that serves every seafloor resistivity."""

import os
from collections.abc import Generator
from pathlib import Path

import param
from platformdirs import user_cache_dir

from dashboard.models.analysis import MEASURES
from dashboard.models.base import Model, choice, choices
from dashboard.models.inversion import THREE_FORMS
from emcore import InputError, ReducedBasis, datasets

SEAFLOOR_RANGE = (0.1, 1e4)


class Coast(Model):
    view = choice({"site": "One site", "misfit": "Misfit space"})
    seafloor = param.Number(
        100.0,
        bounds=SEAFLOOR_RANGE,
        softbounds=SEAFLOOR_RANGE,
        label="Seafloor resistivity (Ω·m)",
        doc="Of all the ground, on land too. The coast effect grows with its contrast to the sea.",
    )
    depth = param.Number(
        4000.0,
        bounds=(50, 10_000),
        softbounds=(250, 6000),
        step=250,
        label="Ocean depth (m)",
        doc="A new depth or width takes some seconds to prepare, the first time.",
    )
    width_km = param.Number(
        80.0,
        bounds=(5, 500),
        softbounds=(10, 200),
        step=10,
        label="Slope width (km)",
        doc="From the shore to where the seafloor is level.",
    )
    site = param.Integer(
        12, bounds=(1, 20), softbounds=(1, 20), label="Site", doc="Or click one on the section."
    )
    data = choice(
        {"TE": "TE", "TM": "TM", "tipper": "Tipper", "all": "All three: ensembles A, B and C"},
        label="Data",
    )
    measures = choices(MEASURES, list(THREE_FORMS), label="Curves to draw")
    refinement = choice({1.0: "Usual", 0.6: "Coarse and quick", 1.6: "Fine and slow"}, label="Mesh")

    def _check(self) -> None:
        if not self.measures:
            raise InputError("keep at least one curve")

    def geometry(self) -> tuple[float, float, float]:
        return self.depth, 1e3 * self.width_km, self.refinement


def coast_basis(
    depth: float, width: float, refinement: float
) -> Generator[float, None, ReducedBasis]:
    folder = Path(os.environ.get("EMSCOPE_CACHE") or user_cache_dir("emscope"))
    survey = datasets.coast_survey(refinement=refinement)
    section = datasets.coast(100, depth, width)
    return ReducedBasis.build_steps(survey, section, *SEAFLOOR_RANGE, cache=folder)
