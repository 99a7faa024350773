"""emcore beside its peers, in one run on one thread. Arguments pick rows by their first words."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import atexit
import json
import logging
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import emcore
import peers
from emcore import DCSurvey, LayeredEarth, MTSurvey
from timing import Job, best_times
from workloads import forward, tensor_site, wavy_earth

COMMEMI = Path(__file__).parents[1] / "tests" / "reference" / "mt2d.json"


class Race(NamedTuple):
    ours: Job
    peer: str
    theirs: Job
    remark: str = ""
    times: int = 1  # of the peer's job, that make up the workload


def table_2() -> emcore.Data:
    """With a small finite MN, since SimPEG has no ideal array."""
    data = emcore.datasets.load("schlumberger")
    return emcore.Data(DCSurvey(data.survey.ab2, data.survey.ab2 / 100), data.values, data.error)


def mt_race(jacobian: bool) -> Race:
    survey, earth = MTSurvey(np.logspace(-3, 4, 40)), wavy_earth(50, 10, 3e5)
    ours = forward(survey, earth, jacobian)
    if jacobian:
        return Race(ours, "SimPEG", peers.simpeg_forward(survey, earth, True))
    return Race(ours, "pyGIMLi", peers.pygimli_mt_forward(survey, earth))


def dc_race(jacobian: bool) -> Race:
    case = table_2().survey, wavy_earth(45, 1, 1e5), jacobian
    return Race(forward(*case), "SimPEG", peers.simpeg_forward(*case))


def inversion_race(ours: Job, peer: str, theirs: Job) -> Race:
    result, (rms, roughness) = ours(), theirs()
    remark = (
        f"rms, roughness: {result.rms:.3f}, {result.roughness:.3f}; peer {rms:.3f}, {roughness:.3f}"
    )
    return Race(ours, peer, theirs, remark)


def table_2_race(start: float) -> Race:
    data, thickness = table_2(), wavy_earth(45, 1, 1e5).thickness
    ours = partial(emcore.occam, data, start=start, thickness=thickness)
    return inversion_race(ours, "SimPEG", peers.simpeg_dc_inversion(data, thickness, start))


def coprod_race(start: float) -> Race:
    """Against the faster of pyGIMLi's default and a cooled λ, if it reaches the target."""
    data, thickness = emcore.datasets.load("coprod"), wavy_earth(45, 1e3, 1e6).thickness
    ours = partial(emcore.occam, data, start=start, thickness=thickness)
    jobs = [peers.pygimli_mt_inversion(data, thickness, start, *s) for s in ((20, 1), (1e3, 0.5))]
    jobs = [job for job in jobs if job()[0] <= 1] or jobs
    return inversion_race(ours, "pyGIMLi", jobs[np.argmin(best_times(*jobs, rounds=1))])


def csem_race(jacobian: bool) -> Race:
    survey, earth = (
        emcore.datasets.wheelock_csem_survey(),
        wavy_earth(50, 25, 5e3, 5).under_sea(1000),
    )
    theirs = partial(peers.empymod_jacobian if jacobian else peers.empymod_field, survey, earth)
    return Race(forward(survey, earth, jacobian), "empymod, lagged", theirs)


def misfit_space_race(dlf: str) -> Race:
    """Each side sets up its survey, solves 200 seafloors and finds their rms."""
    survey, earth = emcore.datasets.wheelock_csem_survey(), LayeredEarth([10]).under_sea(1000)
    data = emcore.synthetic(survey, earth, 0.05, floor=1e-15)
    seafloor, values = emcore.analysis.Parameter("half-space", 1), np.logspace(-1, 5, 200)
    earths = [seafloor.apply(earth, value) for value in values]

    def ours() -> np.ndarray:
        fresh = emcore.datasets.wheelock_csem_survey()
        space = emcore.analysis.misfit_space(fresh, earth, {seafloor: values})
        space.rms(data, "real-imag")
        return space.responses[0][:, 0]

    def theirs(lagged: bool = True, dlf: str = dlf) -> np.ndarray:
        fields = np.array([peers.empymod_field(survey, each, lagged, dlf) for each in earths])
        emcore.Misfit(data, "real-imag").rms(fields[:, None])
        return fields

    exact = theirs(lagged=False, dlf="key_401_2009")
    mine, peer = (np.abs(job() / exact - 1).max() for job in (ours, theirs))
    return Race(ours, f"empymod, lagged {dlf}", theirs, f"worst error {mine:.0e}; peer {peer:.0e}")


