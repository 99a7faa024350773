"""Compiling the kernels before a visitor has to wait for them. numba keeps them on disk."""

import subprocess
import sys
import threading

import emcore


def soundings() -> None:
    """What the first page uses."""
    emcore.occam([emcore.datasets.load("joint-schlumberger"), emcore.datasets.load("joint-mt")])


def the_rest() -> None:
    emcore.datasets.wheelock_csem_survey().predict(emcore.datasets.RESERVOIR.under_sea(1000))
    joint = [emcore.datasets.load("joint-schlumberger"), emcore.datasets.load("joint-mt")]
    next(emcore.sample_steps(joint))
    emcore.tensor.appraise(emcore.datasets.commemi_site(), 3)


def compile_apart() -> None:
    """In another process, which leaves Python to the visitors. Then load the first page's."""
    command = [sys.executable, "-m", __name__]
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert child.stdout
    child.stdout.readline()
    threading.Thread(target=child.communicate, daemon=True).start()  # or it would linger
    soundings()


if __name__ == "__main__":
    soundings()
    print("The first page's kernels are on disk.", flush=True)
    the_rest()
