import io
import json
import os
import signal
import sys
import uuid
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from kinband.cli import main
from kinband.cypher.local import LocalServer
from kinband.engine import web_failures
from support.sampling import sample_once
from support.servers import forget_neo4j_variables, local_server, started, temporary_server

# Before any fixture runs, so that no test can reach a developer's own database.
forget_neo4j_variables()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of one server go to one process, so that it starts once. Other tests keep to their file's process."""
    for item in items:
        server = next((name for name in ("spare_server", "login") if name in item.fixturenames), None)
        if server or {"first_start", "old_server"} & set(item.fixturenames):
            item.add_marker("database")
        item.add_marker(pytest.mark.xdist_group(server or "-".join(item.path.parts[-2:])))
    # The server's process ends last. By then another has compiled the model for SSRs, which takes a minute.
    items.sort(key=lambda item: "database" in item.keywords and "genotype" in item.nodeid)


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.getbasetemp() / f"home-{uuid.uuid4().hex[:8]}"
    monkeypatch.setenv("KINBAND_HOME", str(home))
    yield
    LocalServer(home).stop()


@pytest.fixture(autouse=True)
def _sample_once(request, monkeypatch):
    if request.node.get_closest_marker("database"):
        sample_once(monkeypatch)


@pytest.fixture
def pauses(monkeypatch):
    """The pauses between a web request's tries, which are listed and not waited out."""
    made = []
    monkeypatch.setattr(web_failures, "sleep", made.append)
    return made


@pytest.fixture(scope="session")
def login(tmp_path_factory):
    """The server that most tests share. KINBAND_TEST_HOME keeps it running between test runs."""
    if home := os.environ.get("KINBAND_TEST_HOME"):
        yield started(LocalServer(Path(home)))
    else:
        with temporary_server(tmp_path_factory.mktemp("server")) as login:
            yield login


@pytest.fixture(scope="session")
def shared_graph(login):
    """For fixtures that outlive one test."""
    with login.connect() as graph:
        yield graph


@pytest.fixture
def graph(shared_graph, login, monkeypatch):
    """The shared database, which commands use too. Keep to your own `collection` in it."""
    for name, value in login.environment.items():
        monkeypatch.setenv(name, value)
    return shared_graph


@pytest.fixture(scope="session")
def spare_server(tmp_path_factory):
    """A second server, which tests may empty and kill."""
    with local_server(tmp_path_factory.mktemp("spare")) as server:
        yield server


@pytest.fixture
def empty_graph(spare_server, monkeypatch):
    """A database that kinband has never written to. Commands use it, as their local server."""
    monkeypatch.setenv("KINBAND_HOME", str(spare_server.status().home))
    with started(spare_server).connect() as graph:
        with graph.session("WRITE") as session:
            session.run("MATCH (n) DETACH DELETE n").consume()
            for kind, plural in (("CONSTRAINT", "CONSTRAINTS"), ("INDEX", "INDEXES")):
                for name in session.run(f"SHOW {plural} YIELD name WHERE name STARTS WITH 'kinband'").value():
                    session.run(f"DROP {kind} {name}").consume()
        yield graph


@pytest.fixture
def collection():
    return f"test-{uuid.uuid4().hex[:12]}"


@pytest.fixture(scope="session")
def outside_data():
    if not (folder := os.environ.get("KINBAND_TEST_DATA")):
        pytest.skip("KINBAND_TEST_DATA does not name the folder of other people's files")
    return Path(folder)


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def csv(self):
        assert self.code == 0, self.err
        # pandas' own reading of numbers can be off in the last digit.
        converters = {"child": str, "parent1": str, "parent2": str, "mu": lambda text: float(text or "nan")}
        return pd.read_csv(io.StringIO(self.out), converters=converters, keep_default_na=False)


@pytest.fixture
def kinband(capsys, monkeypatch):
    """Run a command line in this process."""

    def run(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "argv", ["kinband", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
        capsys.readouterr()
        on_interrupt = signal.getsignal(signal.SIGINT)
        with pytest.raises(SystemExit) as ended:
            main()
        signal.signal(signal.SIGINT, on_interrupt)
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run
