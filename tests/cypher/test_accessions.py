"""A plant's identity in the graph, and the curator's changes to it."""

from dataclasses import replace

import pytest

from kinband import cypher, publish
from kinband.engine import InputError, Record
from kinband.engine.simulation.demo import build_demo
from support.collections import edges, snapshot
from support.reporting import Warnings

DEMO = build_demo()
DATA = DEMO.simulation.collection


def changed(id_, **fields):
    return replace(DATA, accessions=tuple(replace(a, **fields) if a.id == id_ else a for a in DATA.accessions))


def ids(graph, collection):
    return set(cypher.list_accessions(graph, collection).accession)


@pytest.fixture
def ingest(graph, collection):
    def run(data, name, **options):
        warnings = Warnings()
        cypher.ingest(graph, data, name, collection=collection, support=False, reporter=warnings, **options)
        return " ".join(warnings.given)

    run(DATA, "first", records=DEMO.records)
    return run


@pytest.mark.long
def test_a_renumbered_plant_answers_to_both_numbers_everywhere(kinband, graph, collection, ingest, tmp_path):
    version, where = cypher.Version(collection, "first", 0.2), ("--collection", collection)
    explained = cypher.explain(graph, version, "G050", ["G040", "G041"])
    for old, new in (("G050", "0/50"), ("G040", "Z'40")):
        assert kinband("accessions", "renumber", old, new, *where).out == f"{old} is renumbered {new}.\n"
    again = cypher.explain(graph, version, "G050", ["Z'40", "G041"])
    assert set(again.accession) == {"0/50"} and again.mu.tolist() == explained.mu.tolist()
    assert not ingest(DATA, "first") and not ingest(DATA, "from the old list")
    assert edges(graph, collection, "from the old list", 0.2) == edges(graph, collection, "first", 0.2)
    assert cypher.add_support(graph, "first", collection=collection)
    assert cypher.add_threshold(graph, "first", 0.7, collection=collection)
    assert cypher.ancestors(graph, version, "G050").support.notna().all()
    assert cypher.verify_run(graph, "first", collection=collection).empty
    assert kinband("report", "-o", tmp_path / "report.html", *where).code == 0
    (shown,) = kinband("accessions", "show", "G050", *where, "--format", "json").json()
    assert (shown["accession"], shown["former_ids"]) == ("0/50", ["G050"])
    assert [(one["what"], one["made_by"]) for one in shown["changes"]] == [("identifier", "accessions renumber")]

    before = snapshot(graph, collection)
    publish.backup(graph, tmp_path / "saved", collections=[collection])
    cypher.rename_accession(graph, "G050", "Lost", collection=collection)
    publish.restore(graph, tmp_path / "saved", overwrite=True)
    assert snapshot(graph, collection) == before


def test_a_preview_or_a_refusal_changes_nothing(kinband, graph, collection, ingest):
    before = snapshot(graph, collection)
    for words, code, said in [
        (("rename", "G050", "Other", "--dry-run"), 0, "G050 changes its name from 'Red Admiral' to 'Other'."),
        (("renumber", "G050", "N1", "--dry-run"), 0, "G050 is renumbered N1."),
        (("merge", "G029", "G023", "--dry-run"), 0, "The runs that scored both keep them as two plants: first."),
        (("merge", "G029", "G023"), 2, "Not confirmed"),
        (("merge", "G001", "G002", "--yes"), 2, "are those of two plants"),
        (("renumber", "G050", "G051"), 2, "G051 is the identifier of"),
        (("rename", "G050", " "), 2, "The new name is empty."),
        (("rename", "G999", "Other"), 2, "No accession is called 'G999'"),
        (("delete", "G050", "--yes"), 2, "is in the runs first, which never change"),
    ]:
        done = kinband("accessions", *words, "--collection", collection)
        assert done.code == code and said in done.out + done.err, words
    assert not ingest(changed("G050", name="Other"), "second", dry_run=True)
    assert snapshot(graph, collection) == before


