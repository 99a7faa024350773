"""Installed outside the checkout, emscope serves. Run with `make test-install`."""

import subprocess
import sys
import urllib.request
import venv

import pytest

from serving import served
from support import ROOT


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_serves_the_inverted_example(source, tmp_path):
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT]
        subprocess.run(build, check=True)
        (target,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    tools = tmp_path / "env" / "bin"
    install = [
        tools / "pip",
        "install",
        "-q",
        "--no-compile",
        "-c",
        ROOT / "constraints.txt",
        target,
    ]
    subprocess.run(install, check=True)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with served([tools / "emscope"], tmp_path) as (url, _):
        # On a busy machine a page may go out before its result, which then follows by websocket.
        assert any(b"Converged in 6 iterations" in direct.open(url).read() for _ in range(5))
