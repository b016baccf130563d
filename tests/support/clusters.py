"""A Dask cluster of this machine's own, for the tests and the benchmark."""

from distributed import LocalCluster


def local_cluster(workers=2):
    """Worker processes of one thread each, on loopback only, with no dashboard. A killed worker is started again."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        # Without a dashboard the scheduler still serves a few pages, by default on port 8787, which may be taken.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=100,
    )
