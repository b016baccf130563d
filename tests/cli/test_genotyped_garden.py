"""A garden with SSR profiles, from the lab's files to the report."""

import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from kinband import cypher
from kinband.engine import Scenario, Settings, simulate
from kinband.engine.settings import MENDEL_THRESHOLDS
from support.genotyped import as_table

LIST = ("--accessions", "lab/accessions.csv")


@pytest.fixture
def lab(kinband, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = "--markers ssr --loci 14 --alleles 10 --null-alleles 0.01 --size 24 --founders 8 --selfing 0"
    assert kinband("simulate", "lab", *options.split()).code == 0
    return pd.read_csv("lab/genotypes.csv", dtype=str, index_col=0)


def test_from_the_labs_files_to_the_report(lab, kinband, graph, collection):
    def run(*line, code=0):
        done = kinband(*line, "--collection", collection)
        assert done.code == code, done.err
        return done

    lab[:20].to_csv("first.csv")
    lab[18:].to_csv("second.csv")
    Path("records.csv").write_text("child,parent1,parent2\nG009,G001,G002\nG009,G003,G004\n")
    assert kinband("check", "lab/genotypes.csv", *LIST, "--format", "json").json()["accessions"] == 24
    assert "14 SSR loci)" in run("ingest", "first.csv", *LIST, "--records", "records.csv", "--run", 1, "--seed", 2).out
    assert "the genotypes rule out" in run("conflicts").out

    *_, asked = run("explain", "G001", "G002", "--format", "json").json()
    alleles = lab.loc[["G001", "G002"]].dropna(axis="columns").map(lambda cell: set(cell.split("/")))
    apart = [locus for locus, (one, other) in alleles.items() if not one & other]
    assert asked["excluding_loci"] == apart != [] and asked["gained_bands"] is None
    shown = [line.split()[:3] for line in run("explain", "G001", "G002").out.splitlines()]
    assert [apart[0], *lab[apart[0]][:2]] in shown

    shifted = lab[18:].assign(SSR01=lab.SSR01.str.replace(r"\d+", lambda size: str(int(size[0]) + 1), regex=True))
    shifted.to_csv("shifted.csv")
    assert "SSR01 +1 bp" in run("ingest", "shifted.csv", *LIST, "--run", 2, "--add-to", 1, code=2).err
    run("ingest", "second.csv", *LIST, "--run", 2, "--add-to", 1)
    run("accessions", "renumber", "G024", "2020-1")
    run("db", "backup", "garden.kinband")
    run("runs", "delete", 2, "--yes")
    assert kinband("db", "restore", "garden.kinband", "--overwrite").code == 0

    stored = run("runs", "show", "--format", "json").json()[0]
    assert (stored["name"], stored["model"], stored["loci"], stored["parameters"]["seed"]) == ("2", "mendel", 14, 2)
    assert tuple(stored["thresholds"]) == MENDEL_THRESHOLDS and "14 SSR loci" in run("runs", "list").out
    assert "is intact" in run("runs", "verify").out
    lab[-1:].set_axis(["pot"]).rename_axis("accession").to_csv("pot.csv")
    assert run("identify", "pot.csv", "--format", "json").json()[0]["accession"] == "2020-1"

    assert run("export", "csv", "-o", "-").csv().basis.str.startswith("Inferred by kinband from genotypes").all()
    for kind in ("xlsx", "dwca"):
        run("export", kind, "-o", f"sent.{kind}")
        with zipfile.ZipFile(io.BytesIO(Path(f"sent.{kind}").read_bytes())) as packed:
            text = b"".join(map(packed.read, packed.namelist()))
        assert b"from genotypes" in text and b"dominant" not in text
    run("report", "-o", "report.html")
    assert "14 SSR loci" in Path("report.html").read_text("utf-8")


def test_first_genotypes_bring_the_mendel_model_to_a_run_of_bands(graph, collection):
    bands, typed = (
        simulate(Scenario(markers=kind, size=10, founders=5, bands=30)).collection for kind in ("bands", "snp")
    )
    cypher.ingest(graph, bands, "bands", collection=collection, settings=Settings(keep=3, delta=0.1), support=False)
    cypher.ingest(graph, as_table(typed, range(7)), "both", collection=collection, add_to="bands")
    both = cypher.describe_run(graph, "both", collection=collection)
    assert (both["model"], both["parameters"]["keep"], both["markers"]) == ("mendel", 3, "12 SNP loci and 30 bands")
    assert tuple(both["thresholds"]) == MENDEL_THRESHOLDS
    row = cypher.explain(graph, cypher.find_version(graph, collection), "G001", ["G002", "G003"]).iloc[-1]
    assert row.loci == 12 and row.gained_bands and set(row.gained_bands) <= set(bands.bands)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (("power", "lab/genotypes.csv", *LIST), "these files have 14 SSR loci"),
        (("calibrate", "lab/genotypes.csv", "--cross", "lab/genotypes.csv"), "Genotypes need no calibration"),
        (("score", "lab/genotypes.csv", *LIST, "--select-bands", "independent"), "would drop single alleles"),
        (("score", "lab/genotypes.csv", *LIST, "--model", "paper", "--seed", 1), "not an option of --model paper"),
        (("simulate", "other", "--loci", 9), "--loci needs --markers ssr or snp"),
    ],
)
def test_what_is_only_for_the_other_kind_is_refused(lab, kinband, line, said):
    done = kinband(*line)
    assert done.code == 2 and said in " ".join(done.err.split())
