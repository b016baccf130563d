"""Support in the graph, as a curator gets it with default options."""

import pytest

from kinband import cypher
from kinband.cypher import ingestion
from kinband.engine import Settings, records_frame, score, with_support
from kinband.engine.simulation import Scenario, simulate
from kinband.publish import backups
from support.collections import write_files
from support.editing import edit

SIMULATION = simulate(Scenario(size=24, founders=6, bands=200, unsampled=0.25, sports=0.1, seed=3))
DATA = SIMULATION.collection


@pytest.fixture
def ingest(kinband, graph, collection, tmp_path):
    return lambda run, *more: kinband(
        "ingest", *write_files(tmp_path, DATA), "--run", run, "--collection", collection, *more
    )


def links(graph, collection, run):
    rows = graph.read(
        """MATCH (a:Accession {collection: $c})-[r:PARENT_OF|SPORT_OF {run: $run}]->(b)
        RETURN a.id AS a, b.id AS b, r.threshold AS threshold, r {.*, run: null} AS link""",
        c=collection,
        run=run,
    )
    return {(row["a"], row["b"], row["threshold"]): row["link"] for row in rows}


def test_a_default_ingest_marks_the_wrong_links_and_says_why(kinband, graph, collection, ingest):
    printed = ingest("r").out
    found = {key[:2]: link for key, link in links(graph, collection, "r").items() if key[2] == 0.2}
    sound = [link for link in found if found[link]["support"] >= 0.9]
    assert f"{len(sound)} of the {len(found)} links" in printed and "% of the parents seem not" in printed
    seedlings = {child: true for child, true in SIMULATION.truth.items() if not true.sport_of}
    assert len(sound) > 5 and all(parent in seedlings[child].parents for parent, child in sound if child in seedlings)

    parent, child = next(
        key for key, link in found.items() if link["mu"] > 0.9 and "collection" in link.get("doubt", "")
    )
    assert parent not in SIMULATION.truth[child].parents and not SIMULATION.truth[child].parent2
    here, doubt = ("--collection", collection), found[parent, child]["doubt"]
    assert f"{child}: {doubt}" in " ".join(kinband("ancestors", child, *here).out.split())
    assert parent not in {
        row["accession"]
        for row in kinband(
            "ancestors", child, *here, "--min-support", 0.9, "--generations", 1, "--format", "json"
        ).json()
    }
    explained = kinband("explain", child, *here).out
    assert f"This is doubtful: {doubt}" in explained and "The joint model's best answer is" in explained
    *_, named = kinband("explain", child, parent, *here, "--format", "json").json()
    assert named["support"] == found[parent, child]["support"] and not named["joint_parent2"]
    assert cypher.load_scores(graph, "r", collection=collection).support == with_support(score(DATA)).support


@pytest.mark.parametrize("model", ["paper", "mendel"])
def test_support_added_later_is_the_same(kinband, graph, collection, ingest, model):
    here = ("--collection", collection)
    ingest("first", "--model", model)
    for run in ("added", "again"):
        assert (
            f"kinband runs add-support {run} --collection {collection}"
            in ingest(run, "--model", model, "--no-support").out
        )
    bare = links(graph, collection, "added")
    refused = kinband("ancestors", DATA.ids[-1], *here, "--min-support", 0.9)
    assert refused.code == 2 and "add-support again" in refused.err

    assert "now has support" in kinband("runs", "add-support", "added", *here).out
    assert "already has support" in kinband("runs", "add-support", "added", *here).out
    assert "now has support" in ingest("again", "--model", model).out
    assert "is unchanged" in ingest("again", "--model", model, "--no-support").out
    for run in ("first", "added", "again"):
        cypher.add_threshold(graph, run, 0.05, collection=collection)
    first = links(graph, collection, "first")
    assert first == links(graph, collection, "added") == links(graph, collection, "again")
    assert all("support" in link for link in first.values())
    assert all(link.pop("caption").startswith("mu ") for link in bare.values())
    assert all("support" not in link and link.items() <= first[key].items() for key, link in bare.items())


def test_mendel_runs_get_two_more_thresholds_unless_some_are_named(graph, collection, ingest):
    ingest("default", "--model", "mendel")
    ingest("named", "--model", "mendel", *(word for p in (0.1, 0.2, 0.3) for word in ("--threshold", p)))
    assert "unchanged" in ingest("named", "--model", "mendel").out
    assert list(cypher.list_runs(graph, collection).thresholds) == [[0.1, 0.2, 0.3, 0.5, 0.9], [0.1, 0.2, 0.3]]


def test_support_that_includes_the_records_says_so(kinband, collection, ingest, tmp_path):
    records_frame(SIMULATION.records).to_csv(tmp_path / "records.csv", index=False)
    told = "its support includes them"
    assert told in ingest("r", "--model", "mendel", "--record-weight", 2, "--records", tmp_path / "records.csv").out
    assert told in kinband("export", "helium", "-o", "-", "--collection", collection).out


def test_a_large_ingest_warns_of_its_time(ingest, monkeypatch):
    assert not ingestion.takes_minutes(DATA, Settings())
    large = simulate(Scenario(size=1000, bands=5)).collection
    assert ingestion.takes_minutes(large, Settings()) and not ingestion.takes_minutes(large, Settings(model="mendel"))
    monkeypatch.setattr(ingestion, "takes_minutes", lambda *_: True)
    assert "minutes" not in ingest("r", "--no-support").err
    assert "will take minutes. --no-support skips it" in ingest("r").err


def test_backups_keep_support_and_verify_finds_it_edited(graph, collection, ingest, tmp_path):
    ingest("r")
    before = links(graph, collection, "r")
    backups.backup(graph, tmp_path / "saved.kinband", collections=[collection])
    cypher.delete_run(graph, "r", collection=collection)
    backups.restore(graph, tmp_path / "saved.kinband", overwrite=True)
    assert links(graph, collection, "r") == before and cypher.verify_run(graph, collection=collection).empty

    [link] = edit(
        graph,
        collection,
        """MATCH (:Accession {collection: $c})-[r:PARENT_OF]->(child) WHERE r.support < 0.5 LIMIT 1
        MATCH (e:Evidence {collection: $c, accession: child.id})
        SET r.support = 0.99, e.joint_mu = 0.5 REMOVE r.doubt RETURN child.id AS child""",
    )
    found = cypher.verify_run(graph, collection=collection)
    assert list(zip(found.what, found.child, strict=True)) == [
        ("Evidence", link["child"]),
        ("PARENT_OF", link["child"]),
    ]
    assert "doubt is missing" in found.detail[1] and "support is 0.99" in found.detail[1]

    edit(graph, collection, "MATCH (r:Run {collection: $c}) SET r.support_version = 99")
    assert list(cypher.verify_run(graph, collection=collection).what) == ["PARENT_OF"]
