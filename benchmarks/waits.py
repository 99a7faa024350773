"""Today's CPU time beside the first release's, on one thread. Arguments pick rows by first words.

Each tree runs in a process of its own, and the two take turns. Compiling is left out.
profile_pb needs EMSCOPE_FIELD_FILES, and without it the command inverts a made-up site.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import psutil

from release import RELEASE, ROOT, check_out
from timing import Job, batch_time

PROFILE = Path(os.environ.get("EMSCOPE_FIELD_FILES", "none")).absolute() / "profile_pb"


def sounding(name: str, top: float, bottom: float, start: float, _is_release: bool) -> Job:
    import emcore

    thickness = np.diff(np.geomspace(top, bottom, 44), prepend=0)
    return partial(emcore.occam, emcore.datasets.load(name), thickness=thickness, start=start)


def profile(is_release: bool) -> Job:
    """On the release's flat ground, blocks and weights."""
    import emcore

    sites = [emcore.read_sites(path)[0] for path in sorted(PROFILE.glob("*.edi"))]
    data = emcore.profile_data(sites) if is_release else emcore.profile_data(sites, flat=True)
    data.survey.workers = 1
    settings = {} if is_release else {"finer_rows": 1, "horizontal_weight": 1}
    return partial(emcore.occam, data, **settings)


# Each with its number of turns.
INVERSIONS: dict[str, tuple[Callable[[bool], Job], int]] = {
    **{
        f"{title} from {start:g} Ω·m": (partial(sounding, name, *depths, start), 40)
        for title, name, depths in [
            ("Table 2", "schlumberger", (1, 1e5)),
            ("COPROD", "coprod", (1e3, 1e6)),
        ]
        for start in (1, 100, 1e5)
    },
    "profile_pb": (profile, 2),
}


def work(name: str, is_release: bool) -> None:
    """Say how the inversion ends, and then time it whenever asked."""
    job = INVERSIONS[name][0](is_release)
    result = job()
    print(f"{len(result.iterations)}, {result.rms:.4f}, {result.roughness:.4f}", flush=True)
    for _ in sys.stdin:
        print(batch_time(job, 0.03), flush=True)


def in_tree(tree: Path) -> dict[str, Any]:
    return {"cwd": tree, "env": os.environ | {"PYTHONPATH": str(tree)}, "text": True}


def inversion_row(name: str, trees: list[Path]) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [sys.executable, __file__, "--work", name]
    with (
        subprocess.Popen([*command, "release"], **pipes, **in_tree(trees[0])) as release,
        subprocess.Popen([*command, "today"], **pipes, **in_tree(trees[1])) as today,
    ):
        endings = [worker.stdout.readline().strip() for worker in (release, today)]

        def turn(worker: subprocess.Popen[str]) -> float:
            print(file=worker.stdin, flush=True)
            return float(worker.stdout.readline())

        turns = [(turn(release), turn(today)) for _ in range(INVERSIONS[name][1])]
    print_row(name, turns, "; ".join(endings))


def command_row(trees: list[Path], folder: Path) -> None:
    site = PROFILE / "pb23c.edi"
    if not site.exists():
        import emcore
        from workloads import tensor_site

        site = folder / "site.edi"
        site.write_text(emcore.edi_text(tensor_site(43)))

    def turn(tree: Path) -> float:
        command = [sys.executable, "-m", "dashboard", "invert", site]
        before = psutil.Process().cpu_times()
        subprocess.run(command, check=True, capture_output=True, **in_tree(tree))
        after = psutil.Process().cpu_times()
        return sum(after[2:4]) - sum(before[2:4])  # the children's user and system time

    turns = [tuple(map(turn, trees)) for _ in range(8)]
    print_row("emscope invert", turns[1:], "")


def print_row(name: str, turns: list[tuple[float, ...]], remark: str) -> None:
    release, today = (median(times) for times in zip(*turns, strict=True))
    ratio = median(before / now for before, now in turns)
    print(f"| {name} | {release:.3g} | {today:.3g} | {ratio:.2f}× | {remark} |", flush=True)


def main(wanted: tuple[str, ...]) -> None:
    if hasattr(os, "sched_setaffinity"):  # a shared machine's cores differ in speed
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print(f"| wait | {RELEASE} (s) | today (s) | ratio | iterations, rms, roughness of each |")
    print("|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        trees = [check_out(RELEASE, Path(folder, "release")), ROOT]
        for name in INVERSIONS:
            if name.startswith(wanted) and (name != "profile_pb" or PROFILE.exists()):
                inversion_row(name, trees)
        if "emscope invert".startswith(wanted):
            command_row(trees, Path(folder))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--work"]:
        work(sys.argv[2], sys.argv[3] == "release")
    else:
        main(tuple(sys.argv[1:]) or ("",))
