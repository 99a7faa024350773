"""Each workload, for emcore and for a peer, with the same input and the same output.

Either side is a set-up, which starts from plain arrays and returns the job that can be repeated.
"""

import atexit
import itertools
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import emcore
import peers
from emcore import DCSurvey, LayeredEarth, MTSurvey
from emcore.checks import Array
from timing import Job, cpu_times
from workloads import changing, tensor_site, wavy_earth

SetUp = Callable[[], Job]
_set_ups = itertools.count()


@dataclass(frozen=True, kw_only=True)
class Race:
    ours: SetUp
    theirs: SetUp
    peer: str
    remark: str
    repeats: bool = True  # false where there is no set-up to keep
    times: int = 1  # of the peer's job, that make up the workload
    rounds: int = 7


def unseen(thickness: Array) -> Array:
    """The same layers to nine digits, for which the DC kernel has no table yet."""
    return thickness * (1 + 1e-15 * next(_set_ups))


def agreeing(ours: SetUp, peer: str, theirs: SetUp, *, repeats: bool = True) -> Race:
    """A race whose remark shows that both sides compute the same arrays."""
    worst = max(
        np.abs(mine - other).max() / np.abs(mine).max() if mine.ndim > 1 else _relative(mine, other)
        for mine, other in zip(ours()(), theirs()(), strict=True)
    )
    remark = f"they differ by {worst:.0e}"
    return Race(ours=ours, theirs=theirs, peer=peer, remark=remark, repeats=repeats)


def _relative(values: Array, reference: Array) -> float:
    return np.abs(values / reference - 1).max()


def mt_race(jacobian: bool) -> Race:
    """The peers give ρa and phase, so we turn our impedance into those."""
    period = np.logspace(-3, 4, 40)
    earth = wavy_earth(50, 10, 3e5)

    def ours() -> Job:
        survey = MTSurvey(period)
        earths = changing(LayeredEarth(earth.resistivity, earth.thickness))

        def job() -> list[Array]:
            now = next(earths)
            z = survey.predict(now)
            rho = survey.magnitude(z)
            found = [rho, np.angle(z)]
            if jacobian:
                slopes = survey.jacobian(now) / z[:, None]
                found += [2 * rho[:, None] * slopes.real, slopes.imag]
            return found

        return job

    if jacobian:
        return agreeing(ours, "SimPEG", partial(peers.simpeg_mt, MTSurvey(period), earth))
    return agreeing(ours, "pyGIMLi", partial(peers.pygimli_mt, MTSurvey(period), earth))


def _forward(survey: emcore.Survey, earth: LayeredEarth, jacobian: bool, fixed: int = 0) -> Job:
    earths = changing(LayeredEarth(earth.resistivity, unseen(earth.thickness)))

    def job() -> list[Array]:
        now = next(earths)
        found = [survey.predict(now).ravel()]
        if jacobian:
            found.append(survey.jacobian(now).reshape(-1, len(now))[:, fixed:])
        return found

    return job


def table_2() -> emcore.Data:
    """With a small finite MN, since SimPEG has no ideal array."""
    data = emcore.datasets.load("schlumberger")
    return emcore.Data(DCSurvey(data.survey.ab2, data.survey.ab2 / 100), data.values, data.error)


def dc_race(jacobian: bool) -> Race:
    survey = table_2().survey
    earth = wavy_earth(45, 1, 1e5)

    def ours() -> Job:
        return _forward(DCSurvey(survey.ab2, survey.mn2), earth, jacobian)

    return agreeing(ours, "SimPEG", partial(peers.simpeg_dc, survey, earth, jacobian))


def _afresh(survey: emcore.CSEMSurvey) -> emcore.CSEMSurvey:
    return emcore.CSEMSurvey(survey.frequency, survey.source, survey.receivers)


def csem_race(jacobian: bool) -> Race:
    survey = emcore.datasets.wheelock_csem_survey()
    earth = wavy_earth(50, 25, 5e3, 5).under_sea(1000)

    def ours() -> Job:
        return _forward(_afresh(survey), earth, jacobian, fixed=1)

    peer = "empymod, by differences" if jacobian else "empymod"
    return agreeing(ours, peer, partial(peers.empymod_csem, survey, earth, jacobian))


def inversion_race(ours: SetUp, peer: str, theirs: SetUp) -> Race:
    result = ours()()
    rms, roughness = theirs()()
    remark = (
        f"rms, roughness: {result.rms:.3f}, {result.roughness:.3f}; peer {rms:.3f}, {roughness:.3f}"
    )
    return Race(ours=ours, theirs=theirs, peer=peer, remark=remark)


def table_2_race(start: float) -> Race:
    data = table_2()
    thickness = wavy_earth(45, 1, 1e5).thickness

    def ours() -> Job:
        fresh = emcore.Data(DCSurvey(data.survey.ab2, data.survey.mn2), data.values, data.error)
        return partial(emcore.occam, fresh, start=start, thickness=unseen(thickness))

    theirs = partial(peers.simpeg_dc_inversion, data, thickness, start)
    return inversion_race(ours, "SimPEG", theirs)


