import pandas as pd
import pytest

from kinband.engine import InputError
from kinband.ingest import read_collection
from kinband.ingest.reading import survey
from support.profiles import profiles

CLEAN = {"A1": "1010", "A2": "01?1", "A3": "1100"}


@pytest.mark.parametrize(
    "text",
    [
        "Survey / Version,1 / Date,2024 /  / id,b1,b2,b3,b4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0",
        "id,b1,b2,b3,b4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0 /  / Present,1 / Absent,0 / Scored by eye, twice",
        "id,b1,b2,b3,b4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0 / 1 = present; 0 = absent",
        "id,b1,b2,b3,b4,, / A1,1,0,1,0,,2 / A2,0,1,,1,,2 / A3,1,1,0,0,,2 / ,2,2,1,1,,6",
        "id,b1,b2,b3,b4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0 / Total,2,2,1,1 / Polymorphic,1,1,1,1",
        "id,b1,b2,b3,b4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0 / Frequency,0.67,0.67,0.5,0.33",
        "id,b1,b2,Total,b3,b4,Total / A1,1,0,1,1,0,1 / A2,0,1,1,,1,1 / A3,1,1,2,0,0,0",
        "id,b1,b2,b3,b4 / Population North / A1,1,0,1,0 / A2,0,1,,1 / Population South / A3,1,1,0,0",
        "id,b1,b2,b3,b4 / A1,1,0,1,0 / id,b1,b2,b3,b4 / A2,0,1,,1 / A3,1,1,0,0",
        "id,b1,b2,,id,b3,b4 / A1,1,0,,A1,1,0 / A2,0,1,,A2,,1 / A3,1,1,,A3,0,0",
        "id,b1,b2,b3,b4 / ,-,-,-,- / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0",
        "No.,Sample,Pop,Sex,b1,b2,b3,b4 / 1,A1,1,0,1,0,1,0 / 2,A2,1,1,0,1,,1 / 3,A3,1,0,1,1,0,0",
        ",id,b1,b2,b3,b4 / 0,A1,1,0,1.0,0 / 1,A2,0,1,,1 / 2,A3,1,1,0.0,0",
        "id,Hardy,b1,b2,b3,b4 / A1,yes,1,0,1,0 / A2,no,0,1,,1 / A3,yes,1,1,0,0",
        "id,Flag,Place,b1,b2,b3,b4 / A1,1,Kew,1,0,1,0 / A2,0,Kew,0,1,,1 / A3,1,Wisley,1,1,0,0",
        "id,Bed,b1,b2,b3,b4 / A1,1,1,0,1,0 / A2,1,0,1,,1 / A3,2,1,1,0,0",
        "b1,b2,b3,b4,accession / 1,0,1,0,A1 / 0,1,,1,A2 / 1,1,0,0,A3",
        "id,,,, / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0",
        "id,1,2,3,4 / A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0",
        "A1,1,0,1,0 / A2,0,1,,1 / A3,1,1,0,0",
        'sep=; / id;b1;b2;b3;b4 / A1;1,0;0,0;1;0 / ="A2";0;1;;1 / A3;1;1;0;0',
        "Broom scores / id  b1 b2 b3 b4 / A1  1  0  1  0 / A2  0  1  .  1 / A3  1  1  0  0",
        "| id | b1 | b2 | b3 | b4 | / | A1 | 1 | 0 | 1 | 0 | / | A2 | 0 | 1 | ? | 1 | / | A3 | 1 | 1 | 0 | 0 |",
        "Primer,Size,A1,A2,A3 / P1,500,1,0,1 / ,400,0,1,1 / P2,500,1,,0 / ,300,0,1,0 / Total,,2,2,2",
        "Locus,A1,A2,A3,Sum / Pop,1,1,1, / x,1,0,1,2 / y,0,1,1,2 / z,1,,0,1 / w,0,1,0,1",
        ",A1,A2,A3 / 500 bp,1,0,1 / 400 bp,0,1,1 / 350 bp,1,,0 / 300 bp,0,1,0",
        "A1\tA2\tA3 / 499.6\t1\t0\t1 / 402.1\t0\t1\t1 / 350\t1\tNA\t0 / 301.5\t0\t1\t0",
        "A1 1 1 0 1 0 / A2 2 0 1 -9 1 / A3 3 1 1 0 0",
        "A1 1 0 1 0 / A1 1 0 1 0 / A2 0 1 -9 1 / A2 0 1 -9 1 / A3 1 1 0 0 / A3 1 1 0 0",
        "0 0 0 0 / A1\t1\t1 0 1 0 / A2\t1\t0 1 -9 1 / A3\t1\t1 1 0 0",
        "4,3,1,3 / , / Sample,Pop,b1,b2,b3,b4,,X,Y / A1,1,1,0,1,0,,0,1 / A2,1,0,1,-1,1,,1,1 / A3,1,1,1,0,0,,1,0",
        "2\t4\tb1\tb2\tb3\tb4 / 1\tA1\t1\t0\t1\t0 / 1\tA2\t0\t1\t9\t1 / 2\tA3\t1\t1\t0\t0",
        "1 4L 3L 1 9 / L1 L2 L3 L4 / A1 A2 A3 / 1 0 1 0 1 1 / 1 9 0 0 1 0",
        "#nexus / begin taxa; taxlabels A1 A2 A3; end; / begin characters; dimensions nchar=4; / "
        "format nolabels gap=- matchchar=.; matrix / 10 / 10 / 01-1 / .10. / ; end;",
        "#NEXUS / begin taxa; dimensions ntax=3; taxlabels A1 A2 A3; end; begin characters; dimensions nchar=4; / "
        "format transpose; matrix / b1 101 / b2 011 / b3 1{01}0 / b4 010; end;",
    ],
)
def test_an_ordinary_table_reads_as_its_clean_twin(saved, text):
    assert profiles(read_collection(saved(text)).collection) == CLEAN


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("id,b1,b2,b3 / A,0,1,2 / B,2,1,0 / C,1,0,0", ["dosages", "--present-code 2"]),
        ("id,b1,b2,b3 / A,2,1,2 / B,2,0,2 / C,2,1,0 / D,0,1,2", ["dosages"]),
        ("id,b1,b2,b3 / A,1,1,0 / B,0,1,0 / C,1,0,2", ["row 4, column D", "dosages"]),
        ("id,s1,s1,s2,s2 / A,120,124,0,0 / B,120,120,201,203 / C,122,124,201,201", ["allele sizes"]),
        ("id,s1,s2 / A,120/124,201/201 / B,120/120,201/203", ["allele sizes"]),
        ("2,2,1,2 / t / id,pop,s1,,s2, / A,p,120,124,1,1 / B,p,0,0,1,3", ["codominant"]),
        ("Sample,Size,Height / A,120.5,1 / A,131.2,0 / B,120.4,1", ["peak list", "binning"]),
        ("*,*,*,1,1 / AlleleID,SNP,CallRate,A,B / 1|F|0,5:A>G,1,0,1", ["SNP", "SilicoDArT"]),
        (",A,B,C / A,0,0.4,0.5 / B,0.4,0,0.2 / C,0.5,0.2,0", ["no matrix of calls"]),
        ("accession,date / A,0 / B,0 / C,1960", ["list of accessions"]),
        ("id,b1,b2,b3 / A,1,,1 / B,,1,1", ["--absent-code=empty"]),
        ("id,b1,b2,b3 / A,1,-1,1 / B,-1,1,1", ["--absent-code=-1"]),
        ("id,b1,b2,b3 / A,+,-,0 / B,-,+,+", ["--absent-code=-"]),
        ("id,b1,b2,b3 / A,1,0,9 / B,9,1,0 / C,1,0,1", ["row 2, column D", "row 3, column B", "--missing-code=9"]),
        ("id,b1,b2 / A,1,0 / B,0,1 / C,l,0", ["row 4, column B", "accession C, band b1", "'l'"]),
        ("id,b1,b2 / A,x,0 / B,0,1 / C,1,0", ["row 2, column B"]),
        ("id,b1,b2,b3 / A1,1,0,1 / A2,0,1,1 / A3,l,O,l", ["row 4, column B"]),
        ("id,b1,b2,b3 / A,1,0,1 / B,0,1 / C,1,0,0", ["row 3 has 3 cells"]),
        ("id,b1,b2,b3 / A,1,0,1 / B,0,1,1,0 / C,1,0,0", ["row 3 runs on"]),
        ("id,b1,b2,b3 / A,1,0,1 / ,0,1,1 / C,1,0,0", ["row 3 has calls but no accession"]),
        ("id,b1,b2,id,b3 / A,1,0,B,1 / B,0,1,C,1 / C,1,0,A,0", ["column D", "second table"]),
        ("id,a,b,c,d / A,1,0,1,0 / B,1,1,0,0 / id,e,f,g,h / X,0,0,1,1 / Y,0,1,1,1", ["row 4", "second table"]),
        ("sample,marker,call / A,b1,1 / A,b1,0", ["two different calls"]),
        ("#NEXUS / begin data; dimensions ntax=2 nchar=3; matrix / Aa 101 / Bb 10 / ; end;", ["Bb has 2"]),
        ("#NEXUS / begin data; dimensions ntax=1 nchar=2; format datatype=dna; matrix / A AC / ; end;", ["DNA"]),
        ("1 2L 2L 0 / A B / b1 b2 / 1 0 1", ["NTSYS", "8 entries"]),
        ("id,b1,b2", ["only one row"]),
        ("", ["is empty"]),
    ],
)
def test_what_is_not_a_sound_band_table_is_named(saved, text, told):
    with pytest.raises(InputError) as error:
        read_collection(saved(text), markers="bands")
    assert all(words in str(error.value) for words in ["bands.csv", *told]), error.value


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("id,b1,b2 / A,1, / B,,1", {"absent_code": "empty"}, {"A": "10", "B": "01"}),
        ("id,b1,b2 / A,1, / B,,1", {"missing_code": "empty"}, {"A": "1?", "B": "?1"}),
        ("id,b1,b2 / A,1,- / B,-,1", {}, {"A": "10", "B": "01"}),
        ("id,b1,b2 / A,1,0 / B,-,1", {"absent_code": "-"}, {"A": "10", "B": "01"}),
        (
            "id,b1,b2 / X,P,A / Y,a,9",
            {"present_code": "P", "absent_code": "A", "missing_code": 9},
            {"X": "10", "Y": "0?"},
        ),
        ("id,b1,b2 / A,2,1 / B,1,2", {"present_code": 2, "absent_code": 1}, {"A": "10", "B": "01"}),
        (",P,Q / X,1,1 / Y,0,1", {"accessions_in": "columns"}, {"P": "10", "Q": "11"}),
        ("id,k,b1,b2 / A,1,1,0 / B,0,0,1", {"calls": "C2"}, {"A": "10", "B": "01"}),
        ("id,sex,b1,b2 / A,1,1,0 / B,0,0,1 / C,1,1,1", {"calls": "B2:C3"}, {"A": "11", "B": "00"}),
        ("id,b1,b2,b3 / A,1,0,x / Ladder,1,1,1 / B,0,1,1", {"ignore": ["ladder", "b3"]}, {"A": "10", "B": "01"}),
        ("id,b1,b2,b3 / A,1,0,1 / L,1,1,1 / B,0,1,1", {"ignore": ["row 3", "column D"]}, {"A": "10", "B": "01"}),
        ("Plot,Tree,b1,b2 / 7,a,1,0 / 7,b,0,1", {"column": {"accession": "Plot+Tree"}}, {"7_a": "10", "7_b": "01"}),
        ("id,Tag,b1,b2 / A,x,1,0 / B,y,0,1", {"column": {"accession": "tag"}}, {"x": "10", "y": "01"}),
        ("A 1 0 0 / A 0 0 1 / B 0 0 1 / B 0 0 1", {"layout": "structure"}, {"A": "101", "B": "001"}),
        ("ID Pop b1 b2 / A 1 1 0 / A 1 0 0 / B 1 0 1 / B 1 0 1", {"layout": "structure"}, {"A": "10", "B": "01"}),
        ("id:b1:b2 / A:1:0 / B:0:1", {"separator": ":"}, {"A": "10", "B": "01"}),
        ("2 14 / Aa 10101010101011 / Bb 0101010101010?", {}, {"Aa": "10101010101011", "Bb": "0101010101010?"}),
        ("id,b1,b2 / A,, / B,0,1 / C,1,0 / D,,", {}, {"A": "??", "B": "01", "C": "10", "D": "??"}),
        ("id,b1,b2,b3,b4 / A,,1,0, / B,,0,1,", {}, {"A": "?10?", "B": "?01?"}),
        (
            "id,b1,b2 / Wild,1,0 / Count Basie,0,1 / Total Eclipse,1,1",
            {},
            {"Wild": "10", "Count Basie": "01", "Total Eclipse": "11"},
        ),
    ],
)
def test_options_and_edges(saved, text, options, expected):
    assert profiles(read_collection(saved(text), **options).collection) == expected


