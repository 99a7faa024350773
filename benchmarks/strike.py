"""How often the strike, its spread, the tipper's verdict and the dimensionality are wrong.

    python benchmarks/strike.py [SEED]

Random 2-D sections are solved, turned to a random strike, distorted at each site, and given noise.
There is no 3-D solver here: a 3-D site is the product of the responses of two sections that strike
differently, over that of a half-space. A site's true dimensionality is that of its exact tensors.
"""

import sys
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.random import Generator

import emcore
from emcore.datasets.mt_sites import field_sites, measured
from emcore.tensor import estimate_strike
from emcore.tensor.decomposition import wrap
from emcore.tensor.ellipses import ellipses_of

Sites = list[emcore.MTSite]
Solved = tuple[emcore.MT2DSurvey, np.ndarray]

PERIOD = np.geomspace(10**-2.9, 10**1.9, 25)
SECTIONS, CASES = 30, 200


def solved_section(rng: Generator) -> Solved:
    bodies = []
    for _ in range(rng.integers(1, 4)):
        left, top = rng.uniform(-6000, 4000), 10 ** rng.uniform(2, 3.5)
        right, bottom = left + 10 ** rng.uniform(2.7, 4), top * rng.uniform(1.5, 6)
        corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
        bodies.append((10 ** rng.uniform(0, 3.5), corners))
    survey = emcore.MT2DSurvey(PERIOD, np.linspace(-5000, 5000, 10), refinement=0.5)
    return survey, survey.predict(emcore.PolygonSection(100, bodies))


def layered_sites(rng: Generator) -> Sites:
    survey = emcore.MT2DSurvey(PERIOD, np.linspace(-5000, 5000, 10))
    earth = emcore.LayeredEarth(10 ** rng.uniform(0, 3, 3), 10 ** rng.uniform(2, 3.5, 2))
    z = np.repeat(emcore.MTSurvey(PERIOD).predict(earth)[:, None], 10, axis=1)
    return field_sites(survey, np.array([z, z, 0 * z]), 0)


def crossed_sites(first: Sites, second: Sites) -> Sites:
    half_space = emcore.MTSurvey(PERIOD).predict(emcore.LayeredEarth([100], []))
    undo = np.linalg.inv(half_space[:, None, None] * np.array([[0, 1], [-1, 0]]))
    return [
        replace(a, impedance=a.impedance @ undo @ b.impedance, tipper=a.tipper + b.tipper)
        for a, b in zip(first, second, strict=True)
    ]


def observed(
    sites: Sites, noise: float, understated: float, rng: Generator
) -> tuple[Sites, list[int]]:
    """The sites as measured, and the true dimensionality of each under the same weights."""
    seen, truths = [], []
    for site in sites:
        angles = rng.uniform(-1, 1, 3) * [40, 30, 20]
        noisy = measured(site, noise, angles, rng)
        errors = {
            "error": noisy.error / understated,
            "tipper_error": noisy.tipper_error / understated,
        }
        seen.append(replace(noisy, **errors))
        truths.append(true_dimensions(measured(site, 1e-9, angles, rng), noisy.error))
    return seen, truths


def true_dimensions(exact: emcore.MTSite, error: np.ndarray) -> int:
    weighted = ellipses_of(replace(exact, error=error))
    decades = {}
    for decade in np.unique(weighted.decade):
        band = weighted.select(weighted.decade == decade)
        means = {
            "skew": np.average(np.abs(band.skew), weights=band.skew_error**-2.0),
            "split": np.average(np.abs(band.split), weights=band.split_error**-2.0),
        }
        decades[decade] = 3 if means["skew"] > 3 else 2 if means["split"] > 5 else 1
    return max(decades.values())


def study(
    sections: list[Solved], noise: float, understated: float, rng: Generator
) -> dict[str, str]:
    count, errors = Counter(), []
    for _ in range(CASES):
        strike = rng.uniform(-90, 90)
        first, second = (sections[i] for i in rng.choice(len(sections), 2, replace=False))
        two_d = field_sites(*first, strike)
        three_d = crossed_sites(two_d, field_sites(*second, strike + rng.uniform(20, 70)))
        chosen = rng.choice(10, rng.choice([1, 3, 10]), replace=False)
        for kind, sites in ("1-D", layered_sites(rng)), ("2-D", two_d), ("3-D", three_d):
            seen, truths = observed([sites[i] for i in chosen], noise, understated, rng)
            found = estimate_strike(seen)
            for truth, (least, most) in zip(truths, found.dimensionality, strict=True):
                count.update(sites=1, too_many=least > truth, too_few=most < truth)
                count.update({f"true {truth}": 1, f"right {truth}": least == truth})
            if kind == "2-D" and max(truths) == 2:
                count.update(plain=1, plain_found=found.is_preferred)
            if kind == "1-D":
                count.update(false_strike=found.is_preferred)
            elif kind == "2-D" and found.is_preferred:
                errors.append(abs(wrap(found.degrees - strike, 90)))
                count.update(outside_spread=errors[-1] > found.spread)
                count.update(false_alarm=bool(found.disagreement(strike)))
                count.update(missed=not found.disagreement(strike + 30))
                if found.settled_by == "tipper":
                    count.update(settled=1, swapped=abs(wrap(found.degrees - strike, 180)) > 45)
    found, sites = len(errors), count["sites"]
    return {
        "2-D: a strike is found": f"{found} of {CASES}",
        "where a site is 2-D by the rule": f"{count['plain_found']} of {count['plain']}",
        "its error: median, 95th percentile": "{:.1f}°, {:.1f}°".format(
            *np.percentile(errors, [50, 95])
        ),
        "the truth is outside the spread": f"{count['outside_spread']} of {found}",
        "the tipper settles it": f"{count['settled']} of {found}",
        "and does so wrongly": f"{count['swapped']} of {count['settled']}",
        "the true strike is warned of": f"{count['false_alarm']} of {found}",
        "a strike 30° off is not": f"{count['missed']} of {found}",
        "1-D: a strike is claimed": f"{count['false_strike']} of {CASES}",
        "sites said to need too many dimensions": f"{count['too_many'] / sites:.1%}",
        "sites with more than is said possible": f"{count['too_few'] / sites:.1%}",
        **{
            f"{n}-D sites that are said to need just that": (
                f"{count[f'right {n}']} of {count[f'true {n}']}"
            )
            for n in (1, 2, 3)
        },
    }


if __name__ == "__main__":
    rng = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 1)
    sections = [solved_section(rng) for _ in range(SECTIONS)]
    columns = {
        "noise 2 %": study(sections, 0.02, 1, rng),
        "5 %": study(sections, 0.05, 1, rng),
        "5 %, stated as 1.7 %": study(sections, 0.05, 3, rng),
    }
    print("| |", " | ".join(columns), "|\n|---|---|---|---|")
    for name in columns["5 %"]:
        print(f"| {name} |", " | ".join(column[name] for column in columns.values()), "|")