def commemi_race(case: dict) -> Race:
    """Both sides keep their mesh, and get a new model at every call."""
    mode, frequency, sites = case["mode"], case["frequency_hz"], np.array(case["x_m"])
    survey = emcore.MT2DSurvey(1 / frequency, sites, [mode], workers=1)
    section, theirs = emcore.datasets.commemi_2d1(), peers.simpeg_commemi(mode, frequency, sites)
    z = survey.predict(section)
    errors = [
        f"{100 * np.abs(np.ravel(rho) / case['rho_a'] - 1).max():.2f} %, "
        f"{np.abs(np.ravel(phase) % 180 - case['phase_deg']).max():.2f}°"
        for rho, phase in ((survey.magnitude(z), np.angle(z, deg=True)), theirs())
    ]
    return Race(
        forward(survey, section, False), "SimPEG", theirs, "error {}; peer {}".format(*errors)
    )


def coast_race() -> Race:
    """From cold: meshing, the reduced basis and its 200 responses, with no cache."""
    values = np.geomspace(0.1, 1e4, 200)

    def survey() -> emcore.MT2DSurvey:
        usual = emcore.datasets.coast_survey()
        return emcore.MT2DSurvey(usual.period, usual.y, workers=1)

    def ours() -> np.ndarray:
        return emcore.ReducedBasis.build(survey(), emcore.datasets.coast(), 0.1, 1e4).predict(
            values
        )

    meshed, section = survey(), emcore.datasets.coast().meshed_for(0.1, 1e4)
    some = partial(meshed.predict_many, section, values[::20, None])
    error = np.abs(ours()[::20, :2] / some()[:, :2] - 1).max()
    return Race(
        ours, "200 full solves, timed on 10", some, f"worst error in Z {error:.0e}", times=20
    )


def edi_race() -> Race:
    """60 periods, with a tipper."""
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name, "site.edi")
    path.write_text(emcore.edi_text(replace(tensor_site(60), latitude=50.0, longitude=10.0)))
    atexit.register(folder.cleanup)
    ours, theirs = partial(emcore.read_sites, path), partial(peers.mt_metadata_impedance, path)
    error = np.abs(ours()[0].impedance / (4e-4 * np.pi * theirs()) - 1).max()
    return Race(ours, "mt_metadata", theirs, f"they differ by {error:.0e}")


def workloads() -> Iterator[tuple[str, str, Callable[[], Race]]]:
    """Each with the ratios that are required and aimed at."""
    for method, race, alone, with_jacobian in (
        ("MT", mt_race, "5, 15", "40, 100"),
        ("DC", dc_race, "8, 20", "15, 40"),
        ("CSEM", csem_race, "3, 10", "60, 200"),
    ):
        yield f"{method} forward", alone, partial(race, False)
        yield f"{method} with Jacobian", with_jacobian, partial(race, True)
    for name, race, goals in ("Table 2", table_2_race, "5, 15"), ("COPROD", coprod_race, "3, 10"):
        for start in 1, 100, 1e5:
            yield f"{name} from {start:g} Ω·m", goals, partial(race, start)
    for case in json.loads(COMMEMI.read_text())["cases"][:4]:
        name = f"COMMEMI 2D-1 {case['mode']}, {case['frequency_hz']} Hz"
        yield name, "8, 30", partial(commemi_race, case)
    for dlf in "key_201_2009", "key_101_2009":
        yield "CSEM misfit space", "", partial(misfit_space_race, dlf)
    yield "Coast misfit space", "", coast_race
    yield "Reading an EDI file", "", edi_race


def main() -> None:
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    rows = [
        "| workload | ours (ms) | peer | peer (ms) | ratio | required, aim | |",
        "|---|--:|---|--:|--:|--:|---|",
    ]
    for name, goals, build in workloads():
        if name.startswith(tuple(sys.argv[1:]) or ""):
            race = build()
            ours, theirs = (1e3 * seconds for seconds in best_times(race.ours, race.theirs))
            theirs *= race.times
            cells = name, f"{ours:.3g}", race.peer, f"{theirs:.3g}", f"{theirs / ours:.1f}×"
            rows.append(f"| {' | '.join([*cells, goals, race.remark])} |")
    print("", *rows, sep="\n")  # at the end, clear of what pyGIMLi prints


if __name__ == "__main__":
    main()
