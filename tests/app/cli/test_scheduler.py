"""With `--scheduler`, a command says and writes just what it does without."""

import re
from pathlib import Path

import pytest

import emcore
import real_lines
from dashboard.cli import main
from dashboard.models import Scenario
from dashboard.reports.project.contents import contents_steps
from emcore.pools.cluster import Cluster, ClusterError
from emcore.steps import finish
from support import profile_files

pytestmark = pytest.mark.slow
QUICK = "--layers 1 --max-steps 1000"
COARSE = "--periods-a-decade 0.5 --refinement 0.3 --layers 6 --target 300"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line").mkdir()
    for name, content in real_lines.files_of(emcore.datasets.buried_valley(sites=2)).items():
        Path("line", name).write_bytes(content)
    Path("mt").mkdir()
    for name, text in profile_files().items():
        Path("mt", name).write_text(text)
    Path("short.csv").write_text("AB/2,rho\n1,100\n")


def run(capsys, command):
    with pytest.raises(SystemExit) as end:
        main(command.split())
    return end.value.code, *capsys.readouterr()


@pytest.mark.parametrize(
    ("command", "written"),
    [
        ("invert line short.csv --each --json --cull 0.5 --out out", "out/*/*"),
        (f"sample line --each --json {QUICK} --out out", "out/*/*.csv"),
        ("section line --json --out out", "out/*.csv"),
        (f"profile mt --json {COARSE} --out out", "out/*.csv"),
        ("report line --layers 1 --no-section --out out/r.html --table out/t.csv", "out/*"),
    ],
)
def test_the_same_is_said_and_written(command, written, cluster, capsys, monkeypatch):
    def outcome(more):
        status, out, errors = run(capsys, f"{command} --force {more}")
        contents = {path: path.read_text() for path in Path().glob(written)}
        undated = {path: re.sub(r"\d\d:\d\d", "", text) for path, text in contents.items()}
        return status, out, errors, undated

    sent, submit = [], Cluster.submit
    monkeypatch.setattr(Cluster, "submit", lambda *own: sent.append(1) or submit(*own))
    here = outcome("")
    assert here[-1] and not sent
    assert outcome(f"--scheduler {cluster}") == here
    assert len(sent) >= 2


def test_draws_outlast_the_cluster(cluster, capsys, monkeypatch):
    def failing(self, item, submit=Cluster.submit):
        if item[0].steps >= 1000:
            raise ClusterError("the Dask scheduler has gone")
        return submit(self, item)

    monkeypatch.setattr(Cluster, "submit", failing)
    file = min(Path("line").glob("[!p]*"))
    status, out, errors = run(capsys, f"sample {file} --scheduler {cluster} --out p.csv")
    assert status == 2 and "has gone. Any draws up to then are kept" in errors
    assert "Not converged" in out and Path("p.csv").exists()


def test_one_inversion_is_not_for_a_cluster(capsys):
    status, _, errors = run(capsys, "invert line --scheduler no://where")
    assert status == 2 and "--each" in errors


def test_a_reports_posteriors_are_the_same_on_a_cluster(cluster):
    scenario = Scenario()
    scenario.project.add({"a.csv": b"AB/2,rho\n1,100\n3,98\n10,70\n"})
    scenario.report.change(layer_counts={"a.csv": 1})
    scenario.posterior.change(own_limit=True, max_steps=1000, most=2, reported=["a.csv"])
    here, there = (finish(contents_steps(scenario, scheduler=each)) for each in (None, cluster))
    assert here.posteriors and there.posteriors == here.posteriors
