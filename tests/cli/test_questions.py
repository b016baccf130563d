import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from kinband import cypher
from kinband.engine import Record
from kinband.engine.simulation.demo import build_demo
from support import ROOT

AWKWARD = ['Nan\'s "Gold"', "`x` × y", "<script>alert(1)</script>", "=1+1", "[red]'}) DETACH DELETE a //"]


@pytest.fixture
def here(graph, collection):
    """The demo, with awkward names for its first cultivars and two plants called Twin."""
    demo = build_demo()
    data = demo.simulation.collection
    names = dict(zip(["G023", "G024", "G025", "G026", "G027", "G084", "G085"], [*AWKWARD, "Twin", "twin"], strict=True))
    data = replace(data, accessions=tuple(replace(a, name=names.get(a.id, a.name)) for a in data.accessions))
    records = [*demo.records, Record(AWKWARD[3], "G002", source="=cmd", wording="@x")]
    cypher.ingest(graph, data, "r", collection=collection, records=records, support=False)
    return ["--collection", collection]


@pytest.mark.long
def test_every_question_prints_in_every_format_and_names_its_version(kinband, here):
    for command in [
        ["ancestors", "BELLE D’AVRIL"],
        ["descendants", "etincelle"],
        ["path", "Paprika", "Saffron Veil"],
        ["shared-parents"],
        ["shared-parents", "G040"],
        ["shared-parents", "G072", "G073"],
        ["founders"],
        ["top-parents"],
        ["explain", "Arlequin"],
        ["explain", "G001"],
        ["explain", "G056", "G027", "G045"],
        ["explain", "G056", "G085"],
        ["conflicts"],
    ]:
        assert "run r, threshold 0.3" in kinband(*command, *here, "--threshold", 0.3).out
        rows = kinband(*command, *here, "--format", "json").json()
        assert rows and all((row["run"], row["threshold"]) == ("r", 0.2) for row in rows)
        assert len(kinband(*command, *here, "--format", "csv").csv()) == len(rows)
    assert {row["change"] for row in kinband("diff", "0.1", "r@0.3", *here, "--format", "json").json()} == {"lost"}
    assert "r@0.1" in kinband("stability", *here).out
    assert "Ridge 3 (Cytisus oromediterraneus)" in kinband("founders", *here).out
    assert list(kinband("accessions", "list", "--taxon", "OROMED", *here, "--format", "csv").csv().name) == [
        f"Ridge {n}" for n in "123"
    ]
    assert "No plant's taxon" in kinband("accessions", "list", "--taxon", "Rosa", *here).out
    every = kinband("conflicts", "--all-versions", "--verdict", "conflicts", *here, "--format", "csv").csv()
    assert (set(every.threshold), set(every.verdict)) == ({0.1, 0.2, 0.3}, {"conflicts"})


def test_near_misses_get_suggestions_and_ambiguous_names_their_matches(kinband, here):
    for name, told in (("Paprica", "Did you mean Paprika (G072)"), ("TWIN", "Twin (G084), twin (G085)")):
        outcome = kinband("ancestors", name, *here)
        assert outcome.code == 2 and told in outcome.err


def test_explain_gives_the_reason_and_the_bands(kinband, here):
    assert "is a founder: wild" in kinband("explain", "G001", *here).out
    assert "is a founder: below the threshold" in kinband("explain", "G047", *here).out
    *_, named = kinband("explain", "G056", "G027", "G045", *here, "--format", "json").json()
    data = build_demo().simulation.collection
    calls = zip(data.bands, *(data.calls[data.row_of[id_]] for id_ in ("G056", "G027", "G045")), strict=True)
    assert set(named["gained_bands"]) == {band for band, *trio in calls if trio == [1, 0, 0]}
    assert named["named"] and named["rank"] > 10 and named["mu"] < 1e-9


def test_awkward_names_stay_text(kinband, here):
    for name in AWKWARD:
        assert kinband("explain", name, *here).code == 0
    names = {row["name"] for row in kinband("ancestors", "G059", *here, "--format", "json").json()}
    assert names >= set(AWKWARD)
    table = kinband("ancestors", "G059", *here).out
    assert all(name in table for name in AWKWARD)
    assert "'=1+1" in set(kinband("ancestors", "G059", *here, "--format", "csv").csv()["name"])
    assert ",'=cmd,'@x," in kinband("conflicts", *here, "--format", "csv").out


def test_records_are_imported_listed_and_deleted(kinband, here, tmp_path):
    file = tmp_path / "records.csv"
    file.write_text("child,parent1,parent2,kind,source\nPaprika,Marmelade,,,new\n")
    outcome = kinband("records", "import", file, *here)
    assert "added 1 new" in outcome.out and "similar: Marmalade" in outcome.err
    assert "added 0 new" in kinband("records", "import", file, *here).out
    assert "Marmelade" in kinband("records", "list", "--problems", *here).out
    assert kinband("records", "delete", *here, "--yes").code == 2
    assert kinband("records", "delete", "--source", "new", *here, stdin="\n").code == 2
    assert "Deleted 1" in kinband("records", "delete", "--source", "new", *here, "--yes").out


def test_the_library_as_favourites(kinband, tmp_path):
    kinband("queries", "--favourites", tmp_path / "kinband.zip")
    with zipfile.ZipFile(tmp_path / "kinband.zip") as archive:
        assert archive.read("kinband/path.cypher").decode() == kinband("queries", "path").out
    assert kinband("queries", "../pyproject").code == 2


def test_the_py2neo_example_reads_the_same_ancestry(kinband, here):
    script = ROOT / "examples" / "py2neo_ancestry.py"
    lines = subprocess.check_output(
        [sys.executable, "-X", "utf8", script, "G073", "--run", "r", *here], encoding="utf-8"
    )
    rows = kinband("ancestors", "G073", *here, "--format", "json").json()
    assert [line.split("\t")[1] for line in lines.splitlines()] == [row["accession"] for row in rows] != []
