"""Who the service answers, and how it bears load and a failing database."""

import os
import re
import socket
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest
import yaml

from kinband import cypher
from kinband.engine import InputError, Settings, score
from kinband.engine.simulation import Scenario, simulate
from kinband.publish.service import Source, create_app
from support import ROOT
from support.collections import edges_of_rows, snapshot
from support.exporting import dictated, store
from support.serving import TOKEN, Proxy, service

DATA_ROUTES = ["/brapi/v2/germplasm", "/brapi/v2/pedigree", "/api/runs", "/api/conflicts", "/report"]


def test_a_token_guards_every_route_but_health(login, graph, collection):
    store(graph, collection)
    wrong = [
        "",
        "Bearer",
        f"Bearer {TOKEN}x",
        f"Bearer {TOKEN[:-1]}",
        TOKEN,
        "Basic !",
        "Bearer é".encode(),
        b"Basic \xff",
    ]
    with service(login, collection, token=TOKEN, loopback=False) as client:
        for path in [*DATA_ROUTES, "/brapi/v2/serverinfo", "/docs", "/openapi.json", "/health/", "/nowhere"]:
            assert {client.get(path, headers={"Authorization": header}).status_code for header in wrong} == {401}
        assert client.get("/api/runs").headers["www-authenticate"].startswith("Bearer")
        assert client.get("/health").json() == {"status": "ok"}
        right = {"Authorization": f"Bearer {TOKEN}", "Host": "garden.example"}
        assert {client.get(path, headers=right).status_code for path in DATA_ROUTES} == {200}
        assert client.get("/openapi.json", auth=("anyone", TOKEN)).json()["security"] == [{"token": []}]


def test_on_loopback_only_this_computers_names_are_answered(login, collection):
    with service(login, collection) as client:

        def statuses(*hosts):
            return {client.get("/api/runs", headers={"Host": host}).status_code for host in hosts}

        assert statuses("localhost", "LOCALHOST:80", "127.0.0.1:8000", "[::1]:8000") == {200}
        assert statuses("garden.example", "localhost.garden.example", "127.0.0.1.garden.example:80", "") == {403}
        assert "access-control-allow-origin" not in client.get("/api/runs", headers={"Origin": "null"}).headers


def test_nothing_can_be_written_and_no_other_collection_read(login, graph, collection):
    store(graph, f"{collection}-private")
    before = snapshot(graph, f"{collection}-private")
    with service(login, collection) as client:
        assert {client.request(verb, "/brapi/v2/pedigree").status_code for verb in ("POST", "PUT", "DELETE")} == {405}
        for path in DATA_ROUTES:
            for query in ({}, {"collection": f"{collection}-private"}, {"run": "none"}):
                assert "private" not in client.get(path, params=query).text
    assert snapshot(graph, f"{collection}-private") == before


def test_among_several_collections_a_request_chooses(login, graph, collection):
    store(graph, collection)
    store(graph, f"{collection}-2", {"only": ""}, {})
    with service(login) as client:
        (row,) = client.get("/brapi/v2/germplasm", params={"collection": f"{collection}-2"}).json()["result"]["data"]
        assert row["germplasmDbId"] == "only"
        assert client.get("/api/run", params={"collection": collection}).json()["accessions"] == 10


@pytest.mark.long
def test_the_service_gives_503_while_neo4j_is_down_and_recovers(login, graph, collection):
    store(graph, collection)
    with closing(Proxy(login)) as proxy, service(login, collection, uri=proxy.uri) as client:
        for state, status in (("cut", 503), ("open", 200), ("cut", 503), ("open", 200)):
            proxy.state = state
            replies = [client.get(path) for path in ("/health", *DATA_ROUTES)]
            assert {reply.status_code for reply in replies} == {status}
            if status == 503:
                assert all(reply.headers["retry-after"] and "not answering" in str(reply.json()) for reply in replies)
                assert not any("127.0.0.1" in reply.text for reply in replies)
                assert client.get("/docs").status_code == 200


def test_a_frozen_database_gives_503_at_the_time_limit(login, collection):
    with closing(Proxy(login)) as proxy, service(login, collection, uri=proxy.uri, timeout=0.5) as client:
        proxy.state = "frozen"
        # The client would give up before the driver does, so the reply cannot wait for the driver.
        reply = client.get("/brapi/v2/pedigree", timeout=10)
        proxy.state = "cut"
    assert (reply.status_code, "within 0.5 seconds" in reply.json()) == (503, True)


