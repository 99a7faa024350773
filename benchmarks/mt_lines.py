"""`emscope profile` on real MT lines, one at a time: the rms, the CPU time, and the warnings.

python benchmarks/mt_lines.py FOLDER OUT [NAME...]

FOLDER holds `lines` and `field-files`, which are not shipped. OUT gets each result and its picture.
"""

import json
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np

MENDED = "--mask-wild-phases --shifts"
# Each line's files, and its options. The larger lines are thinned to fewer periods, and
# the CSAMT line is cut off where the near field begins.
LINES = {
    "coprod2": ("lines/mt_coprod2/coprod2_modem.dat", ""),
    "pb": ("field-files/profile_pb", ""),
    "gabbs": ("lines/mt_gabbs_valley", "--periods-a-decade 2"),
    "gabbs-shifts": ("lines/mt_gabbs_valley", f"--periods-a-decade 2 {MENDED}"),
    "gabbs-robust": ("lines/mt_gabbs_valley", f"--periods-a-decade 2 {MENDED} --robust"),
    "snake": ("lines/mt_snake_river", "--periods-a-decade 2"),
    "snake-shifts": ("lines/mt_snake_river", "--periods-a-decade 2 --shifts"),
    "k2": ("lines/amt_k2", "--periods-a-decade 1.5"),
    "k2-robust": ("lines/amt_k2", f"--periods-a-decade 1.5 {MENDED} --robust"),
    "l14": ("lines/csamt_L14", "--modes TM --periods 0 0.005"),
}


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(name: str, folder: Path, out: Path) -> None:
    files, options = LINES[name]
    outputs = ["--out", out / name, "--plot", out / f"{name}.png", "--force"]
    command = [sys.executable, "-m", "dashboard", "profile", folder / files, *options.split()]
    start = cpu_of_children()
    subprocess.run([*command, *outputs], check=False)
    seconds = cpu_of_children() - start
    result = json.loads((out / name / "result.json").read_text())
    rms = np.array([site["rms"] for site in result["sites"]], dtype=float)
    print(
        f"| {name} {options} | {rms.size} sites | {np.size(result['seen'])} blocks "
        f"| {result['status']} in {result['iterations']} | rms {result['rms']:.2f} "
        f"| sites {np.nanmin(rms):.1f} to {np.nanmax(rms):.1f} | {seconds:.0f} s |",
        flush=True,
    )


if __name__ == "__main__":
    for line in sys.argv[3:] or LINES:
        run(line, Path(sys.argv[1]), Path(sys.argv[2]))
