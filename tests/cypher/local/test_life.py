"""The local server's life. A start is slow, so the first one meets every obstacle at once."""

import json
import os
import socket
import stat
import subprocess
import sys
import time
import webbrowser
from contextlib import ExitStack, suppress
from types import SimpleNamespace
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from kinband.cypher import Graph, GraphUnavailableError
from kinband.cypher.local import LocalServer
from kinband.cypher.local.folders import Layout
from kinband.cypher.local.ports import Ports
from kinband.cypher.local.record import Record
from support.servers import SHORT_LIVED, started

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def first_start(tmp_path_factory):
    """Two commands at once, in an awkward folder, with both ports taken and another program's id on record."""
    home = tmp_path_factory.mktemp("life") / "Jardin d'été 100% & co"
    with ExitStack() as stack:
        taken = Ports(*(stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in "12"))
        bystander = stack.enter_context(subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE))
        stack.callback(bystander.kill)
        Record(taken, has_browser=True, ready_pid=bystander.pid).save(Layout(home).record)
        server = LocalServer(home)
        stack.callback(server.stop)
        stale = server.status()
        variables = {name: value for name, value in os.environ.items() if name not in SHORT_LIVED}
        commands = [
            psutil.Popen(
                [sys.executable, "-m", "kinband.cli", "db", "start"],
                env=variables | {"KINBAND_HOME": str(home)},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
            for _ in range(2)
        ]
        arguments = {}
        while running := [command for command in commands if command.poll() is None]:
            with suppress(psutil.Error):
                for process in [*running, *(child for one in running for child in one.children(recursive=True))]:
                    arguments.setdefault(process.pid, set()).update(process.cmdline())
            time.sleep(0.1)
        outcomes = [(command.returncode, *command.communicate()) for command in commands]
        yield SimpleNamespace(
            server=server, stale=stale, taken=taken, bystander=bystander, outcomes=outcomes, arguments=arguments
        )


@pytest.fixture
def server(first_start, monkeypatch):
    monkeypatch.setenv("KINBAND_HOME", str(first_start.server.status().home))
    return first_start.server


def test_two_commands_at_once_start_one_server(first_start, server):
    codes, outs, errs = zip(*first_start.outcomes, strict=True)
    assert codes == (0, 0), errs
    assert all(server.status().bolt_uri in out for out in outs)
    assert sum("stays running" in err and "kinband db stop" in err for err in errs) == 1
    java = [pid for pid, words in first_start.arguments.items() if any("EntryPoint" in word for word in words)]
    assert java == [server.status().pid]


def test_a_stale_record_is_not_believed_and_its_process_is_left_alone(first_start):
    assert (first_start.stale.running, first_start.stale.pid) == (False, None)
    assert first_start.bystander.poll() is None


def test_it_listens_on_loopback_only_and_avoids_taken_ports(first_start, server):
    status = server.status()
    sockets = psutil.Process(status.pid).net_connections("inet")
    assert {one.laddr.ip.removeprefix("::ffff:") for one in sockets} == {"127.0.0.1"}
    ports = {one.laddr.port for one in sockets if one.status == psutil.CONN_LISTEN}
    assert ports == {urlsplit(status.bolt_uri).port, urlsplit(status.browser_url).port}
    assert ports.isdisjoint(first_start.taken)


def test_the_password_is_in_one_private_file_and_nowhere_else(first_start, server):
    _, password = server.credentials()
    status = server.status()
    assert len(password) >= 32
    if os.name == "posix":
        assert stat.S_IMODE(server.password_file.stat().st_mode) == 0o600
    assert password not in repr([first_start.arguments, first_start.outcomes, psutil.Process(status.pid).environ()])
    files = [path for path in status.home.rglob("*") if path.is_file()]
    assert [path for path in files if password.encode() in path.read_bytes()] == [server.password_file]


def test_it_wants_that_password(server):
    status = server.status()
    with Graph(status.bolt_uri, ("neo4j", "neo4j")) as graph, pytest.raises(GraphUnavailableError, match="refused"):
        graph.check()
    url = status.browser_url.replace("browser/", "db/neo4j/tx/commit")
    assert httpx.post(url, json={"statements": []}, trust_env=False, timeout=60).status_code == 401


def test_status_as_json(kinband, server):
    status = kinband("db", "status", "--format", "json").json()
    assert status["running"] is True and status["bolt_uri"].startswith("bolt://127.0.0.1:")
    assert "Neo4j Browser" in httpx.get(status["browser_url"], trust_env=False, timeout=60).text
    assert server.credentials()[1] not in json.dumps(status)


def test_browser_opens_and_says_how_to_log_in(kinband, server, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    status, (_, password) = server.status(), server.credentials()
    redirected = kinband("db", "browser").out
    assert all(text in redirected for text in (status.browser_url, status.bolt_uri, str(server.password_file)))
    assert password not in redirected
    assert password in kinband("db", "browser", "--no-open", "--show-password").out
    assert opened == [status.browser_url]


@pytest.mark.long
def test_data_and_ports_outlive_a_stop_and_a_lost_password(kinband, server, monkeypatch):
    before, login = server.status(), started(server)
    with login.connect() as graph, graph.session("WRITE") as session:
        session.run("CREATE (:Kept)").consume()
    process = psutil.Process(before.pid)
    assert "has stopped" in kinband("db", "stop").out
    assert not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    assert kinband("db", "status", "--format", "json").json()["running"] is False
    server.password_file.unlink()
    monkeypatch.setenv("KINBAND_JAVA_OPTIONS", SHORT_LIVED["KINBAND_JAVA_OPTIONS"])
    assert kinband("cypher", "MATCH (n:Kept) RETURN count(n) AS n", "--format", "json").json() == [{"n": 1}]
    assert (server.status().bolt_uri, server.status().browser_url) == (before.bolt_uri, before.browser_url)
    assert server.credentials()[1] != login.password


def test_status_and_stop_create_nothing(kinband):
    status = kinband("db", "status", "--format", "json").json()
    assert (status["running"], status["bolt_uri"], status["browser_url"]) == (False, None, None)
    assert "was not running" in kinband("db", "stop").out
    assert not LocalServer().status().home.exists()


@pytest.mark.parametrize("content", ["", "{", "[]", '{"ports": [1, 99999], "ready_pid": 1, "has_browser": true}'])
def test_a_damaged_record_means_not_running(tmp_path, content):
    Layout(tmp_path).run.mkdir(parents=True)
    Layout(tmp_path).record.write_text(content)
    assert not LocalServer(tmp_path).status().running


@pytest.mark.parametrize(
    ("name", "value"),
    [("KINBAND_HEAP", "lots"), ("KINBAND_HEAP", "2m"), ("KINBAND_PORTS", "80"), ("KINBAND_PORTS", "70000,1")],
)
def test_a_bad_setting_is_named(kinband, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    outcome = kinband("db", "start")
    assert outcome.code == 2 and f"{name} is {value!r}" in outcome.err


def test_a_server_that_cannot_start_says_why(kinband, monkeypatch):
    monkeypatch.setenv("KINBAND_PORTS", "0,0")
    monkeypatch.setenv("KINBAND_JAVA_OPTIONS", "-XX:+NoSuchOption")
    outcome = kinband("db", "start")
    assert outcome.code == 1 and "NoSuchOption" in outcome.err and "server.log" in outcome.err


def test_a_home_that_cannot_be_made_is_explained(kinband, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("KINBAND_HOME", str(tmp_path / "file"))
    outcome = kinband("db", "start")
    assert outcome.code == 1 and "KINBAND_HOME" in outcome.err
