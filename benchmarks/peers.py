"""SimPEG, pyGIMLi and empymod, set up to do their best on the benchmark's workloads.

Each function does its set-up and returns the job to be timed.
"""

import contextlib
import io
import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import discretize
import empymod
import numpy as np
import pygimli as pg
import simpeg
from empymod import utils
from mt_metadata.transfer_functions import TF
from pygimli.physics.em import MT1dSmoothModelling
from simpeg import directives, maps
from simpeg.electromagnetics import natural_source as nsem
from simpeg.electromagnetics.static import resistivity as dc

from emcore import CSEMSurvey, Data, DCSurvey, LayeredEarth, MTSurvey, curves
from emcore.checks import Array
from timing import Job

LN10 = np.log(10)


def _simulation(survey: MTSurvey | DCSurvey, thickness: Array) -> Any:
    """The model is ln ρ, top-down. MT data are ρa and phase − 180°, period by period."""
    layers = thickness.size + 1
    if isinstance(survey, MTSurvey):
        receivers = [
            nsem.receivers.Impedance([[0.0]], orientation="xy", component=component)
            for component in ("apparent_resistivity", "phase")
        ]
        upside_down = maps.Projection(layers, np.arange(layers)[::-1])
        return nsem.Simulation1DRecursive(
            survey=nsem.Survey([nsem.sources.Planewave(receivers, 1 / t) for t in survey.period]),
            rhoMap=maps.ExpMap(nP=layers) * upside_down,
            thicknesses=thickness[::-1].copy(),
        )
    sources = [
        dc.sources.Dipole(
            [dc.receivers.Dipole([-m, 0, 0], [m, 0, 0], data_type="apparent_resistivity")],
            [-a, 0, 0],
            [a, 0, 0],
        )
        for a, m in zip(survey.ab2, survey.mn2, strict=True)
    ]
    return dc.Simulation1DLayers(
        survey=dc.Survey(sources), rhoMap=maps.ExpMap(nP=layers), thicknesses=thickness.copy()
    )


def _log_models(earth: LayeredEarth) -> Iterator[Array]:
    """It changes at every call, so that nothing is cached."""
    model = np.log(earth.resistivity)
    return itertools.cycle([model, model + 1e-3])


def simpeg_mt(survey: MTSurvey, earth: LayeredEarth) -> Job:
    """ρa and phase (radians), and their derivatives by log10 resistivity."""
    simulation = _simulation(survey, earth.thickness)
    models = _log_models(earth)

    def job() -> list[Array]:
        model = next(models)
        data = simulation.dpred(model)
        slopes = LN10 * (simulation.getJ(model)["sigma"] @ simulation.sigmaDeriv)
        return [data[::2], np.radians(data[1::2] + 180), slopes[::2], np.radians(slopes[1::2])]

    return job


def simpeg_dc(survey: DCSurvey, earth: LayeredEarth, jacobian: bool) -> Job:
    simulation = _simulation(survey, earth.thickness)
    models = _log_models(earth)

    def job() -> list[Array]:
        model = next(models)
        found = [simulation.dpred(model)]
        if jacobian:
            found.append(LN10 * simulation.getJ(model))
        return found

    return job


def _pygimli_mt(survey: MTSurvey, thickness: Array) -> Any:
    # Version 1.6.1 ignores its last layer, so it gets a spare one.
    return MT1dSmoothModelling(T=survey.period.copy(), thk=np.r_[thickness, 1.0], verbose=False)


def pygimli_mt(survey: MTSurvey, earth: LayeredEarth) -> Job:
    """ρa and phase (radians), from the C++ object itself, which is fastest."""
    operator = _pygimli_mt(survey, earth.thickness)
    resistivity = np.r_[earth.resistivity, 1.0]
    models = itertools.cycle([pg.Vector(resistivity), pg.Vector(1.001 * resistivity)])
    return lambda: operator.fwd.response(next(models)).array().reshape(2, -1)