def test_apostrophes_drop_no_row(saved):
    path = saved("accession,b1,b2 / Nan's Gold,1,0 / 'Moonrise',0,1 / \"Duke,1,1 / '=A1,0,0")
    assert read_collection(path).collection.ids == ("Nan's Gold", "'Moonrise'", '"Duke', "=A1")


@pytest.mark.parametrize("heading", ["accession,b1", "accession,1", ",350", "Sample,x"])
def test_a_table_with_one_band(saved, heading):
    assert profiles(read_collection(saved(f"{heading} / A,1 / B,0 / C,?")).collection) == {"A": "1", "B": "0", "C": "?"}


def test_repeated_band_names_stay_apart(saved):
    found = survey(saved("accession,500,500,500 (2), / A,1,0,1,0 / B,0,1,1,1"))
    assert found.reading.collection.bands == ("500", "500 (3)", "500 (2)", "band4")
    assert "more than once: 500" in found.notes.warnings[0]


@pytest.mark.parametrize(
    ("written", "ids"),
    [
        ("0 1 2", "0 1 2"),
        ("007 7 NA", "007 7 NA"),
        ("1.0 12.0 x", "1 12 x"),
        ("1.0 1.1 1.10", "1.0 1.1 1.10"),
        ("1 0", "1 0"),
    ],
)
def test_numeric_sample_names_stay_text(saved, written, ids):
    rows = " / ".join(f"{id_},{n % 2},1,0" for n, id_ in enumerate(written.split()))
    read = read_collection(saved(f"sample,b1,b2,b3 / {rows}")).collection
    assert (read.ids, read.bands) == (tuple(ids.split()), ("b1", "b2", "b3"))


