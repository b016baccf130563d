"""The second promise: what a release stored opens whole, and gives that release's answers in its columns."""

import json
import shlex
import shutil
import subprocess
import sys
import tarfile

import pytest

from kinband.cypher import schema
from support import surface
from support.collections import snapshot
from support.servers import local_server, started
from support.serving import service

# Our own sentences may be reworded, and nothing else may change.
PROSE = {"basis", "caveat", "serverDescription", "message"}
OUTDATED = "an outdated verdict, which `kinband conflicts` renews. "


def like(now, then):
    """`now` without what was added since `then`, and with figures that differ only by rounding made the same."""
    if isinstance(then, dict) and isinstance(now, dict):
        if "calls" in then:
            now = {**now, "calls": now["calls"][: len(then["calls"])]}
        return {key: then[key] if key in PROSE else like(now[key], then[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(like, now, then))
    return then if isinstance(then, float) and now == pytest.approx(then, rel=1e-6) else now


def unjudged(rows):
    """Records without their verdicts and the order that those give, which corrected wrong ones of the release."""
    return {row["key"]: {name: row[name] for name in row.keys() - {"verdict", "note"}} for row in rows}


def assert_same_answers(kinband, release):
    for line, then in release["answers"].items():
        now = kinband(*shlex.split(line), "--format", "json").json()
        if line.startswith("conflicts"):
            assert all(row["parent1_verdict"] and "outdated" not in row["note"] for row in now), line
            now, then = unjudged(now), unjudged(then)
        assert like(now, then) == then, line


@pytest.fixture(scope="module")
def old_server(release, tmp_path_factory):
    home = tmp_path_factory.mktemp("released")
    with tarfile.open(release.folder / "database.tar.xz") as archive:
        archive.extractall(home, filter="data")
    with local_server(home) as server:
        yield server


@pytest.fixture
def old_home(old_server, monkeypatch):
    monkeypatch.setenv("KINBAND_HOME", str(old_server.status().home))
    return started(old_server)


@pytest.fixture
def inputs(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release.folder / "inputs", tmp_path / "inputs"))


KILLED_IN_THE_MIGRATION = """
import os
from kinband.cypher import Graph, schema
step = schema.MIGRATIONS[1]
schema.MIGRATIONS[1] = lambda tx: (step(tx), os._exit(9))
Graph.connect()
"""


def stored_state(login):
    with login.connect() as graph:
        (schema_node,) = graph.read("MATCH (s:KinbandSchema) RETURN s.version AS version")
        return schema_node["version"], snapshot(graph, "default")


@pytest.mark.long
def test_a_migration_that_is_killed_changes_nothing_and_the_next_command_makes_it(kinband, old_home):
    """First on this server."""
    version, before = stored_state(old_home)
    assert version == 1 and before
    assert subprocess.run([sys.executable, "-c", KILLED_IN_THE_MIGRATION]).returncode == 9
    assert stored_state(old_home) == (1, before)
    assert kinband("runs", "list").code == 0
    version, after = stored_state(old_home)
    assert version == schema.VERSION and len(after) == len(before) and after != before


def test_a_database_folder_gives_the_same_replies(release, old_home):
    """Before any command renews them. The service only reads, so it gives the release's verdicts, and marks them."""
    with service(old_home) as client:
        for url, then in release["replies"].items():
            text = client.get(url).text
            assert (OUTDATED in text) == url.endswith("conflicts"), url
            assert like(json.loads(text.replace(OUTDATED, "")), then) == then, url
        for page in ("/", "/docs", "/report", "/openapi.json"):
            assert client.get(page, follow_redirects=True).status_code == 200, page


def test_a_database_folder_gives_the_same_answers(kinband, release, old_home):
    assert_same_answers(kinband, release)


def test_a_database_folder_gives_the_same_exports(kinband, release, old_home):
    for kind, then in release["exports"].items():
        now = kinband("export", kind, "-o", "-").out.splitlines()
        assert [new[: len(old)] for new, old in zip(now, then.splitlines(), strict=True)] == then.splitlines(), kind


def test_every_table_starts_with_the_same_columns(kinband, release, old_home, inputs):
    for line, then in release["columns"].items():
        outcome = kinband(*shlex.split(line), "--format", "csv")
        assert outcome.code == 0, outcome.err
        assert f"{outcome.out.splitlines()[0]},".startswith(f"{then},"), line


def test_support_is_added_to_its_run_and_changes_no_answer(kinband, release, old_home):
    line = "ancestors G022 --run mendel"
    assert "kinband runs add-support mendel" in kinband(*line.split()).err
    assert "now has support" in kinband("runs", "add-support", "mendel").out
    rows, then = kinband(*line.split(), "--format", "json").json(), release["answers"][line]
    assert like(rows, then) == then and all(row["support"] > 0 for row in rows)


def test_a_backup_gives_the_same_answers(kinband, release, old_home):
    """Last on this server, which it empties. Another would have to plan every question anew."""
    with old_home.connect() as graph, graph.session("WRITE") as session:
        session.run("MATCH (n) DETACH DELETE n").consume()
    assert kinband("db", "restore", release.folder / "backup.kinband").code == 0
    for change in (("renumber", "G022", "elsewhere"), ("renumber", "elsewhere", "G022")):
        assert kinband("accessions", *change).code == 0
    assert_same_answers(kinband, release)


def test_a_new_graph_has_the_same_labels_and_properties(kinband, release, graph, collection, inputs):
    for line in release["graph"]["commands"]:
        assert kinband(*shlex.split(line), "--collection", collection).code == 0, line
    now = surface.graph_properties(graph, collection)
    for name, properties in release["graph"]["properties"].items():
        assert set(properties) <= set(now[name]), name
