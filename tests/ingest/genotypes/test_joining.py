import pandas as pd
import pytest

from kinband.engine import MISSING, InputError
from kinband.ingest import check_files, read_collection
from kinband.ingest.reading import survey
from support.genotype_layouts import genotypes_of

EAST = "id,VVS2,ZAG62 / P,151/155,200/204 / Q,153/153,200/202 / R,151/157,204/204"
WEST = "id,vvs 2,ZAG62 / P,153/157,200/204 / Q,155/155,200/202 / S,161/163,206/208"


def test_an_allele_that_one_file_lacks_is_absent_in_its_typed_plants(saved):
    files = saved(EAST, "a.csv"), saved("id,ZAG62,VVS2,MD5 / S,206/208,,90/92 / T,200/200,161/?,90/90", "b.csv")
    found = survey(files)
    calls = found.reading.collection.bands_frame().set_index("accession").fillna(MISSING)
    assert calls["ZAG62:206"].tolist() == [0, 0, 0, 1, 0] and calls["VVS2:151"].tolist() == [1, 0, 1, -1, -1]
    assert calls["VVS2:161"].tolist() == [0, 0, 0, -1, 1] and "(MD5) for 3 accessions" in found.notes.warnings[0]


def test_bands_ssrs_and_dosages_together_when_plants_have_only_some(saved):
    files = [
        saved("id,b1,b2 / P,1,0 / Z,0,1", "bands.csv"),
        saved(EAST, "ssr.csv"),
        saved("id,n1,n2 / P,0,2 / Q,1,1", "snp.csv"),
    ]
    for markers in ("snp", ["bands", "ssr", "snp"]):
        found = check_files(files, markers=markers)
        assert found.quality.summary().startswith("Accessions: 4. Bands: 2. SSR loci: 2. SNP loci: 2.")
        assert not found.quality.poorly_scored_accessions and "with bands but no genotypes: Z" in found.warnings[-1]
    read = read_collection(files, markers="snp").collection
    assert read.calls[read.row_of["Z"]].tolist() == [0, 1] + [MISSING] * (len(read.bands) - 2)
    assert read.calls[read.row_of["R"], :2].tolist() == [MISSING] * 2


def test_replicates_keep_the_alleles_of_every_reading(saved):
    path = saved("id,s1,s2,s3,s4 / P,151/155,200/204,90/92,70/? / P,151/151,206/208,,70/72 / Q,155,200,90,70")
    assert "--repeated" in survey(path).unsettled[0]
    found = survey(path, repeated="replicates")
    assert list(genotypes_of(found.reading.collection)["P"].values()) == ["151/?", "", "90/92", "70/72"]
    assert "2 of 3 genotypes" in found.notes.said[-1]
    assert survey(path, repeated="different").reading.collection.ids == ("P", "P (2)", "Q")


@pytest.mark.parametrize(
    ("other", "told"),
    [
        ("id,n1,n2 / P,0,2 / R,1,1", "n1 as SNP letters"),
        ("id,m1,m2 / X,A/G,C/C / Y,G/G,C/T", "no accession in common"),
        ("id,n1,n2 / P,A/A,C/C / R,G/G,C/T", "P at n1 is A/G in"),
    ],
)
def test_files_that_do_not_fit_together_are_refused(saved, other, told):
    with pytest.raises(InputError, match=told):
        read_collection([saved("id,n1,n2 / P,A/G,C/C / Q,G/G,C/T", "a.csv"), saved(other, "b.csv")], markers="snp")


def test_the_other_strand_is_warned_of(saved):
    files = saved("id,n1,n2 / P,A/G,C/C / Q,G/G,C/T", "a.csv"), saved("id,n1,n2 / R,C/T,C/C / S,C/C,C/T", "b.csv")
    assert "n1 (A/G and C/T)" in survey(files).notes.warnings[0]


def test_a_workbooks_bands_are_read_as_before_and_its_genotypes_when_asked(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "w.xlsx") as book:
        pd.DataFrame({"id": ["P", "Q"], "b1": [1, 0], "b2": [0, 1]}).to_excel(book, sheet_name="ISSR", index=False)
        cells = {"id": ["P", "Q"], "s1": ["151/155", "151/151"], "s2": ["90/92", "92/92"]}
        pd.DataFrame(cells).to_excel(book, sheet_name="SSR", index=False)
    found = survey(path)
    assert found.reading.collection.bands == ("b1", "b2") and "--sheet all" in found.notes.warnings[0]
    assert read_collection(path, sheet="all").collection.markers == ("bands",) * 2 + ("ssr",) * 4
    assert read_collection(path, markers="ssr").collection.markers == ("ssr",) * 4


@pytest.mark.parametrize(("bands", "told"), [(6, "only the bands were read"), (1, "'b0') may be markers")])
def test_the_kind_that_is_passed_over_in_a_mixed_table_is_warned_of(saved, bands, told):
    names = ",".join(f"b{n}" for n in range(bands))
    path = saved(f"id,{names},s1,s2 / P{',1' * bands},151/155,90/92 / Q{',0' * bands},151/151,90/90")
    assert told in " ".join(survey(path).notes.warnings)


def test_a_shift_between_two_files_is_named_before_the_disagreement_stops_a_run(kinband, saved):
    files = saved(EAST, "east.csv"), saved(WEST, "west.csv")
    listing = saved("accession,date / P,1900 / Q,1910 / R,1920 / S,1930", "list.csv")
    checked = kinband("check", *files, "--accessions", listing)
    assert checked.code == 0 and "west.csv reads VVS2 +2 bp (2 of 2 plants" in checked.err
    assert "Ready to score" not in checked.out and "correct the shift" in checked.out
    scored = kinband("score", *files, "--accessions", listing)
    assert scored.code == 2 and "VVS2 +2 bp" in scored.err and "--repeated replicates" in scored.err


@pytest.mark.parametrize("where", ["table", "list", "names"])
def test_a_shift_between_batches_of_one_file_is_named(saved, where):
    rows = [
        (*line.split(",", 1), lab) for lab, text in (("Kew", EAST), ("Wisley", WEST)) for line in text.split(" / ")[1:]
    ]
    ids = [f"{name}{n}" if where == "names" else name for n, (name, _, _) in enumerate(rows)]
    frame = pd.DataFrame([cells.split(",") for _, cells, _ in rows], columns=["VVS2", "ZAG62"], index=ids)
    listing = pd.DataFrame({"accession": ids, "name": [f"Rosa {row[0]}" for row in rows], "date": "1900"})
    (frame if where == "table" else listing).insert(0, "batch", [lab for _, _, lab in rows])
    found = check_files(frame.rename_axis("accession"), listing).as_dict()
    expected = {"locus": "VVS2", "size": 2, "agreeing": 2, "compared": 2, "first": "Kew", "second": "Wisley"}
    assert found["shifts"] == [expected]


def test_a_tables_own_column_of_batches_can_be_named_beside_a_list(saved):
    table = saved("id,Source,s1,s2 / P,Kew,151/155,90/92 / P,Wisley,151/155,93/95 / Q,Kew,151/151,90/90")
    listing = saved("accession,date / P,1900 / Q,1910", "list.csv")
    assert [shift[:2] for shift in survey(table, listing, column={"batch": "Source"}).shifts] == [("s2", 3)]
    with pytest.raises(InputError, match="--column batch=Sauce"):
        survey(table, listing, column={"batch": "Sauce"})
