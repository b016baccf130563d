import pytest

from support.servers import local_server, started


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