def coprod_race(start: float) -> Race:
    """Against the faster of pyGIMLi's default and a cooled λ, if it reaches the target."""
    data = emcore.datasets.load("coprod")
    thickness = wavy_earth(45, 1e3, 1e6).thickness

    def ours() -> Job:
        survey = MTSurvey(data.survey.period)
        fresh = emcore.Data(survey, data.values, data.error, phase_error=data.phase_error)
        return partial(emcore.occam, fresh, start=start, thickness=thickness)

    theirs = partial(peers.pygimli_mt_inversion, data, thickness, start)
    choices = [partial(theirs, weight=20, cooling=1), partial(theirs, weight=1e3, cooling=0.5)]
    choices = [set_up for set_up in choices if set_up()()[0] <= 1] or choices
    times = cpu_times(*(set_up() for set_up in choices), rounds=3)
    return inversion_race(ours, "pyGIMLi", choices[np.argmin(times)])


def misfit_space_race(dlf: str) -> Race:
    """Each side solves 200 seafloors and finds their rms."""
    survey = emcore.datasets.wheelock_csem_survey()
    earth = LayeredEarth([10]).under_sea(1000)
    misfit = emcore.Misfit(emcore.synthetic(survey, earth, 0.05, floor=1e-15), "real-imag")
    models = np.column_stack([np.full(200, earth.resistivity[0]), np.logspace(-1, 5, 200)])

    def ours() -> Job:
        fresh = _afresh(survey)

        def job() -> Array:
            fields = fresh.predict_many(earth, models)
            misfit.rms(fields)
            return fields[:, 0]

        return job

    def theirs(lagged: bool = True, dlf: str = dlf) -> Job:
        field = peers.empymod_solver(survey, earth, lagged, dlf)

        def job() -> Array:
            fields = np.array([field(resistivity) for resistivity in models])
            misfit.rms(fields[:, None])
            return fields

        return job

    exact = theirs(lagged=False, dlf="key_401_2009")()
    remark = (
        f"worst error {_relative(ours()(), exact):.0e}; peer {_relative(theirs()(), exact):.0e}"
    )
    return Race(ours=ours, theirs=theirs, peer=f"empymod, {dlf}", remark=remark)


def commemi_race(case: dict[str, Any]) -> Race:
    """Each side has its own mesh, so the remark gives each one's error."""
    mode, frequency, sites = case["mode"], case["frequency_hz"], np.array(case["x_m"])

    def ours() -> Job:
        survey = emcore.MT2DSurvey(1 / frequency, sites, [mode], workers=1)
        sections = changing(emcore.datasets.commemi_2d1())

        def job() -> list[Array]:
            z = survey.predict(next(sections))
            return [survey.magnitude(z).ravel(), np.angle(z, deg=True).ravel()]

        return job

    def error(set_up: SetUp) -> str:
        rho, phase = set_up()()
        in_phase = np.abs(phase % 180 - case["phase_deg"]).max()
        return f"{100 * _relative(rho, case['rho_a']):.2f} %, {in_phase:.2f}°"

    theirs = partial(peers.simpeg_commemi, mode, frequency, sites)
    remark = f"error {error(ours)}; peer {error(theirs)}"
    return Race(ours=ours, theirs=theirs, peer="SimPEG", remark=remark)


def coast_race() -> Race:
    """The reduced basis and its 200 responses, against full solves. Both keep the same mesh."""
    values = np.geomspace(0.1, 1e4, 200)
    usual = emcore.datasets.coast_survey()
    survey = emcore.MT2DSurvey(usual.period, usual.y, workers=1)
    section = emcore.datasets.coast().meshed_for(0.1, 1e4)

    def reduced() -> Array:
        return emcore.ReducedBasis.build(survey, section, 0.1, 1e4).predict(values)

    def full() -> Array:
        return survey.predict_many(section, values[::40, None])

    error = _relative(reduced()[::40, :2], full()[:, :2])
    return Race(
        ours=lambda: reduced,
        theirs=lambda: full,
        peer="200 of our full solves, timed on 5",
        remark=f"worst error in Z {error:.0e}",
        repeats=False,
        times=40,
        rounds=1,
    )


def edi_race() -> Race:
    """60 periods, with a tipper."""
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    path = Path(folder.name, "site.edi")
    path.write_text(emcore.edi_text(replace(tensor_site(60), latitude=50.0, longitude=10.0)))

    def ours() -> list[Array]:
        return [emcore.read_sites(path)[0].impedance.ravel()]

    def theirs() -> list[Array]:
        return [peers.mt_metadata_impedance(path).ravel()]

    return agreeing(lambda: ours, "mt_metadata", lambda: theirs, repeats=False)
