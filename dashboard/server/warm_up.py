"""Compiling the kernels before a visitor has to wait for them. numba keeps them on disk."""

import emcore


def soundings() -> None:
    """What the first page needs."""
    emcore.occam([emcore.datasets.load("joint-schlumberger"), emcore.datasets.load("joint-mt")])


def the_rest() -> None:
    emcore.datasets.wheelock_csem_survey().predict(emcore.datasets.RESERVOIR.under_sea(1000))
    joint = [emcore.datasets.load("joint-schlumberger"), emcore.datasets.load("joint-mt")]
    next(emcore.sample_steps(joint))
    emcore.tensor.appraise(emcore.datasets.commemi_site(), 3)


if __name__ == "__main__":
    the_rest()
