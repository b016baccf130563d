import pandas as pd
import pytest

from support.band_layouts import spelt
from support.collections import random_collection

REFUSALS = {
    "Concatenated_both_primers.xlsx": ["'ISSR809'", "'Final'", "--sheet"],
    "AFLP.csv": ["identifies the accessions", "--column", "calculation"],
    "ISSR809_AlleleReport.TXT": ["peak list", "binning"],
    "aflp_data.csv": ["peak list", "binning"],
}


def test_other_labs_files(kinband, outside_data):
    folder = outside_data / "lab-files"
    for row in pd.read_csv(folder / "expected.csv", dtype=str, keep_default_na=False).to_dict("records"):
        outcome = kinband("check", folder / row["file"], "--format", "json")
        if row["accessions"]:
            counts = ("accessions", "bands", "present", "missing")
            assert [outcome.json()[key] for key in counts] == [int(row[key]) for key in counts], row["file"]
        else:
            assert outcome.code == 2 and all(words in outcome.err for words in REFUSALS[row["file"]]), outcome.err


def test_what_deserves_a_look(kinband, saved):
    calls = spelt(random_collection(1, size=8, bands=80, missing=0))
    calls[1], calls[2][:40], calls[3] = calls[0], "?" * 40, ["0"] * 80
    rows = [f"A{n},{','.join(row)},0,{'?' if n > 3 else n % 2}" for n, row in enumerate(calls)]
    bands = saved(" / ".join(["accession," + ",".join(f"b{n}" for n in range(82)), *rows]))
    listing = saved(
        "accession,date / A0,wild / A1, / A2,2960 / A3,1960 / A4,1960 / A5,1960 / A6,1970 / Z,1970", "a.csv"
    )
    found = kinband("check", bands, "--accessions", listing, "--format", "json").json()
    assert (list(found["poorly_scored_accessions"]), found["poorly_scored_bands"]) == (["A2"], {"b81": 0.5})
    assert "b80" in found["monomorphic_bands"] and "b81" not in found["monomorphic_bands"]
    assert [pair[:2] for pair in found["near_identical"]] == [["A0", "A1"]]
    assert (found["undated_accessions"], found["future_accessions"]) == (["A1", "A7"], ["A2"])
    assert (found["only_in_bands"], found["only_in_accessions"]) == (["A7"], ["Z"])
    words = kinband("check", bands, "--accessions", listing).out
    assert all(text in words for text in ("8 accessions in rows 2-9", "A0 and A1", "no row for A7"))


def test_standard_input(kinband):
    table = "id;b1;b2\r\nÉ;1;0\r\nB;?;1\r\n".encode("utf-16")
    assert kinband("check", "-", "--format", "csv", stdin=table).out == "accessions,bands,present,missing\n2,2,2,1\n"


def test_scoring_needs_dates_and_settled_repeats(kinband, saved):
    undated = kinband("score", saved("id,b1,b2 / A,1,0 / B,0,1"))
    assert undated.code == 2 and "--accessions" in undated.err
    path = saved("id,When,b1,b2 / A,1950,1,0 / B,1960,0,1 / B,1960,1,1")
    checked = kinband("check", path, "--format", "json")
    assert checked.json()["accessions"] == 3 and "--repeated" in checked.err
    assert kinband("score", path, "--column", "date=When").code == 2
    scored = kinband("score", path, "--column", "date=When", "--repeated", "replicates", "--format", "csv")
    assert scored.csv().child.tolist() == ["B"] and "50.0%" in scored.err


@pytest.mark.parametrize("options", [[], ["--xlsx"]])
def test_the_template_is_ready_to_score_and_replaces_nothing(kinband, tmp_path, options):
    bands, accessions, records = (kinband("template", tmp_path / "new", *options).out.splitlines() * 3)[:3]
    checked = kinband("check", bands, "--accessions", accessions, "--records", records)
    assert "Ready to score" in checked.out and "3 records" in checked.out and not checked.err
    assert len(kinband("score", bands, "--accessions", accessions, "--format", "csv").csv()) == 3
    assert kinband("template", tmp_path / "new", *options).code == 2


def test_check_ends_with_the_records_that_were_not_understood(kinband, tmp_path):
    bands, accessions, _ = kinband("template", tmp_path / "new").out.splitlines()
    (tmp_path / "r.csv").write_text("child,parentage\nK,A x B\nL,A x B x C\nM,chance seedling\n")
    checked = kinband("check", bands, "--accessions", accessions, "--records", tmp_path / "r.csv")
    assert "Ready to score" not in checked.out and "from 1 of the 3 records" in checked.out.splitlines()[-1]
    assert "3 records (1 cross, 2 notes)" in checked.out and "'A x B x C' (L)" in checked.err


@pytest.mark.parametrize(("markers", "options", "loci"), [("ssr", [], 3), ("snp", ["--xlsx"], 4)])
def test_the_genotype_templates_are_checked_locus_by_locus(kinband, tmp_path, markers, options, loci):
    table, accessions = (kinband("template", tmp_path, "--markers", markers, *options).out.splitlines() * 2)[:2]
    checked = kinband("check", table, "--accessions", accessions)
    assert not checked.err and f"{markers.upper()} loci: {loci}." in checked.out
    assert all(text in checked.out for text in ("Chakraborty", "identity", "Exclusion power", "Ready to score"))
    assert kinband("check", table, "--loci", "--format", "csv").csv().missing.tolist()[:2] == pytest.approx([0, 0.2])
