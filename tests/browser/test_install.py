"""Installed outside the checkout, emscope serves. Run with `make test-install`."""

import subprocess
import sys
import venv
import zipfile

import pytest

from serving import served
from support import ROOT
from visitor import Visitor


@pytest.mark.install
def test_a_wheel_and_the_git_url_hold_the_same_files_and_serve(tmp_path, browser):
    pip, uv = ([sys.executable, "-m", tool] for tool in ("pip", "uv"))
    for name, source in ("wheel", ROOT), ("git", f"git+{ROOT.as_uri()}"):
        subprocess.run(
            [*pip, "wheel", "-q", "--no-deps", "-w", tmp_path / name, source], check=True
        )
    (wheel,), (from_git,) = ((tmp_path / name).glob("*.whl") for name in ("wheel", "git"))
    assert zipfile.ZipFile(wheel).namelist() == zipfile.ZipFile(from_git).namelist()
    venv.create(tmp_path / "env")
    tools, pins = tmp_path / "env" / "bin", ROOT / "constraints.txt"
    install = ["pip", "install", "-q", "--python", tools / "python", "-c", pins, from_git]
    if subprocess.run([*uv, *install]).returncode:  # only pip may know the way to an index
        install = ["--python", tools / "python", "install", "-q", "-c", pins, from_git]
        subprocess.run([*pip, *install], check=True)
    with served([tools / "emscope"], tmp_path) as (url, _):
        visitor = Visitor(browser, url, "")
        visitor.finds("Converged in 6 iterations")
        visitor.page.context.close()
    assert not visitor.faults
