"""Three years of a collection, and the ways in which a batch is added."""

from pathlib import Path

import pandas as pd
import pytest

from kinband import cypher
from support.collections import edges
from support.years import CONTROLS, FIRST, NEW_NAME, NEW_NUMBER, OLD_NAME, OLD_NUMBER, read, write_years


@pytest.fixture
def run(kinband, graph, collection, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_years(kinband)

    def run(*line, code=0):
        done = kinband(*line, "--collection", collection)
        assert done.code == code, done.err
        return done

    return run


def files(year):
    return f"{year}/bands.csv", "--accessions", f"{year}/plants.csv", "--run", year


@pytest.mark.long
def test_three_years(run, graph, collection):
    def first_year():
        links = {str(link).replace(NEW_NUMBER, OLD_NUMBER) for link in edges(graph, collection, "2024", 0.2)}
        rows = run("conflicts", "--run", "2024", "--format", "json").json()
        return links, {row["key"]: (row["verdict"], row["parent1_bayes_factor"]) for row in rows}

    run("ingest", *files("2024"), "--records", "2024/records.csv")
    links, verdicts = first_year()

    assert "--add-to 2024" in run("ingest", *files("2025"), "--dry-run").err
    adding = ("ingest", *files("2025"), "--records", "2025/records.csv", "--add-to", "2024")
    preview = run(*adding, "--dry-run").err
    assert all(text in preview for text in ("--join-bands", "--replace-records", f"renumbered {NEW_NUMBER}", NEW_NAME))
    assert len(cypher.list_accessions(graph, collection)) == FIRST
    run(*adding, "--join-bands", "--replace-records")
    plants = cypher.list_accessions(graph, collection).set_index("accession")
    assert len(plants) == 85 and OLD_NUMBER not in plants.index and plants.status[NEW_NUMBER] == "dead"
    assert cypher.describe_run(graph, 2025, collection=collection)["bands"] == 424
    assert NEW_NUMBER in {row["accession"] for row in run("ancestors", "Paprika", "--format", "json").json()}
    rows = pd.DataFrame(run("conflicts", "--format", "json").json())
    assert [list(rows.verdict[rows.name == name]) for name in ("Marmalade", NEW_NAME)] == [["agrees"]] * 2
    assert run("diff", "2024", "2025").out.splitlines()[2].startswith("New plants: 20.")
    assert run("diff", "2024", "2025", "--format", "csv").out.startswith("change,child,")

    old_list = run("ingest", *files("2024")[:-1], "from the old files", "--no-support").err
    assert "older than the catalogue" in old_list and "--add-to" not in old_list
    assert cypher.describe_accession(graph, OLD_NAME, collection=collection)["name"] == NEW_NAME
    run("decide", "Lemon Frost", "--parents", "Ridge 3", OLD_NUMBER, "--run", "2025")
    sent = run("export", "csv", "--accepted", "--run", "2025", "-o", "-").csv().set_index("child")
    assert set(sent.loc["G056", ["parent1", "parent2"]]) == {"G003", NEW_NUMBER}
    found = run("identify", "2026/lost.csv", "--run", "2025", "--format", "json").json()
    assert [(row["answer"], row["name"]) for row in found] == [("same_clone", "Paprika"), ("no_match", "")]

    links_now, verdicts_now = first_year()
    assert links_now == links and len(cypher.list_accessions(graph, collection)) == 85
    assert len(verdicts.keys() - verdicts_now.keys()) == 1, "the corrected record"
    assert all(verdicts_now[key] == verdicts[key] for key in verdicts.keys() & verdicts_now.keys())
    assert cypher.verify_run(graph, 2024, collection=collection).empty


@pytest.mark.parametrize("model", ["paper", "mendel"])
def test_two_batches_equal_one_table(run, graph, collection, model):
    bands, listed = read("whole/bands.csv").iloc[:40, :120], ("--accessions", "whole/accessions.csv")
    parts = {
        "all": bands,
        "old": bands.iloc[:30, :90],
        "plants": bands.iloc[30:, 89::-1],
        "primers": bands.iloc[:, 90:],
    }
    for name, part in parts.items():
        part.to_csv(f"{name}.csv")
    for name in ("all", "old"):
        run("ingest", f"{name}.csv", *listed, "--run", name, "--model", model, "--threshold", "0.15")
    Path("old.csv").unlink()
    run("ingest", "plants.csv", *listed, "--run", "plants", "--add-to", "old")
    run("ingest", "primers.csv", "--run", "primers", "--add-to", "plants")

    assert edges(graph, collection, "primers", 0.15) == edges(graph, collection, "all", 0.15) != set()
    whole, added = (cypher.load_scores(graph, name, collection=collection) for name in ("all", "primers"))
    assert added.evidence == whole.evidence
    assert [plant.batch for plant in added.collection.accessions].count("plants") == 10


def test_plants_on_both_gels_and_a_lab_that_numbers_from_one(run, graph, collection):
    run("ingest", *files("2024"), "--no-support")
    adding = ("--add-to", "2024", "--no-support")
    assert f"{len(CONTROLS)} plants on both gels" in run("ingest", "2026/again.csv", "--run", "again", *adding).err

    numbers = ["G001", "G002", "G003"]
    read("whole/bands.csv")[-3:].set_axis(numbers).rename_axis("accession").to_csv("2026/bands.csv")
    read("whole/accessions.csv")[-3:].set_axis(numbers).rename_axis("accession").to_csv("2026/plants.csv")
    for more in (adding, ()):
        assert "--id-prefix" in run("ingest", *files("2026"), *more, code=2).err
    run("ingest", *files("2026"), *adding, "--id-prefix", "26-")
    names = cypher.list_accessions(graph, collection).set_index("accession").name
    assert (names["G003"], names["26-G003"]) == ("Ridge 3", "Last Light")


@pytest.mark.parametrize(
    "line",
    [
        ("check", "a.csv", "--accessions", "b.csv", "--accessions=c.csv"),
        ("runs", "show", "--collection", "a", "--collection", "b"),
        ("decide", "A", "--parents", "B", "C", "--parents", "B", "D"),
        ("export", "csv", "-o", "a.csv", "--output", "b.csv"),
    ],
)
def test_an_option_given_twice_is_refused(kinband, line):
    done = kinband(*line)
    assert done.code == 2 and "can be given only once" in done.err
