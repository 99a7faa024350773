"""How often TEM's verdicts are wrong, on random earths whose truth is known."""

from collections import Counter

import numpy as np
from scipy.special import gammainc

import emcore
from emcore import LayeredEarth, TEMSurvey
from emcore.forward.survey import MU0

TIMES = np.geomspace(1e-5, 5e-3, 25)
SURVEYS = {
    "central": TEMSurvey(TIMES, (40, 40)),
    "coincident": TEMSurvey(TIMES, (50, 50), "coincident"),
    "offset": TEMSurvey(TIMES, (40, 40), (80, 0)),
}
CASES = 50


def random_earth(random: np.random.Generator) -> LayeredEarth:
    layers = random.integers(2, 5)
    return LayeredEarth(
        10 ** random.uniform(0, 3, layers), 10 ** random.uniform(0.7, 1.8, layers - 1)
    )


def trusted_values() -> None:
    """Half-spaces far beyond what is measurable, against the closed form."""
    random, times = np.random.default_rng(0), np.geomspace(1e-7, 1, 29)
    errors, trusted = [], []
    for radius in 10 ** random.uniform(0, 3, 20):
        survey = TEMSurvey(times, radius)
        for rho in 10 ** random.uniform(-2, 7, 20):
            exact = 3 * rho / radius**3 * gammainc(2.5, MU0 * radius**2 / (4 * rho * times))
            errors.append(np.abs(survey.predict(LayeredEarth([rho])) / exact - 1))
            trusted.append(survey.trusted(LayeredEarth([rho])))
    error, is_trusted = np.ravel(errors), np.ravel(trusted)
    print(
        f"{is_trusted.sum()} of {error.size} values are trusted; the worst is off by "
        f"{error[is_trusted].max():.1e}, and {(error[is_trusted] > 1e-3).sum()} by over 1e-3"
    )


def reachable_targets() -> None:
    """The target is one that the truth reaches, so any other verdict than converged is a miss."""
    for name, survey in SURVEYS.items():
        verdicts = Counter[str]()
        random = np.random.default_rng(1)
        for seed in range(CASES):
            earth = random_earth(random)
            data = emcore.synthetic(survey, earth, 0.03, floor=1e-11, seed=seed)
            target = max(1, 1.02 * float(emcore.Misfit(data).rms(survey.predict(earth))))
            verdicts.update(
                emcore.occam(data, start=s, target=target).status for s in (None, 1, 1e5)
            )
        print(name, dict(verdicts))


def static_shifts() -> None:
    random, mt = np.random.default_rng(2), emcore.MTSurvey(np.geomspace(1e-4, 10, 25))
    errors = []
    for seed in range(CASES):
        earth, shift = random_earth(random), 10 ** random.uniform(-0.7, 0.7)
        shifted = emcore.synthetic(mt, earth, 0.02, seed=seed).scaled(np.sqrt(shift))
        decay = emcore.synthetic(SURVEYS["central"], earth, 0.03, floor=1e-11, seed=CASES + seed)
        (found,) = emcore.occam([shifted, decay], shifts=True).shifts.values()
        errors.append(100 * abs(found / shift - 1))
    print(
        f"static shifts are off by {np.median(errors):.1f} % (median), {max(errors):.1f} % (worst)"
    )


if __name__ == "__main__":
    trusted_values()
    reachable_targets()
    static_shifts()