@pytest.mark.long
def test_20_clients_see_no_error_and_no_partial_run_while_runs_come_and_go(login, graph, collection):
    data = simulate(Scenario(size=200, bands=40)).collection
    scores = {"first": score(data), "second": score(data, Settings(delta=0.02))}
    links = {run: {edge[:2] for edge in edges_of_rows(one.frame(0.2))} for run, one in scores.items()}
    assert links["first"] != links["second"]
    seen, progress, done = Counter(), threading.Condition(), threading.Event()

    def pedigree(client):
        nodes = client.get("/brapi/v2/pedigree").raise_for_status().json()["result"]["data"]
        if not nodes:
            return None
        (run,) = {node["additionalInfo"]["run"] for node in nodes}
        assert len(nodes) == 200
        assert {(p["germplasmDbId"], node["germplasmDbId"]) for node in nodes for p in node["parents"]} == links[run]
        return run

    def founders(client):
        """Unlike the pedigree, this is read afresh each time, and counts the graph's own relationships."""
        if not client.get("/api/runs").raise_for_status().json()["data"]:
            return None
        reply = client.get("/api/founders").raise_for_status().json()
        children = Counter(parent for parent, _ in links[reply["run"]])
        expected = {id_: children[id_] for id_ in set(data.ids) - {child for _, child in links[reply["run"]]}}
        assert {row["accession"]: row["children"] for row in reply["data"]} == expected
        return reply["run"]

    def keep_asking(ask, client):
        try:
            while not done.is_set():
                run = ask(client)
                with progress:
                    seen[run] += 1
                    progress.notify()
        finally:
            done.set()

    def wait_for(run):
        with progress:
            wanted = seen[run] + 20
            assert progress.wait_for(lambda: seen[run] >= wanted or done.is_set(), timeout=120)

    with service(login, collection, timeout=120) as client, ThreadPoolExecutor(20) as pool:
        clients = [pool.submit(keep_asking, ask, client) for ask in [pedigree, founders] * 10]
        try:
            wait_for(None)
            for run in ("first", "second"):
                cypher.save_run(graph, scores[run], run, collection=collection)
                wait_for(run)
            cypher.delete_run(graph, "second", collection=collection)
            wait_for("first")
        finally:
            done.set()
        for finished in clients:
            finished.result()
    assert min(seen[run] for run in (None, "first", "second")) >= 20


def started(*arguments, **environment):
    """The real command in a process of its own, and what it says until it is ready."""
    command = [sys.executable, "-m", "kinband.cli", "serve", "--port", "0", *map(str, arguments)]
    process = subprocess.Popen(command, env=os.environ | environment, stderr=subprocess.PIPE, text=True)
    said = ""
    while "Ctrl+C" not in said and (line := process.stderr.readline()):
        said += line
    return process, said


def test_the_command_serves_on_loopback_and_logs_no_token(graph, collection, tmp_path):
    store(graph, collection)
    cypher.save_run(graph, dictated(), "later", collection=collection)
    (tmp_path / "token").write_text(f"{TOKEN}\n")
    process, said = started("--collection", collection, "--threshold", 0.3, "--token-file", tmp_path / "token")
    try:
        with httpx.Client(
            base_url=re.search(r"http://127\.0\.0\.1:\d+", said)[0], timeout=60, trust_env=False
        ) as client:
            assert client.get(f"/api/founders?access_token={TOKEN}").status_code == 401
            reply = client.get("/api/founders", headers={"Authorization": f"Bearer {TOKEN}"}).json()
            assert (reply["run"], reply["threshold"]) == ("later", 0.3)
    finally:
        process.terminate()
        said += process.communicate()[1]
    assert TOKEN not in said


def test_the_command_starts_while_neo4j_is_down():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        process, said = started(NEO4J_URI=f"bolt://127.0.0.1:{closed.getsockname()[1]}", KINBAND_TOKEN="")
        try:
            health = re.search(r"http://127\.0\.0\.1:\d+", said)[0] + "/health"
            assert httpx.get(health, timeout=60, trust_env=False).status_code == 503
        finally:
            process.terminate()
            said += process.communicate()[1]
    assert "Cannot reach Neo4j" in said
    assert "Traceback" not in said


@pytest.mark.parametrize(
    ("arguments", "token", "words"),
    [
        (["--host", "0.0.0.0"], "", "needs a token"),
        ([], "too-short", "16 or more"),
        (["--token-file", TOKEN], "", "Cannot read the file"),
        (["--token-file", os.devnull], TOKEN, "16 or more"),
        ([], "", "Choose another --port"),
    ],
)
def test_the_command_refuses_to_start(kinband, monkeypatch, arguments, token, words):
    monkeypatch.setenv("KINBAND_TOKEN", token)
    # The port is taken, so that nothing would listen even if a check were missing.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = kinband("serve", "--port", taken.getsockname()[1], *arguments)
    assert (outcome.code, words in outcome.err) == (2, True)
    assert not any(secret in outcome.err for secret in (TOKEN, "too-short"))


def test_a_misnamed_run_stops_the_command(kinband, graph, collection):
    store(graph, collection)
    outcome = kinband("serve", "--port", 0, "--collection", collection, "--run", "typo")
    assert (outcome.code, "no run 'typo'" in outcome.err) == (2, True)


def test_an_application_for_other_computers_needs_a_token(graph):
    with pytest.raises(InputError, match="token"):
        create_app(Source(lambda: graph), loopback=False)


def test_compose_publishes_the_service_on_loopback_with_no_token_of_its_own():
    serve = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["serve"]
    assert serve["ports"] == ["127.0.0.1:8000:8000"]
    assert serve["command"] == ["serve", "--host", "0.0.0.0"]
    assert serve["environment"]["KINBAND_TOKEN"] is None
