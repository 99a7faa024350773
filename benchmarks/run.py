"""emcore beside its peers, in one run on one thread. Arguments pick rows by their first words.

A first call includes each side's set-up, and a repeated call keeps it. Neither includes imports or
compiling: `startup.py` has those.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import json
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import races
import tem_races
from races import Race
from timing import cpu_times

COMMEMI = Path(__file__).parents[1] / "tests" / "reference" / "mt2d.json"
HEADINGS = [
    "workload",
    "peer",
    "first call: ours, peer (ms)",
    "ratio",
    "repeated: ours, peer (ms)",
    "ratio",
    "",
]


def workloads() -> Iterator[tuple[str, Callable[[], Race]]]:
    for method, race in ("MT", races.mt_race), ("DC", races.dc_race), ("CSEM", races.csem_race):
        yield f"{method} forward", partial(race, jacobian=False)
        yield f"{method} with Jacobian", partial(race, jacobian=True)
    yield "TEM forward", partial(tem_races.tem_race, jacobian=False)
    yield "TEM with Jacobian", partial(tem_races.tem_race, jacobian=True)
    yield "TEM inversion", tem_races.tem_inversion_race
    for start in 1, 100, 1e5:
        yield f"Table 2 from {start:g} Ω·m", partial(races.table_2_race, start)
    for start in 1, 100, 1e5:
        yield f"COPROD from {start:g} Ω·m", partial(races.coprod_race, start)
    for case in json.loads(COMMEMI.read_text())["cases"][:4]:
        name = f"COMMEMI 2D-1 {case['mode']}, {case['frequency_hz']} Hz"
        yield name, partial(races.commemi_race, case)
    for dlf in "key_201_2009", "key_101_2009":
        yield "CSEM misfit space", partial(races.misfit_space_race, dlf)
    yield "Coast misfit space", races.coast_race
    yield "Reading an EDI file", races.edi_race


def afresh(set_up: races.SetUp) -> None:
    job = set_up()
    job()


def compare(race: Race) -> list[str]:
    """The cells of both times and their ratio: for a first call, and then for a repeated one."""
    jobs = [partial(afresh, race.ours), partial(afresh, race.theirs)]
    if race.repeats:
        jobs += [race.ours(), race.theirs()]
    times = cpu_times(*jobs, rounds=race.rounds)
    cells = []
    for mine, peer in zip(times[::2], times[1::2], strict=True):
        peer *= race.times
        cells += [f"{1e3 * mine:.3g}, {1e3 * peer:.3g}", f"{peer / mine:.1f}×"]
    return cells if race.repeats else [*cells, "", ""]


def main() -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    rows = [HEADINGS, ["---"] * len(HEADINGS)]
    for name, build in workloads():
        if sys.argv[1:] and not name.startswith(tuple(sys.argv[1:])):
            continue
        race = build()
        rows.append([name, race.peer, *compare(race), race.remark])
    print()  # the table comes at the end, clear of what pyGIMLi prints
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