def test_the_accession_list_shows_which_way_round_a_table_is(saved):
    bands = saved("accession,P,Q / X,1,1 / Y,0,1 / Z,0,0")
    assert profiles(read_collection(bands, saved("id,year / P,1950 / Q,1960", "a.csv")).collection) == {
        "P": "100",
        "Q": "110",
    }


def test_a_guess_is_warned_of(saved):
    warnings = " ".join(survey(saved("1,0,1 / 0,1,1")).notes.warnings)
    assert "--accessions-in columns" in warnings and "numbered" in warnings
    assert "--calls" in survey(saved("id,wild,b1,b2 / A,1,1,0 / B,0,0,1")).notes.warnings[0]
    assert "says that it has 3" in survey(saved("2,3,1,3 / t / id,pop,b1,b2 / A,p,1,0 / B,p,0,1")).notes.warnings[0]
    assert "dosages" in survey(saved("id,b1,b2 / A,-1,0 / B,1,-1")).notes.warnings[0]
    assert "population" in survey(saved("S1 1 0 1 / S2 1 1 0")).notes.warnings[0]
    assert "'C'" in survey(saved("id,b1,b2 / A,1,0 / B,0,1"), ignore=["B", "C"]).notes.warnings[0]
    assert survey(saved("accession,b1,b2 / A,1,0 / B,0,1")).notes.warnings == []


