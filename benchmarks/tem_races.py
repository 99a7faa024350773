"""Loop TEM beside empymod, pyTEM and SimPEG: 30 layers and 30 gates, at a loop's centre.

The loop is a circle with a step-off, which is the quickest case for every peer. Ours costs the same
for any loop and waveform.
"""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import empymod
import numpy as np
import pytem
from empymod import utils
from pytem.inversion import getJ_ana
from simpeg import maps
from simpeg.electromagnetics import time_domain as tdem

import emcore
import peers
from emcore.checks import Array
from emcore.forward.survey import MU0
from emcore.forward.tem import plan
from races import Race, SetUp, inversion_race
from timing import Job
from workloads import forward

RADIUS = 40 / np.sqrt(np.pi)
TIMES = np.logspace(-5, -2, 30)
TOPS = np.r_[0, np.geomspace(2, 300, 29)]
EARTH = emcore.LayeredEarth(np.select([TOPS < 28, TOPS < 60], [100, 10], 300), np.diff(TOPS))
NOISE, START = 0.03, 50.0


def _fresh_survey() -> emcore.TEMSurvey:
    plan.forget()
    return emcore.TEMSurvey(TIMES, RADIUS)


def _models() -> "itertools.cycle[Array]":
    return itertools.cycle([EARTH.resistivity.copy(), 1.001 * EARTH.resistivity])


def _empymod(hankel: str, fourier: str) -> Callable[[Array], Array]:
    """One element of the wire stands for the circle. The checks are done once, not at each call."""
    time, frequency, ft, ft_options, *_ = utils.check_time(TIMES, 0, "dlf", {"dlf": fourier}, 0)
    ht, ht_options = utils.check_hankel("dlf", {"dlf": hankel, "pts_per_dec": 0}, 0)
    depth = np.r_[-np.inf, TOPS]
    source, sources = utils.check_dipole([0, 0, 0], "src", 0)
    receiver, receivers = utils.check_dipole([0, RADIUS, 0], "rec", 0)
    offset, angle = utils.get_off_ang(source, receiver, sources, receivers, 0)
    layer, z = utils.get_layer_nr(source, depth)
    ab, msrc, mrec = utils.check_ab(61, 0)
    loops = utils.check_loop(None, ht, ht_options, 0)
    zeta = np.outer(2j * np.pi * frequency * MU0, np.ones(depth.size))

    def decay(resistivity: Array) -> Array:
        eta = np.ones_like(zeta) / np.r_[2e14, resistivity]
        geometry = ab, offset, angle, z, z, layer, layer, depth, frequency
        options = None, False, ht, ht_options, msrc, mrec, *loops
        field = empymod.model.fem(*geometry, eta, eta, zeta, zeta, *options)[0]
        in_time = empymod.model.tem(field, offset, frequency, time, 0, ft, ft_options)[0]
        return 2 * np.pi * RADIUS * MU0 * in_time.ravel()

    return decay


def _exact() -> Array:
    return np.abs(_empymod("key_401_2009", "key_601_2009")(EARTH.resistivity))


def _empymod_job() -> Job:
    decay, models = _empymod("key_101_2009", "key_81_2009"), _models()
    return lambda: decay(next(models))


def _pytem_job() -> Job:
    """Its Jacobian alone: it is not charged for a response too, as we are."""
    options = {"use_cuda": False, "transform": "euler", "kernel": "vectorized"}
    models = _models()
    return lambda: getJ_ana(
        EARTH.thickness.copy(),
        np.log(next(models)),
        RADIUS,
        TIMES,
        geometry="circle_central",
        **options,
    )


def _errors(peer: Array) -> str:
    ours = emcore.TEMSurvey(TIMES, RADIUS).predict(EARTH)
    mine, theirs = (np.abs(np.abs(each) / _exact() - 1).max() for each in (ours, peer))
    return f"worst error {mine:.0e}; peer {theirs:.0e}"


def _ours(jacobian: bool) -> SetUp:
    return lambda: forward(_fresh_survey(), EARTH, jacobian)


def tem_race(jacobian: bool) -> Race:
    if not jacobian:
        remark = _errors(_empymod_job()())
        return Race(ours=_ours(False), theirs=_empymod_job, peer="empymod", remark=remark)
    options = {"use_cuda": False, "transform": "euler", "kernel": "vectorized"}
    arrays = EARTH.thickness.copy(), EARTH.resistivity.copy()
    remark = _errors(pytem.fwd_circle_central(*arrays, RADIUS, TIMES, **options))
    return Race(ours=_ours(True), theirs=_pytem_job, peer="pyTEM", remark=remark)


def _simpeg_inversion(observed: Array) -> Job:
    receiver = tdem.receivers.PointMagneticFluxTimeDerivative(
        np.zeros((1, 3)), TIMES, orientation="z"
    )
    wave = tdem.sources.StepOffWaveform()
    source = tdem.sources.CircularLoop(
        [receiver], location=np.zeros(3), radius=RADIUS, waveform=wave
    )
    layers = len(EARTH)
    simulation: Any = tdem.Simulation1DLayered(
        survey=tdem.Survey([source]),
        thicknesses=EARTH.thickness.copy(),
        sigmaMap=maps.ExpMap(nP=layers),
    )
    error, start = np.full(observed.size, NOISE), np.full(layers, -np.log(START))
    search = {"maxIter": 40, "cg_rtol": 1e-3}
    return peers.simpeg_inversion(
        simulation, observed, error, start, search, beta_ratio=1, cooling=3
    )


def tem_inversion_race() -> Race:
    observed = _exact() * (1 + NOISE * np.random.default_rng(1).standard_normal(TIMES.size))

    def ours() -> Job:
        data = emcore.Data(_fresh_survey(), observed, NOISE * observed)
        return partial(emcore.occam, data, start=START, thickness=EARTH.thickness)

    return inversion_race(ours, "SimPEG", partial(_simpeg_inversion, observed))
