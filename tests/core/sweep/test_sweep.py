import os
import time

import numpy as np
import pytest
import xarray

from clusters import local_cluster
from emcore import InputError
from emcore.sweep import Sweep, csv_text, netcdf_bytes
from support import SAMPLES

GRID = {"a": [1, 2, 0], "b": {"=x": 10, "y": 20}}


def ratio():
    """A closure travels to the workers whole; they could not import this module."""
    return lambda point: {"ratio": point["b"] / point["a"], "large": point["b"] > 15}


@pytest.mark.slow
def test_outcomes_are_labelled_and_a_failure_keeps_its_reason(tmp_path):
    found = Sweep(ratio(), GRID).run(2)
    assert found["ratio"].sel(a=2, b="y") == 10
    assert "ZeroDivisionError" in found["error"].sel(a=0, b="y").item()
    assert csv_text(found) == (SAMPLES / "sweep-v1.csv").read_text()
    (tmp_path / "a.nc").write_bytes(netcdf_bytes(found))
    for path in tmp_path / "a.nc", SAMPLES / "sweep-v1.nc":
        xarray.testing.assert_identical(xarray.load_dataset(path), found)


def test_a_version_1_journal_resumes_past_a_torn_line(tmp_path):
    journal = tmp_path / "a.partial"
    journal.write_text((SAMPLES / "sweep-v1.partial").read_text())
    found = Sweep(lambda _: {"ratio": -1}, GRID, journal=journal).run(1)
    assert found["ratio"].values.ravel().tolist() == [10, 20, 5, -1, -1, -1]
    assert len(Sweep(None, GRID, journal=journal).outcomes) == 6
    with pytest.raises(InputError, match="another sweep"):
        Sweep(None, {"a": [1]}, journal=journal)


@pytest.mark.slow
def test_only_the_run_that_kills_its_worker_is_given_up():
    found = Sweep(
        lambda p: os._exit(1) if p["a"] == 2 else {"a2": 2 * p["a"]}, {"a": range(5)}
    ).run(1)
    np.testing.assert_equal(found["a2"].values, [0, 2, np.nan, 6, 8])
    assert "worker died" in found["error"].values[2]


@pytest.mark.slow
def test_on_dask_a_run_kills_its_worker_only_twice_and_the_others_are_all_done(tmp_path):
    def run(point):
        if point["a"] == 30:
            with (tmp_path / "deaths").open("a") as deaths:
                deaths.write("x")
            os._exit(1)
        time.sleep(0.01)  # so that sound runs share its batch, and wait behind it
        return {"square": point["a"] ** 2}

    with local_cluster(processes=True) as cluster:
        found = Sweep(run, {"a": range(50)}).run(scheduler=cluster.scheduler_address)
    assert (tmp_path / "deaths").read_text() == "xx"
    assert found["error"].values[30] == "the worker died, twice"
    assert found["square"].fillna(30**2).values.tolist() == [a**2 for a in range(50)]
    assert found["square"].count() == 49
