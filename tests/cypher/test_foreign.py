"""Other people's nodes, and their relationships to ours, outlive every command."""

import pytest

from support.collections import snapshot
from support.editing import edit, wipe
from support.foreign import add_lookalikes, theirs, writing_commands


@pytest.fixture
def commands(tmp_path, collection):
    return writing_commands(tmp_path, collection)


@pytest.fixture
def filled(kinband, graph, commands):
    for name in ("ingest", "records import", "import", "backup"):
        assert (outcome := kinband(*commands[name])).code == 0, outcome.err


@pytest.mark.long
def test_lookalikes_and_their_links_to_our_accessions_stay(kinband, graph, collection, commands, filled):
    def other(value):
        return f"their {value}"

    add_lookalikes(graph, collection, id=other, key=other, accession=other, name=other)
    edit(
        graph,
        collection,
        """MATCH (ours:Accession {collection: $c, kinband: true})
        CREATE (a:Accession {owner: $c, id: ours.id}), (record:Record {owner: $c}), (s:Specimen {owner: $c})
        CREATE (a)-[:PARENT_OF {run: 'r', threshold: 0.2}]->(ours)-[:PARENT_OF {run: 'r', threshold: 0.5}]->(a),
            (ours)-[:SPORT_OF {run: 'r'}]->(a), (record)-[:ABOUT]->(ours), (s)-[:VOUCHER_OF]->(ours)""",
    )
    before = theirs(graph, collection)
    assert {label for row in before for label in row["labels"]} >= {"Run", "Evidence", "Record", "Specimen"}
    for name, command in commands.items():
        assert (outcome := kinband(*command)).code == 0, outcome.err
        assert theirs(graph, collection) == before, name


@pytest.mark.parametrize(
    ("label", "name"), [("Run", "delete"), ("Evidence", "delete"), ("Record", "records delete"), ("Run", "restore")]
)
def test_a_node_that_they_link_to_is_not_deleted(kinband, graph, collection, commands, filled, label, name):
    kinband(*commands["ingest another"])
    edit(graph, collection, f"MATCH (n:{label} {{collection: $c}}) CREATE (:Article {{owner: $c}})-[:CITES]->(n)")
    before = theirs(graph, collection), snapshot(graph, collection)
    outcome = kinband(*commands[name])
    assert outcome.code == 2 and "CITES" in outcome.err
    assert (theirs(graph, collection), snapshot(graph, collection)) == before


def test_a_backup_holds_none_of_their_nodes_and_says_so(kinband, graph, collection, commands, filled):
    ours = snapshot(graph, collection)
    query = "MATCH (r:Run {collection: $c}) CREATE (:Accession {collection: $c, id: 'theirs'})-[:CITES]->(r)"
    edit(graph, collection, query)
    assert "left out of the backup: 1." in kinband(*commands["backup"]).err
    wipe(graph, collection)
    kinband(*commands["restore"])
    assert snapshot(graph, collection) == ours


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("Accession", "ingest"),
        ("Run", "ingest"),
        ("Evidence", "ingest"),
        ("Record", "records import"),
        ("Specimen", "import"),
        ("Accession", "restore"),
    ],
)
def test_their_node_with_a_key_that_we_need_is_not_taken_over(
    kinband, graph, collection, commands, filled, label, name
):
    if name == "ingest":
        other_labels = "MATCH (n {collection: $c}) WHERE NOT $label IN labels(n) DETACH DELETE n"
        edit(graph, collection, other_labels, label=label)
    edit(graph, collection, f"MATCH (n:{label} {{collection: $c}}) SET n.kinband = null, n.owner = $c")
    before = theirs(graph, collection), snapshot(graph, collection)
    outcome = kinband(*commands[name])
    assert outcome.code != 0 and "--debug" not in outcome.err
    assert (theirs(graph, collection), snapshot(graph, collection)) == before