@pytest.mark.parametrize(
    ("text", "options", "bands", "primers"),
    [
        ("id,ISSR5_215,ISSR5_300,ISSR7_215", {}, "ISSR5_215 ISSR5_300 ISSR7_215", ("ISSR5", "ISSR5", "ISSR7")),
        ("id,OPA-01_1,OPA-01_2.5,OPA-02_1", {}, "OPA-01_1 OPA-01_2.5 OPA-02_1", ("OPA-01", "OPA-01", "OPA-02")),
        ("id,ISSR5_215,ISSR5_300,ISSR7_215", {"primers_from": "none"}, "ISSR5_215 ISSR5_300 ISSR7_215", ("",) * 3),
        ("id,p_1,q_1,r_1", {"primers_from": "names"}, "p_1 q_1 r_1", ("p", "q", "r")),
        ("id,band_1,band_2,band_3", {}, "band_1 band_2 band_3", ("",) * 3),
        ("id,X499.6,X499.8,X499.9", {}, "X499.6 X499.8 X499.9", ("",) * 3),
        ("id,215,300,400", {"primer": "UBC807"}, "UBC807_215 UBC807_300 UBC807_400", ("UBC807",) * 3),
        ("primer,P,P,Q / id,215,300,215", {}, "P_215 P_300 Q_215", ("P", "P", "Q")),
        (",UBC807,,UBC808 / id,1,2,1", {}, "UBC807_1 UBC807_2 UBC808_1", ("UBC807", "UBC807", "UBC808")),
    ],
)
def test_primers(saved, text, options, bands, primers):
    read = read_collection(saved(f"{text} / A,1,0,1 / B,0,1,1"), **options).collection
    assert (read.bands, read.primers) == (tuple(bands.split()), primers)


def test_primers_as_headings_over_runs_of_bands(saved):
    read = read_collection(saved("Size,A,B / UBC807 / 900,1,0 / 500,0,1 / UBC808 / 900,1,1")).collection
    assert (read.ids, read.bands) == (("A", "B"), ("UBC807_900", "UBC807_500", "UBC808_900"))


def test_frames_with_the_identifiers_as_a_column_or_as_the_index():
    frame = pd.DataFrame({"accession": ["007", "NA"], "b1": [1.0, None], "b2": [False, True], "b3": [0, 1]})
    for form in (frame, frame.set_index("accession"), frame.set_index("accession").rename_axis(None)):
        assert profiles(read_collection(form).collection) == {"007": "100", "NA": "?11"}