@pytest.mark.long
def test_a_second_entry_is_merged_or_deleted(graph, collection, ingest):
    assert "accessions merge OLD NEW" in ingest(changed("G050", id="N1"), "second")
    cypher.merge_accessions(graph, "N1", "G050", collection=collection)
    assert cypher.diff(graph, *(cypher.Version(collection, run, 0.2) for run in ("first", "second"))).empty
    assert ids(graph, collection) == set(DATA.ids) and cypher.find_accession(graph, "N1", collection) == "G050"

    stray = changed("G051", id="N2", name="Stray")
    ingest(stray, "third", records=[Record("G085", "Stray")])
    cypher.delete_run(graph, "third", collection=collection)
    cypher.delete_accession(graph, "Stray", collection=collection)
    assert ids(graph, collection) == set(DATA.ids)
    assert "no accession is called 'Stray'" in " ".join(cypher.list_records(graph, collection).problem)
    with pytest.raises(InputError, match="N2, which the collection has deleted"):
        ingest(stray, "third")


@pytest.mark.long
def test_a_run_that_scored_two_merged_plants_keeps_them_apart_and_a_later_one_does_not(graph, collection, ingest):
    links = edges(graph, collection, "first", 0.2)
    cypher.merge_accessions(graph, "G029", "G023", collection=collection)
    ingest(DATA, "first")
    ingest(DATA, "second")
    assert edges(graph, collection, "first", 0.2) == links and "G029" not in ids(graph, collection)
    assert set(cypher.explain(graph, cypher.Version(collection, "first", 0.2), "G029").accession) == {"G029"}
    assert set(cypher.explain(graph, cypher.Version(collection, "second", 0.2), "G029").accession) == {"G023"}
    assert sum(cypher.load_scores(graph, "second", collection=collection).collection.replicates) > 400
    cypher.delete_run(graph, "first", collection=collection)
    assert not graph.read("MATCH (a:Accession {collection: $name, id: 'G029'}) RETURN a", name=collection)


def test_a_name_that_is_matched_late_changes_no_other_verdict(graph, collection, ingest):
    version = cypher.Version(collection, "first", 0.2)
    cypher.import_records(graph, [Record("Old Red", "G040", "G041", source="late")], collection=collection)
    before = cypher.conflicts(graph, version).set_index("source")
    cypher.update_accessions(graph, changed("G050", synonyms=("Old Red",)).accessions, collection=collection)
    after = cypher.conflicts(graph, version).set_index("source")
    assert before.verdict["late"] == "untestable" != after.verdict["late"]
    assert after.drop("late").to_csv() == before.drop("late").to_csv()
    assert cypher.verify_run(graph, "first", collection=collection).empty


def test_attributes_are_kept_updated_and_queryable(kinband, graph, collection, ingest, tmp_path):
    where, file = ("--collection", collection), tmp_path / "list.csv"
    for text in ("Bed,Flower colour,name }) DELETE (a\nG050,,3,red,x\nNEW,2020,1,,", "bed\nG050,,=4"):
        file.write_text(f"accession,date,{text}\n")
        assert kinband("accessions", "update", file, *where).code == 0
    rows = cypher.list_accessions(graph, collection).set_index("accession")
    assert rows.loc["G050", ["Bed", "Flower colour"]].tolist() == ["=4", "red"] and "NEW" not in rows.index
    query = "MATCH (a:Accession {collection: $name, attr_flower_colour: 'red'}) RETURN a.id AS id"
    assert graph.read(query, name=collection) == [{"id": "G050"}]
    assert ",'=4,red" in kinband("accessions", "list", *where, "--format", "csv").out


def test_a_corrected_file_replaces_only_what_it_brought(graph, collection):
    shared, wrong, right = Record("A", "B"), Record("C", "D"), Record("C", "E")
    kept = [Record("F", "G"), Record("H", "I")]

    def stored(files, **options):
        warnings = Warnings()
        cypher.import_records(graph, files, collection=collection, reporter=warnings, **options)
        return " ".join(warnings.given), "".join(cypher.list_records(graph, collection).parent1)

    assert (
        stored({"book.csv": [shared, wrong, *kept], "notes.csv": [shared, Record("J", "K"), Record("L", "M")]})[0] == ""
    )
    warned, parents = stored({"book, corrected.csv": [right, *kept]})
    assert "C (seedling of D)" in warned and "replace_records" in warned and sorted(parents) == list("BDEGIKM")
    assert stored({"book, corrected.csv": [right, *kept]}, replace_records=True) == ("", "BEGIKM")
    assert stored({"notes.csv": [Record("J", "N")]}, replace_records=True) == ("", "EGIN")
