import os
import socket
import sys
import threading
from contextlib import contextmanager

import psutil
import pytest
from distributed import Client

from kinband.engine import InputError, KinbandError, Reporter, score
from kinband.engine import cluster as paper_cluster
from kinband.engine.simulation import Scenario, simulate
from support.clusters import local_cluster
from support.collections import random_collection, write_files

pytestmark = pytest.mark.slow


class Midway(Reporter):
    """Does something once the first block is back."""

    def __init__(self, action):
        self.actions = [action]

    @contextmanager
    def task(self, title, total=None):
        yield lambda amount: amount and self.actions and self.actions.pop()()


@pytest.fixture(scope="module")
def cluster():
    with local_cluster() as cluster:
        yield cluster


@pytest.fixture(scope="module")
def data():
    return simulate(Scenario(size=700, missing=0.02)).collection


def test_the_command_prints_the_same_with_a_scheduler(cluster, kinband, tmp_path):
    command = ["score", *write_files(tmp_path, random_collection(0, size=40)), "--format", "csv"]
    here, there = kinband(*command), kinband(*command, "--scheduler", cluster.scheduler_address)
    assert len(there.csv()) > 30
    assert there == here


@pytest.mark.long
def test_a_killed_worker_changes_no_digit(cluster, data):
    unfinished = []
    with Client(cluster, set_as_default=False) as client:
        workers = client.run(os.getpid)

    def kill():
        busiest = max(cluster.scheduler.workers.values(), key=lambda worker: len(worker.processing))
        unfinished.append(len(busiest.processing))
        psutil.Process(workers[busiest.address]).kill()

    found = score(data, scheduler=cluster.scheduler_address, reporter=Midway(kill))
    assert unfinished[0] > 0
    assert found.evidence == score(data).evidence


def test_a_worker_that_dies_at_the_start_is_no_failure(cluster):
    small = random_collection(0)
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2)
        victim = psutil.Process(client.run(os.getpid).popitem()[1])
    # Suspended, it stays on the scheduler's list while the releases are compared.
    victim.suspend()
    threading.Timer(1, victim.kill).start()
    assert score(small, scheduler=cluster.scheduler_address).evidence == score(small).evidence


def test_another_release_on_the_cluster_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(Client, "run", lambda *arguments, **options: {"worker": "0.0.1"})
    with pytest.raises(KinbandError, match=r"Install kinband .* each of its workers"):
        score(random_collection(0), scheduler=cluster.scheduler_address)


@pytest.mark.parametrize("ending", ["ctrl-c", "scheduler lost"])
def test_a_cluster_without_workers_is_reported(ending, monkeypatch):
    monkeypatch.setattr(paper_cluster, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(paper_cluster, "CONNECT_SECONDS", 2)
    warnings = []

    class Impatient(Reporter):
        def warn(self, message):
            warnings.append(message)
            if ending == "ctrl-c":
                raise KeyboardInterrupt
            empty.close()

    expected = pytest.raises(KeyboardInterrupt) if ending == "ctrl-c" else pytest.raises(KinbandError, match="lost")
    with local_cluster(workers=0) as empty, expected:
        score(simulate(Scenario()).collection, scheduler=empty.scheduler_address, reporter=Impatient())
    assert "has no worker" in warnings[0]


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_where_no_scheduler_answers(listening, monkeypatch):
    monkeypatch.setattr(paper_cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        with pytest.raises(KinbandError, match="No Dask scheduler answers at tcp://127"):
            score(random_collection(0), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_a_malformed_address(address):
    with pytest.raises(InputError, match="needs an address such as"):
        score(random_collection(0), scheduler=address)


def test_the_schedulers_web_port_is_not_its_address(cluster, monkeypatch):
    monkeypatch.setattr(paper_cluster, "CONNECT_SECONDS", 0.5)
    with pytest.raises(KinbandError, match="No Dask scheduler answers"):
        score(random_collection(0), scheduler=f"127.0.0.1:{cluster.scheduler.http_server.port}")


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"kinband\[dask\]"):
        score(random_collection(0), scheduler="tcp://127.0.0.1:1")
