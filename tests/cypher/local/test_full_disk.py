"""A real server whose files may not grow."""

import psutil
import pytest

from kinband.cypher import Graph, GraphUnavailableError
from kinband.cypher.local import LocalServer, health
from support.disks import needs_limits
from support.servers import SHORT_LIVED, started

pytestmark = pytest.mark.long


@needs_limits
def test_a_server_that_could_not_write_is_reported_and_restarted(empty_graph, spare_server, kinband, monkeypatch):
    for name, value in SHORT_LIVED.items():
        monkeypatch.setenv(name, value)
    before, login = spare_server.status(), started(spare_server)
    with Graph.connect() as graph:
        graph.write(lambda tx: tx.run("CREATE (:Kept {n: 1})"))
        psutil.Process(before.pid).rlimit(psutil.RLIMIT_FSIZE, (1, 1))
        with pytest.raises(GraphUnavailableError, match=r"could not write.*disk space.*restarts the local") as failed:
            graph.write(lambda tx: tx.run("CREATE (:Kept {n: 2})"))
    assert str(before.home) in str(failed.value)

    status = kinband("db", "status", "--format", "json").json()
    assert (status["running"], status["pid"]) == (False, before.pid)
    assert "disk space" in status["problem"] and "`kinband db start`" in status["problem"]

    with monkeypatch.context() as patch:
        for name, value in login.environment.items():
            patch.setenv(name, value)
        named = kinband("runs", "list")
    assert named.code == 1 and "disk space on that server, have Neo4j restarted there" in named.err
    assert spare_server.status().pid == before.pid

    own = kinband("cypher", "MATCH (k:Kept) RETURN k.n AS n", "--format", "json")
    assert own.json() == [{"n": 1}] and "Restarting it" in own.err
    after = spare_server.status()
    assert (after.running, after.problem, after.bolt_uri) == (True, None, before.bolt_uri)
    with Graph.connect() as graph:
        assert graph.write(lambda tx: tx.run("CREATE (k:Kept {n: 3}) RETURN k.n AS n")) == [{"n": 3}]


def test_a_server_that_does_not_answer_is_reported_and_not_restarted(spare_server, monkeypatch):
    process = psutil.Process(spare_server.start().pid)
    monkeypatch.setattr(health, "SECONDS_TO_ANSWER", 0.5)
    process.suspend()
    try:
        status, kept = spare_server.status(), spare_server.start()
    finally:
        process.resume()
    assert not status.running and "does not answer" in status.problem
    assert kept.pid == process.pid


def test_a_users_words_in_an_error_are_not_taken_for_a_full_disk(graph, kinband):
    refused = kinband("cypher", "RETURN date('No space left on device, needs to be restarted')")
    assert refused.code != 0 and "No space left" in refused.err and "disk space" not in refused.err


def test_no_server_is_started_without_room(kinband, monkeypatch):
    monkeypatch.setattr(health, "LEAST_FREE_BYTES", 2**70)
    refused = kinband("db", "start")
    assert refused.code == 1 and "too little disk space" in refused.err
    assert LocalServer().status().pid is None
