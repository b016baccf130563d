"""Commands that meet one another, and Ctrl-C."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from kinband import cypher
from kinband.cypher.verify import verify_run
from kinband.engine import InputError, Settings, score
from kinband.engine.simulation import Scenario, simulate
from kinband.publish import backups
from support.collections import edges, edges_of_rows, snapshot, write_files
from support.editing import wipe

SIMULATION = simulate(Scenario(size=40, founders=6, bands=40))
DATA = SIMULATION.collection
USUAL, OTHER = Settings(), Settings(delta=0.05)


def at_once(graph, collection, *runs):
    """Each ingest's result or error. None writes until all have seen that their run is not there."""
    together = threading.Barrier(len(runs), timeout=120)

    class Meeting:
        reading = graph.reading

        def write(self, work):
            together.wait()
            return graph.write(work)

    with ThreadPoolExecutor(len(runs)) as pool:
        futures = [
            pool.submit(
                cypher.ingest, Meeting(), DATA, name, collection=collection, settings=how, records=SIMULATION.records
            )
            for name, how in runs
        ]
    return [future.exception() or future.result() for future in futures]


def holds(graph, collection, name, settings):
    return edges(graph, collection, name, 0.2) == edges_of_rows(score(DATA, settings).frame(0.2))


@pytest.mark.long
def test_the_same_run_twice_at_once_is_stored_once(graph, collection):
    assert sorted(at_once(graph, collection, ("r", USUAL), ("r", USUAL))) == [False, True]
    assert holds(graph, collection, "r", USUAL)


def test_of_two_different_runs_under_one_name_one_is_refused(graph, collection):
    outcomes = at_once(graph, collection, ("r", USUAL), ("r", OTHER))
    winner = outcomes.index(True)
    assert isinstance(outcomes[1 - winner], InputError) and "already has a run" in str(outcomes[1 - winner])
    assert holds(graph, collection, "r", (USUAL, OTHER)[winner])


def test_two_runs_at_once_share_accessions_and_records(graph, collection):
    assert at_once(graph, collection, ("a", USUAL), ("b", OTHER)) == [True, True]
    assert holds(graph, collection, "a", USUAL) and holds(graph, collection, "b", OTHER)
    found = graph.read(
        """RETURN COUNT { (:Accession {collection: $c}) } AS accessions,
            COUNT { (:Record {collection: $c}) } AS records,
            COLLECT { MATCH (r:Run {collection: $c}) RETURN r.number ORDER BY r.number } AS numbers""",
        c=collection,
    )
    assert found == [{"accessions": 40, "records": len(SIMULATION.records), "numbers": [1, 2]}]


def test_a_backup_is_of_one_moment(graph, collection, tmp_path, monkeypatch):
    cypher.ingest(graph, DATA, "r", collection=collection, support=False)
    before = snapshot(graph, collection)
    deleter = threading.Thread(target=cypher.delete_run, args=(graph, "r"), kwargs={"collection": collection})
    read_contents = backups.read_contents

    def disturbed(*arguments):
        entries = read_contents(*arguments)
        yield next(entries)
        deleter.start()
        deleter.join(1)
        yield from entries

    monkeypatch.setattr(backups, "read_contents", disturbed)
    backups.backup(graph, tmp_path / "b", collections=[collection])
    deleter.join()
    assert cypher.list_runs(graph, collection).empty
    wipe(graph, collection)
    backups.restore(graph, tmp_path / "b")
    assert snapshot(graph, collection) == before and verify_run(graph, collection=collection).empty


def interrupted(graph, arguments, condition, **parameters):
    """Press Ctrl-C once the server lists a transaction that meets the condition. Gives the status and messages."""
    # A job in the background would inherit "ignore Ctrl-C".
    code = "import signal, kinband.cli; signal.signal(signal.SIGINT, signal.default_int_handler); kinband.cli.main()"
    with subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)], stderr=subprocess.PIPE) as command:
        try:
            while command.poll() is None and not graph.read(
                f"SHOW TRANSACTIONS YIELD * WHERE {condition}", **parameters
            ):
                time.sleep(0.2)
            command.send_signal(signal.SIGINT)
            return command.wait(30), command.stderr.read()
        finally:
            command.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process alone")
class TestCtrlC:
    def test_it_ends_an_ingest_that_waits_for_the_database(self, graph, collection, tmp_path):
        cypher.ingest(graph, DATA, "first", collection=collection, support=False)
        before = snapshot(graph, collection)
        arguments = ["ingest", *write_files(tmp_path, DATA), "--run", "r", "--no-support", "--collection", collection]
        with graph.session("WRITE") as session, session.begin_transaction() as holder:
            holder.run("MATCH (a:Accession {collection: $c}) DETACH DELETE a", c=collection).consume()
            outcome = interrupted(
                graph, arguments, "status STARTS WITH 'Blocked' AND parameters.collection = $c", c=collection
            )
            holder.rollback()
        assert outcome == (130, b"")
        graph.write(lambda tx: None)
        assert snapshot(graph, collection) == before

    def test_it_ends_a_long_query_on_the_server_too(self, graph, collection):
        query = "UNWIND range(1, 30000) AS a UNWIND range(1, 30000) AS b RETURN sum(a % b), $mark"
        running = "currentQuery STARTS WITH 'UNWIND' AND parameters.mark = $c"
        outcome = interrupted(graph, ["cypher", query, "--param", f"mark={collection}"], running, c=collection)
        assert outcome == (130, b"")
        deadline = time.monotonic() + 20
        while graph.read(f"SHOW TRANSACTIONS YIELD * WHERE {running}", c=collection):
            assert time.monotonic() < deadline
            time.sleep(0.2)
