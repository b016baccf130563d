"""What needs a database to itself: a first write, a backup of everything, and moving between servers."""

import pytest

from kinband import cypher
from kinband.cypher import schema
from kinband.publish import backups
from support import ROOT
from support.collections import snapshot
from support.editing import edit
from support.foreign import add_lookalikes, theirs, writing_commands

FORMAT_1 = ROOT / "tests" / "data" / "backup-format-1.kinband"


@pytest.mark.long
def test_an_empty_database_gives_no_backup_and_stays_empty(kinband, empty_graph, tmp_path):
    outcome = kinband("db", "backup", tmp_path / "backup")
    assert outcome.code == 2 and "holds nothing" in outcome.err
    assert not list(tmp_path.iterdir()) and not empty_graph.read("MATCH (n) RETURN n")


@pytest.mark.long
def test_everything_goes_to_another_server_and_back(kinband, empty_graph, shared_graph, collection, tmp_path):
    names = [collection, f"{collection}-other"]
    for name in names:
        for command in list(writing_commands(tmp_path, name).values())[:3]:
            assert kinband(*command).code == 0
    before = [snapshot(empty_graph, name) for name in names]
    held = kinband("db", "backup", tmp_path / "there", "--format", "json").json()
    assert [(row["collection"], row["runs"], row["records"], row["specimens"]) for row in held] == [
        (name, 1, 15, 1) for name in names
    ]
    backups.restore(shared_graph, tmp_path / "there")
    backups.backup(shared_graph, tmp_path / "back", collections=names)
    edit(empty_graph, collection, "MATCH (n) DETACH DELETE n")
    assert kinband("db", "restore", tmp_path / "back", "--format", "json").json() == held
    assert [snapshot(empty_graph, name) for name in names] == before


@pytest.mark.long
def test_the_first_formats_backup_still_opens(kinband, empty_graph):
    """The file is never to be made anew: it stands for the backups that users keep."""
    [held] = kinband("db", "restore", FORMAT_1, "--format", "json").json()
    assert (held["accessions"], held["runs"], held["records"], held["specimens"]) == (20, 2, 15, 1)
    assert list(cypher.list_runs(empty_graph).model) == ["paper", "mendel"]
    assert kinband("runs", "verify", "paper").code == 0
    assert len(kinband("conflicts", "--run", "mendel", "--format", "json").json()) == 15


@pytest.mark.long
def test_their_nodes_may_repeat_our_very_keys(kinband, empty_graph, collection, tmp_path):
    """Possible only where repeats among theirs kept kinband from making its uniqueness constraints."""
    for label, key in schema.KEYS.items():
        if label != "KinbandSchema":
            node = {"owner": collection, **dict.fromkeys(key, "twice")}
            edit(empty_graph, collection, f"CREATE (:{label} $node), (:{label} $node)", node=node)
    commands = writing_commands(tmp_path, collection)
    for name in ("ingest", "records import", "import", "backup"):
        assert (outcome := kinband(*commands[name])).code == 0, outcome.err
    add_lookalikes(empty_graph, collection)
    before = theirs(empty_graph, collection)
    assert kinband("runs", "verify", "r").code == 0
    codes = {}
    for name, command in commands.items():
        codes[name] = kinband(*command).code
        assert theirs(empty_graph, collection) == before, name
    assert set(codes.values()) == {0, 2} and codes["add-threshold"] == codes["delete"] == 0
