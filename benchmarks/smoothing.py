"""Which rows and smoothing recover a 2-D section best, and does the fading mark what is wrong?

python benchmarks/smoothing.py [SECTIONS]: about half a minute of CPU for each random section.
"""

import numpy as np

import emcore

SITES = np.arange(10) * 1e4
PERIODS = np.geomspace(0.3, 1000, 6)


def random_section(seed: int) -> emcore.PolygonSection:
    """A cover, two bodies from flat to upright, and a small patch under a site."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def box(middle: float, width: float, top: float, height: float) -> list[tuple[float, float]]:
        left, right = middle - width / 2, middle + width / 2
        return [(left, top), (right, top), (right, top + height), (left, top + height)]

    host = between(100, 500)
    polygons = [(between(5, 50), box(0, 2e7, 0, between(500, 2000)))]
    for middle in random.uniform([1.5e4, 5.5e4], [3.5e4, 7.5e4]):
        contrast = between(10, 100) if random.random() < 0.75 else 0.1
        shape = between(6e3, 3e4), between(3e3, 1.5e4), between(4e3, 2.5e4)
        polygons.append((host / contrast, box(middle, *shape)))
    polygons.append((polygons[0][0] * between(0.3, 3), box(random.choice(SITES), 6e3, 0, 400)))
    return emcore.PolygonSection(host, polygons)
