"""With a read-only install and no home, caches are done without."""

import os
import shutil
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

from emcore import MT2DSurvey, ReducedBasis, datasets
from support import ROOT, edi

# With --each, the kernels are compiled.
PROGRAM = """
import pathlib, sys
import emcore
from dashboard.cli import main

assert pathlib.Path(emcore.__file__).is_relative_to(sys.argv[1])
main(["invert", "site.edi", "--each", "--out", "results", "--plot", "fit.png"])
"""


@pytest.mark.slow
def test_the_command_needs_no_cache_of_numbas_or_matplotlibs(tmp_path):
    """Permissions do not stop root, but a file where a folder is wanted stops anyone."""
    install, home = tmp_path / "install", tmp_path / "home"
    for package in "emcore", "dashboard":
        shutil.copytree(ROOT / package, install / package, ignore=shutil.ignore_patterns("__pyc*"))
    for module in list(install.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    home.touch()
    (tmp_path / "site.edi").write_text(edi())
    places = ("XDG_", "NUMBA_CACHE", "MPLCONFIG", "EMSCOPE_CACHE")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(places)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, str(install)],
        cwd=tmp_path,
        env=environment | {"HOME": str(home), "PYTHONPATH": str(install)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "converged" in done.stdout
    assert next(tmp_path.rglob("fit.png")).read_bytes().startswith(b"\x89PNG")
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.slow
def test_the_coast_needs_no_cache(tmp_path):
    (tmp_path / "home").touch()
    survey = MT2DSurvey([100], [4e4], refinement=0.4)
    basis = ReducedBasis.build(survey, datasets.coast(), 1, 100, cache=tmp_path / "home" / "cache")
    assert_allclose(basis.predict(100)[0], survey.predict(basis.section), rtol=1e-4)
