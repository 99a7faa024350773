"""The synthetic surveys, and their noise."""

from functools import lru_cache

import numpy as np
import param

from dashboard.models.base import Model, choice
from emcore import CollinearSurvey, Data, DCSurvey, InputError, MTSurvey, Survey, add_noise
from emcore._checks import Array

METHODS = ("MT", "DC")


def _period(default: float, label: str, doc: str) -> param.Number:
    return param.Number(default, bounds=(1e-6, 1e6), softbounds=(1e-5, 1e5), label=label, doc=doc)


def _spacing(default: float, label: str, doc: str) -> param.Number:
    return param.Number(default, bounds=(0.01, 1e6), softbounds=(0.1, 1e5), label=label, doc=doc)


def _count(label: str) -> param.Integer:
    doc = "How many, evenly spread on a log scale."
    return param.Integer(25, bounds=(1, 500), softbounds=(2, 100), label=label, doc=doc)


class SurveyPlan(Model):
    methods = param.ListSelector(list(METHODS), objects=list(METHODS), label="Methods")
    shortest_period = _period(1e-4, "Shortest period (s)", "Short periods see the shallow layers.")
    longest_period = _period(100.0, "Longest period (s)", "Long periods see the deep layers.")
    periods = _count("Periods")
    array = choice(
        {
            "schlumberger": "Schlumberger, ideal",
            "finite": "Schlumberger, MN = AB/5",
            "wenner": "Wenner",
            "dipole-dipole": "Dipole-dipole, n = 3",
        },
        label="Electrode array",
    )
    shortest_spacing = _spacing(
        1.0, "Shortest spacing (m)", "AB/2, or the distance between the centres of two dipoles."
    )
    longest_spacing = _spacing(1e4, "Longest spacing (m)", "Wide arrays see the deep layers.")
    spacings = _count("Spacings")

    def _check(self) -> None:
        if not self.methods or len(set(self.methods)) < len(self.methods):
            raise InputError("keep at least one method, and each only once")
        for axis in "period", "spacing":
            if getattr(self, f"shortest_{axis}") > getattr(self, f"longest_{axis}"):
                raise InputError(f"the shortest {axis} cannot be longer than the longest")

    def surveys(self) -> list[Survey]:
        surveys = {
            "MT": _mt_survey(self.shortest_period, self.longest_period, self.periods),
            "DC": _dc_survey(
                self.shortest_spacing, self.longest_spacing, self.spacings, self.array
            ),
        }
        return [survey for method, survey in surveys.items() if method in self.methods]


class Noise(Model):
    percent = param.Number(
        5.0,
        bounds=(0, 100),
        softbounds=(0, 40),
        step=0.5,
        label="Noise (%)",
        doc="The standard error of each part of Z, or of a DC ρa, as a share of its size. "
        "5 % in Z is 10 % in ρa and 2.9° in phase.",
    )
    mt_floor = param.Number(
        0.0,
        bounds=(0, 1e3),
        softbounds=(0, 0.02),
        step=1e-4,
        label="MT noise floor (Ω)",
        doc="Added to every error, so it swamps the small impedances of long periods first.",
    )
    dc_floor = param.Number(
        0.0,
        bounds=(0, 1e6),
        softbounds=(0, 20),
        step=0.1,
        label="DC noise floor (Ω·m)",
        doc="Added to every error, so it swamps the lowest apparent resistivities first.",
    )
    seed = param.Integer(
        0,
        bounds=(0, 10**9),
        softbounds=(0, 50),
        label="Seed",
        doc="Each seed is another draw of the same noise.",
    )

    def add_to(self, survey: Survey, exact: Array) -> Data:
        floor = getattr(self, f"{survey.method.lower()}_floor")
        seed = self.seed + (METHODS.index(survey.method) << 32)  # each method has its own draws
        return add_noise(survey, exact, self.percent / 100, floor=floor, seed=seed)


@lru_cache(maxsize=16)
def _mt_survey(shortest: float, longest: float, count: int) -> Survey:
    return MTSurvey(np.geomspace(shortest, longest, count))


@lru_cache(maxsize=16)
def _dc_survey(shortest: float, longest: float, count: int, array: str) -> Survey:
    spacing = np.geomspace(shortest, longest, count)
    if array == "dipole-dipole":
        return CollinearSurvey(0, -spacing / 4, spacing * 3 / 4, spacing)
    return DCSurvey(spacing, spacing * {"schlumberger": 0, "finite": 1 / 5, "wenner": 1 / 3}[array])