def pygimli_mt_inversion(
    data: Data, thickness: Array, start: float, weight: float, cooling: float
) -> Job:
    """Gauss-Newton on log ρa and phase until rms ≤ 1. Gives rms and roughness."""
    operator = _pygimli_mt(data.survey, thickness)
    observed = curves(data)
    count = data.values.size
    values = np.r_[observed.amplitude, np.radians(observed.phase)]
    relative = np.r_[observed.relative_error, observed.phase_error / observed.phase]
    parts = (pg.trans.TransLog(), pg.trans.Trans())
    transform = pg.trans.TransCumulative()
    for part in parts:
        transform.add(part, count)

    def job(_kept_alive: Any = parts) -> tuple[float, float]:  # C++ holds bare pointers to them
        inversion = pg.Inversion(fop=operator, verbose=False)
        inversion.dataTrans = transform
        settings = {"lam": weight, "lambdaFactor": cooling, "maxIter": 50, "dPhi": 0.1}
        with contextlib.redirect_stdout(io.StringIO()):
            half_space = np.full(thickness.size + 2, float(start))
            rho = np.array(inversion.run(values, relative, startModel=half_space, **settings))
        ratio = np.array(operator.response(rho)) / values
        residuals = np.r_[np.log(ratio[:count]), ratio[count:] - 1] / relative
        return np.sqrt(np.mean(residuals**2)), np.sum(np.diff(np.log10(rho[:-1])) ** 2)

    return job


def empymod_solver(
    survey: CSEMSurvey, earth: LayeredEarth, lagged: bool = True, dlf: str = "key_201_2009"
) -> Callable[[Array], Array]:
    """Ex for any resistivities of these layers, at one frequency, with no displacement current.

    `empymod.dipole` checks its input and finds the geometry at every call. Here that is done once,
    and then `fem` is called, as empymod advises for inversion.
    """
    x, y, z = survey.receivers.T
    depth = np.r_[-np.inf, 0, earth.interfaces]
    transform, options = utils.check_hankel("dlf", {"dlf": dlf, "pts_per_dec": -int(lagged)}, 0)
    loop_freq, loop_off = utils.check_loop(None, transform, options, 0)
    source, sources = utils.check_dipole(list(survey.source), "src", 0)
    receiver, receivers = utils.check_dipole([x, y, z[0]], "rec", 0)
    offset, angle = utils.get_off_ang(source, receiver, sources, receivers, 0)
    source_layer, source_depth = utils.get_layer_nr(source, depth)
    receiver_layer, receiver_depth = utils.get_layer_nr(receiver, depth)
    zeta = np.full((1, depth.size), 2j * np.pi * survey.frequency[0] * 4e-7 * np.pi)
    fem = partial(
        empymod.model.fem,
        ab=11,
        off=offset,
        angle=angle,
        zsrc=source_depth,
        zrec=receiver_depth,
        lsrc=source_layer,
        lrec=receiver_layer,
        depth=depth,
        freq=survey.frequency.copy(),
        zetaH=zeta,
        zetaV=zeta,
        xdirect=False,
        isfullspace=False,
        ht=transform,
        htarg=options,
        msrc=False,
        mrec=False,
        loop_freq=loop_freq,
        loop_off=loop_off,
    )

    def field(resistivity: Array) -> Array:
        eta = np.empty_like(zeta)
        eta[0, 0] = 1 / 2e14  # the air
        eta[0, 1:] = 1 / resistivity
        return fem(etaH=eta, etaV=eta)[0][0]

    return field


def empymod_csem(survey: CSEMSurvey, earth: LayeredEarth, jacobian: bool) -> Job:
    """Its Jacobian is by one-sided differences below the sea, since it has no derivatives."""
    field = empymod_solver(survey, earth)
    models = itertools.cycle([earth.resistivity, 1.001 * earth.resistivity])
    step = 1e-5

    def job() -> list[Array]:
        resistivity = next(models)
        base = field(resistivity)
        if not jacobian:
            return [base]
        moved = resistivity * 10 ** (step * np.eye(resistivity.size)[1:])
        return [base, np.transpose([field(row) - base for row in moved]) / step]

    return job


