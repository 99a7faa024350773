"""How often an inversion's verdicts are wrong, on random earths whose truth is known.

python benchmarks/verdicts.py [SEED [COUNT [PART ...]]]

The parts are targets, layers, tables, gathers, trends, outliers and field, which takes the first
site of each file under EMSCOPE_FIELD_FILES. It exits 1 if a rate is over its limit.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

import emcore
from emcore.analysis import structure_test

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from random_earths import SEA_DEPTH, gather, soundings, with_outliers


class Rate(NamedTuple):
    name: str
    faults: list[bool]  # for each trial
    limit: float = 1.0


def targets(seed: int, count: int) -> Iterator[Rate]:
    reachable = [case.data for case in soundings(seed, count) if case.true_rms <= 1]
    occam = [emcore.occam(data) for data in reachable]
    nlcg = [emcore.nlcg(data) for data in reachable]
    yield Rate(
        "Occam misses a target that the truth reaches", [not r.converged for r in occam], 0.01
    )
    yield Rate("Occam refines its layers", [len(r.earth) > len(r.start.earth) for r in occam])
    yield Rate("NLCG misses such a target", [not r.converged for r in nlcg], 0.05)
    yield Rate("either calls it unreachable", [r.status == "unreachable" for r in occam + nlcg], 0)


def layers(seed: int, count: int) -> Iterator[Rate]:
    worse, outside = [], []
    for earth, data, _ in soundings(seed, count // 4):
        fit = emcore.few_layers(emcore.occam(data), len(earth))
        worse.append(fit.chi_squared > emcore.marquardt(data, earth).chi_squared + 3.84)
        truth = np.r_[earth.resistivity, earth.thickness]
        low, high = fit.ranges.T
        outside += list((truth < low) | (truth > high))
    yield Rate("few layers end in a worse valley", worse, 0.04)
    yield Rate("the truth is outside a 95 % range", outside, 0.07)


def tables(seed: int, count: int) -> Iterator[Rate]:
    """With the true number of layers; and with the number that a report chooses."""
    outside: dict[str, list[bool]] = {}
    other_count, spare = [], []
    for earth, data, _ in soundings(seed, count // 4):
        smooth = emcore.occam(data)
        rho, thickness = earth.resistivity[:-1], earth.thickness
        truths = {
            "bottom": earth.interfaces,
            "conductance": thickness / rho,
            "transverse_resistance": thickness * rho,
        }
        ranges = emcore.few_layers(smooth, len(earth)).layer_ranges
        for name, truth in truths.items():
            low, high = ranges[name].T
            outside.setdefault(name, []).extend((truth < low) | (truth > high))
        chosen = emcore.few_layers(smooth)
        chosen = emcore.few_layers(smooth, chosen.needed_layers)
        other_count.append(len(chosen.earth) != len(earth))
        for low, high in chosen.layer_ranges["bottom"]:
            spare.append(not ((low <= earth.interfaces) & (earth.interfaces <= high)).any())
    for name, faults in outside.items():
        yield Rate(f"the true {name.replace('_', ' ')} is outside its 95 % range", faults, 0.07)
    yield Rate("a report chooses another number of layers than the truth has", other_count)
    yield Rate("no true interface lies in the range of one of its depths", spare)


def gathers(seed: int, count: int) -> Iterator[Rate]:
    cases = [gather(seed, i) for i in range(count // 6)]
    reachable = [case.data for case in cases if case.true_rms <= 1]
    usual = [emcore.occam(data, sea_depth=SEA_DEPTH) for data in reachable]
    far = [emcore.occam(data, sea_depth=SEA_DEPTH, start=1e5) for data in reachable]
    slow = [not r.converged or len(r.iterations) > 30 for r in usual]
    yield Rate("CSEM has not converged in 30 iterations", slow, 0.15)
    yield Rate("CSEM from 1e5 Ω·m stalls", [r.status == "stalled" for r in far])
    yield Rate("it is called unreachable", [r.status == "unreachable" for r in far], 0)


def trends(seed: int, count: int) -> Iterator[Rate]:
    cases = soundings(seed, count)
    random = np.random.default_rng(seed)
    misfits = [emcore.Misfit(case.data) for case in cases]
    white = [structure_test([m], [random.standard_normal(len(m))]) for m in misfits * 20]
    yield Rate("a trend is found in white noise", [test.found for test in white], 0.015)
    honest = [emcore.occam(case.data).structure.found for case in cases]
    yield Rate("a trend is found at rms 1, with true errors", honest)
    generous = [case.data.widened(3) for case in cases]
    found = [emcore.occam(data).structure.found for data in generous]
    yield Rate("a trend is found at rms 1, with errors three times the noise", found)
    left = [emcore.occam(data, target="auto").structure.found for data in generous]
    yield Rate("the automatic target leaves a trend there", left)


def outliers(seed: int, count: int) -> Iterator[Rate]:
    for quieter, errors in (1, "true errors"), (5, "errors five times the noise"):
        for share in 0, 0.1:
            missed, accused = [], []
            for i, case in enumerate(soundings(seed, count // 3)):
                data, planted = with_outliers(case, share, i, quieter)
                (named,) = emcore.occam(data, robust=True).outliers
                missed += list(~named[planted])
                accused += list(named[~planted])
            setting = f"{100 * share:g} % outliers, {errors}"
            yield Rate(f"a good datum is called an outlier ({setting})", accused)
            if share:
                yield Rate(f"an outlier is missed ({setting})", missed)


def field(seed: int, count: int) -> Iterator[Rate]:
    folder = Path(os.environ.get("EMSCOPE_FIELD_FILES", "no-field-files"))
    results = []
    for kind in "edi", "emtf_xml", "jformat", "zfile", "ves", "mt_table":
        for path in sorted(folder.glob(f"{kind}/*")):
            with suppress(emcore.InputError):  # some need their columns named
                results.append(emcore.occam(emcore.read_sites(path)[0].to_data()))
    yield Rate("a real sounding misses rms 1", [not r.converged for r in results])
    yield Rate("a real sounding stalls", [r.status == "stalled" for r in results])
    fitted = [r for r in results if r.converged]
    yield Rate("one that reaches it has a trend", [r.structure.found for r in fitted])
    lowered = [emcore.occam(r.data, target="auto") for r in fitted if r.structure.found]
    yield Rate("the automatic target leaves it", [r.structure.found for r in lowered])
    in_best_fit = [
        structure_test(r.misfits, [r.misfits[0].residuals(r.bound.response[0])]).found
        for r in lowered
        if r.structure.found
    ]
    yield Rate("so does the best possible fit", in_best_fit)


PARTS = {
    part.__name__: part for part in (targets, layers, tables, gathers, trends, outliers, field)
}


def main(seed: str = "0", count: str = "120", *parts: str) -> bool:
    failed = False
    for part in parts or PARTS:
        for name, faults, limit in PARTS[part](int(seed), int(count)):
            allowed = f"; at most {100 * limit:g} %" if limit < 1 else ""
            print(f"{name}: {sum(faults)} of {len(faults)}{allowed}", flush=True)
            failed |= sum(faults) > limit * len(faults)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
