"""Dask clusters for the tests."""

import logging
from contextlib import contextmanager

import dask
from distributed import LocalCluster

from emcore.pools.cluster import client_of


@contextmanager
def local_cluster(processes, workers=2):
    """On loopback. The connection that emcore keeps to it is closed with it."""
    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        client = client_of(cluster.scheduler_address)
        try:
            yield cluster
        finally:
            client.close()
    # Threaded workers set this. Those of two clusters can leave it set, and xarray then fails.
    dask.config.set(scheduler=None)