def simpeg_commemi(mode: str, frequency: float, sites: Array) -> Job:
    """ρa and phase of COMMEMI 2D-1, on 128 × 80 cells graded to the block's top corners."""
    pad = 1.4 ** np.arange(1, 21)
    half = np.r_[np.repeat([75, 25, 50, 100, 200], [4, 12, 8, 10, 12]), 200 * pad[:18]]
    down = np.r_[2.5, 7.5, 15, np.repeat([25, 12.5, 50, 100], [9, 8, 8, 15]), 100 * pad]
    widths = [np.r_[half[::-1], half], np.r_[down[::-1], 2.5 * 2.0 ** np.arange(17)]]
    mesh = discretize.TensorMesh(widths, origin=[-half.sum(), -down.sum()])
    y, height = mesh.cell_centers.T
    block = (np.abs(y) < 500) & (height < -250) & (height > -2250)
    model = np.log(np.where(height > 0, 1e-8, np.where(block, 2.0, 0.01)))
    models = itertools.cycle([model, model + 1e-9])
    # SimPEG names its classes for the field in the plane of the section.
    kind, orientation = {
        "TE": (nsem.simulation.Simulation2DMagneticField, "yx"),
        "TM": (nsem.simulation.Simulation2DElectricField, "xy"),
    }[mode]
    receivers = [
        nsem.receivers.Impedance(np.c_[sites, 0 * sites], orientation=orientation, component=each)
        for each in ("apparent_resistivity", "phase")
    ]
    symmetric = {
        "permc_spec": "MMD_AT_PLUS_A",
        "diag_pivot_thresh": 0.0,
        "options": {"SymmetricMode": True},
    }
    simulation = kind(
        mesh,
        survey=nsem.Survey([nsem.sources.Planewave(receivers, frequency)]),
        sigmaMap=maps.ExpMap(mesh),
        solver=simpeg.utils.solver_utils.SolverLU,
        solver_opts=symmetric,  # two to three times faster than its default
    )
    return lambda: simulation.dpred(next(models)).reshape(2, -1)


class LogData(simpeg.simulation.BaseSimulation):
    """SimPEG has no data forms; the logarithm of the data halves its time, so it is given that."""

    def __init__(self, inner: Any) -> None:
        super().__init__(survey=inner.survey)
        self.inner = inner

    def fields(self, m: Array) -> tuple[Array, Array]:
        rho_a = self.inner.dpred(m)
        return np.log10(np.abs(rho_a)), 1 / (rho_a * LN10)

    def dpred(self, m: Array, f: Any = None) -> Array:
        return (f or self.fields(m))[0]

    def Jvec(self, m: Array, v: Array, f: Any = None) -> Array:
        return (f or self.fields(m))[1] * self.inner.Jvec(m, v)

    def Jtvec(self, m: Array, v: Array, f: Any = None) -> Array:
        return self.inner.Jtvec(m, (f or self.fields(m))[1] * v)


def simpeg_dc_inversion(data: Data, thickness: Array, start: float) -> Job:
    error = curves(data).relative_error
    first = np.full(thickness.size + 1, np.log(start))
    search = {"maxIter": 50, "cg_rtol": 1e-2}
    simulation = _simulation(data.survey, thickness)
    return simpeg_inversion(simulation, data.values, error, first, search, beta_ratio=10, cooling=2)


def simpeg_inversion(
    simulation: Any,
    values: Array,
    relative_error: Array,
    start: Array,
    search: dict[str, float],
    *,
    beta_ratio: float,
    cooling: float,
) -> Job:
    """Gauss-Newton on first differences, cooling β until rms ≤ 1. Gives rms and roughness.

    `start` is in the simulation's own natural logarithms, and `search` has the optimiser's limits.
    """
    simulation = LogData(simulation)
    observed, error = np.log10(values), relative_error / LN10
    wrapped = simpeg.Data(simulation.survey, observed, standard_deviation=error)
    layers = start.size

    def job() -> tuple[float, float]:
        problem = simpeg.inverse_problem.BaseInvProblem(
            simpeg.data_misfit.L2DataMisfit(wrapped, simulation),
            simpeg.regularization.SmoothnessFirstOrder(discretize.TensorMesh([np.ones(layers)])),
            simpeg.optimization.InexactGaussNewton(cg_maxiter=30, **search),
            init_bfgs=False,
        )
        steps = [
            directives.BetaEstimate_ByEig(beta0_ratio=beta_ratio, random_seed=0),
            directives.BetaSchedule(coolingFactor=cooling, coolingRate=1),
            directives.TargetMisfit(),
        ]
        with contextlib.redirect_stdout(io.StringIO()):
            m = simpeg.inversion.BaseInversion(problem, steps).run(start.copy())
        residuals = (simulation.dpred(m) - observed) / error
        return np.sqrt(np.mean(residuals**2)), np.sum(np.diff(m / LN10) ** 2)

    return job


def mt_metadata_impedance(path: Path) -> Array:
    """In ohms."""
    site = TF(path)
    site.read()
    return 4e-4 * np.pi * site.impedance.data
