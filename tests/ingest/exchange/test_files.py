import gzip
import json

import pandas as pd
import pytest

from kinband.engine import InputError
from kinband.ingest import read_records
from kinband.ingest.exchange.hooks import accessions_of, records_of
from kinband.ingest.exchange.options import SourceOptions
from kinband.ingest.exchange.source import read_source
from kinband.ingest.exchange.values import standard_date
from support.reporting import Warnings

MCPD = """INSTCODE,ACCENUMB,GENUS,SPECIES,ACCENAME,ACQDATE,SAMPSTAT,ANCEST,OTHERNUMB
FRA1,G1,Hordeum,vulgare,Hanna;Hana,1950----,300,,NLD037:CGN1;:X2
FRA1,G2,Hordeum,spontaneum,,19710600,110,,
FRA1,G3,Hordeum,vulgare,Golden,19800229,4121,mutation found in Hanna,
FRA1,G4,Hordeum,vulgare,Midas,19811301,500,said to come from a farm near Tabor,
"""
GARDEN = """Living collection
Acc. no.;Plant;Raised;Prov.;Parentage;Sheet
1984-12;Cytisus ×praecox 'Allgold';c. 1960;G;Lena x Zeelandia;ANG0007
1990-03;Cytisus scoparius;;W;;
"""


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return written


def claims(records):
    return [(r.child, r.parent1, r.parent2, r.kind) for r in records]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("dwca/gbif_download_2013_noheader.zip", 158),
        ("dwca/gbif_download_plants.zip", 1534),
        ("dwca/inaturalist_relationships.zip", 1),
        ("dwca/ipt_occurrence.zip", 19),
        ("dwca/latin1_aec.zip", 1),
        ("dwca/symbiota_seinet_2025.zip", 131),
        ("dwca/utf16_event_core_relationships.zip", 4406),
        ("mcpd/faidare_inrae_mcpd.json.gz", 2025),
        ("mcpd/germinate_example_mcpd.xlsx", 2010),
        ("pedigree/RL_2016_Pedigrees.helium", 40),
        ("pedigree/gp_pedigree.helium", 23),
        ("pedigree/maris_otter_pedigree.helium", 50),
        ("pedigree/pedimap_Example.dat", 8),
        ("pedigree/soybase_parentage-synonyms.tsv", 2704),
        ("pedigree/soybase_parentage.tsv", 18267),
        ("pedigree/t3_barley_purdy.txt", 96),
        ("brapi/breedbase_germplasm_list.json", 3),
        ("brapi/breedbase_mcpd.json", 1),
        ("brapi/faidare_urgi_pedigree.json.gz", 5),
        ("gbif/occurrence_verbatim.json", 1),
    ],
)
@pytest.mark.long
def test_other_peoples_files(kinband, outside_data, name, rows):
    path = outside_data / "collections" / name
    assert kinband("import", path, "--dry-run", "--format", "json").json()["rows"] == rows


def test_a_checklist_is_refused_for_holding_no_occurrences(kinband, outside_data):
    outcome = kinband("import", outside_data / "collections/dwca/ipt_taxon_core_relationships.zip", "--dry-run")
    assert outcome.code == 2
    assert "no occurrences, only 755 Taxon rows" in outcome.err


def test_a_dry_run_starts_no_database(kinband, write, tmp_path, monkeypatch):
    monkeypatch.setenv("KINBAND_HOME", str(tmp_path / "home"))
    report = kinband("import", write("a.csv", MCPD), "--dry-run", "--format", "json").json()
    assert (report["rows"], report["compared"], report["accessions"]["added"]) == (4, False, 4)
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1906-06", "1906-06"),
        ("1900/1909", "1900/1909"),
        ("2007-11-13/15", "2007-11-13/2007-11-15"),
        ("2007-11-13/12-02", "2007-11-13/2007-12-02"),
        ("1983-00-00", "1983"),
        ("1999-07-15T00:00Z", "1999-07-15"),
        ("Tue Apr 01 00:00:00 CET 1930", "1930-04-01"),
        ("1971----", "1971"),
        ("19710600", "1971-06"),
        ("19710612.0", "1971-06-12"),
        ("19,710,612", "1971-06-12"),
        ("00000000", ""),
        ("0", ""),
    ],
)
def test_dates_of_the_standards(text, expected):
    assert standard_date(text).text == expected


def test_mcpd(write):
    catalogue = read_source(write("a.csv", MCPD))
    first, wild, *_ = catalogue.passports
    assert (first.plant.name, first.plant.synonyms, first.plant.taxon) == ("Hanna", ("Hana",), "Hordeum vulgare")
    assert {"CGN1", "X2"} <= set(first.other_ids)
    assert [p.plant.date.text for p in catalogue.passports] == ["", "wild", "", ""]
    assert wild.seen.text == "1971-06"
    assert claims(catalogue.parentage()) == [("G3", "Hanna", "", "sport"), ("G4", "", "", "note")]
    assert [(entry.place, "19811301" in entry.detail) for entry in catalogue.entries] == [("row 5", True)]


def test_a_table_that_a_spreadsheet_has_saved_again(write):
    text = (
        "Herbarium;;\ncatalogNumber;scientificName;eventDate\nP1;Ulex;02/06/1971\nP2;Ulex;25/11/1975\n---;;\nTotal;2;\n"
    )
    passports = read_source(write("a.csv", text)).passports
    assert [(p.plant.id, p.seen.text) for p in passports] == [("P1", "1971-06-02"), ("P2", "1975-11-25")]


def test_a_frame_reads_like_its_file(write):
    path = write("a.csv", MCPD)
    assert read_source(pd.read_csv(path, dtype=str)).passports == read_source(path).passports


@pytest.mark.parametrize(
    ("row", "wild"),
    [
        ("PreservedSpecimen,Cytisus scoparius,native,", True),
        ("PreservedSpecimen,Cytisus scoparius,native,cultivated", False),
        ("PreservedSpecimen,Cytisus scoparius 'Lena',native,", False),
        ("PreservedSpecimen,Cytisus scoparius,non-native,", False),
        ("LivingSpecimen,Cytisus scoparius,native,", False),
        ("LivingSpecimen,Cytisus scoparius,wild,", True),
    ],
)
def test_wild_provenance(write, row, wild):
    text = f"catalogNumber,basisOfRecord,scientificName,establishmentMeans,degreeOfEstablishment\nP1,{row}\n"
    assert read_source(write("a.csv", text)).passports[0].plant.date.wild == wild


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text",
    [
        "# heliumInput = PEDIGREE|LineName\tFemaleParent\tMaleParent|C\tA\t759/4|D\tC\tC|E\tC\t|A\t\t",
        "# a title\t\t|C\tA\t759/4|D\tC\tC|E\tunknown\tC",
        "Line\tParent|C\tA|D\tC|E\tC|C\t759/4|D\tC",
        "LineName\tParent\tParentType|C\t759/4\tM|C\tA\tF|D\tC\tF|D\tC\tM|E\tC\tF",
        "C\t759/4\tM|C\tA\tF|D\tC\tF|D\tC\tM|E\tC\tF",
        "Line\tParent 1\tParent 2|C\tA\t759/4|D\tC\tc|E\tC\tNA",
        "Sorte\tMutter\tVater|C\tA\t759/4|D\tC\tC|E\tC\t",
    ],
)
def test_helium(write, text, ending):
    assert claims(read_source(write("a.helium", text.replace("|", ending))).records) == [
        ("C", "A", "759/4", "cross"),
        ("D", "C", "C", "selfing"),
        ("E", "C", "", "seedling"),
    ]


def test_pedimap(write):
    text = """UNKNOWN = ? * ; two marks
        pedigree
        NAME MALE FEMALE Colour
        "Red Wings" B A red ; a comment
        ; Gone A B red
        A ? * ?
        S A *SELF red
        H A *DH red
        M "Red Wings" *MUT red
        V A *VP red

        LINKAGEGROUP 1
        MAP"""
    catalogue = read_source(write("a.dat", text))
    assert catalogue.rows == 6
    assert claims(catalogue.records) == [
        ("Red Wings", "A", "B", "cross"),
        ("S", "A", "A", "selfing"),
        ("H", "A", "A", "selfing"),
        ("M", "Red Wings", "", "sport"),
        ("V", "", "", "note"),
    ]


@pytest.mark.parametrize("line", ["Red Wings A B", "Red Wings A B red", '"Red Wings A B', "A B"])
def test_a_pedimap_name_with_unquoted_spaces_is_refused(write, line):
    with pytest.raises(InputError, match="line 3"):
        read_source(write("a.dat", f"PEDIGREE\nNAME FEMALE MALE{' Colour' * line.endswith('red')}\n{line}\n"))


def test_a_table_of_purdy_strings_and_one_of_synonyms(write):
    strings = read_source(write("a.txt", "Line\tPedigree\n759/4\tA/B\nMidas\tC/759/4\n"))
    assert claims(strings.parentage()) == [("759/4", "A", "B", "cross"), ("Midas", "C", "759/4", "cross")]
    synonyms = read_source(write("b.txt", "#Strain\taltName\nA\tPI 1\nA\tPI 2"))
    assert (synonyms.rows, [p.plant.synonyms for p in synonyms.passports]) == (2, [("PI 1", "PI 2")])


def test_a_saved_brapi_reply(tmp_path):
    item = {"germplasmDbId": 4, "germplasmName": "Midas", "genus": "Hordeum", "species": "Hordeum vulgare"}
    data = [item | {"pedigree": "A/NA", "synonyms": [{"synonym": "Mid"}]}, {"germplasmName": "A", "pedigree": "NA/NA"}]
    (tmp_path / "a.json.gz").write_bytes(gzip.compress(json.dumps({"result": {"data": data}}).encode()))
    catalogue = read_source(tmp_path / "a.json.gz")
    assert (catalogue.passports[0].plant.taxon, catalogue.passports[0].plant.synonyms) == ("Hordeum vulgare", ("Mid",))
    assert claims(catalogue.parentage()) == [("Midas", "A", "", "seedling")]
    with pytest.raises(InputError, match="--max-size"):
        read_source(tmp_path / "a.json.gz", SourceOptions(max_megabytes=0.0001))


def test_a_mapping_is_saved_and_then_found_beside_the_spreadsheet(kinband, write, tmp_path):
    path = write("garden.csv", GARDEN)
    assert "--map" in kinband("import", path, "--dry-run").err
    pairs = ["accession=Acc. no.", "taxon=Plant", "date=Raised", "provenance=Prov.", "pedigree=Parentage"]
    options = [f"--map={pair}" for pair in (*pairs, "catalogue_number=Sheet")]
    saved = tmp_path / "garden.mapping.toml"
    assert kinband("import", path, *options, "--save-mapping", saved, "--dry-run").code == 0
    assert [(a.id, a.name, a.taxon, a.date.text) for a in accessions_of(path)] == [
        ("1984-12", "Allgold", "Cytisus ×praecox", "c. 1960"),
        ("1990-03", "", "Cytisus scoparius", "wild"),
    ]
    assert claims(records_of(path)) == [("1984-12", "Lena", "Zeelandia", "cross")]
    other = read_source(write("next-year.csv", GARDEN), SourceOptions(mapping=saved))
    assert other.passports[0].specimen.catalogue_number == "ANG0007"


@pytest.mark.parametrize(
    ("mapping", "reason"),
    [
        ({"accession": "Acc. no.", "date": "Year"}, "has no column 'Year'.* Its columns are Acc. no., Plant"),
        ({"accession": "Acc. no.", "colour": "Plant"}, "names colour, but the fields are"),
        ({"date": "Raised"}, "needs a column for accession or for name"),
    ],
)
def test_a_wrong_mapping(write, mapping, reason):
    with pytest.raises(InputError, match=reason):
        read_source(write("garden.csv", GARDEN), SourceOptions(mapping=mapping))


def test_a_mapped_column_shows_whether_days_come_first(write):
    def dates(*cells):
        path = write("a.csv", "\n".join(["No,Raised", *(f"G{n},{cell}" for n, cell in enumerate(cells))]))
        catalogue = read_source(path, SourceOptions(mapping={"accession": "No", "date": "Raised"}))
        return [passport.plant.date.text for passport in catalogue.passports], len(catalogue.entries)

    assert dates("03/05/1960", "25/12/1970") == (["1960-05-03", "1970-12-25"], 0)
    assert dates("03/05/1960", "1950s") == (["", "1950s"], 1)


def test_plain_tables_are_imported_too(write):
    (passport,) = read_source(write("a.csv", "Accession no;Cultivar;Year\nG1;Lena;1960\n")).passports
    assert (passport.plant.id, passport.plant.name, passport.plant.date.text) == ("G1", "Lena", "1960")
    assert claims(read_source(write("b.csv", "Cultivar,Mother,Father\nC,A,self\n")).records) == [
        ("C", "A", "A", "selfing")
    ]
    both = read_source(write("c.csv", "accession,date,parent1,parent2\nC,1960,A,B\n"))
    assert (both.passports[0].plant.date.text, claims(both.records)) == ("1960", [("C", "A", "B", "cross")])


def test_as_accessions_an_acquisition_is_only_a_bound_and_is_announced(write):
    warnings = Warnings()
    accessions = accessions_of(write("a.csv", MCPD), warnings)
    assert [a.date.text for a in accessions] == ["by 1950", "wild", "by 1980-02-29", ""]
    assert "no date of origin for G1, G3" in warnings.text
    assert "19811301" in warnings.text


def test_as_records_prose_is_kept_and_reported(write):
    warnings = Warnings()
    assert read_records(write("a.csv", MCPD), reporter=warnings)[1].wording == "said to come from a farm near Tabor"
    assert "G4" in warnings.text


@pytest.mark.parametrize(
    "text",
    [
        "accession,date\nG1,1950\n",
        "accession,date,catalogNumber,scientificName,pedigree\nG1,1950,P1,Cytisus,A/B\n",
        "child,parent1,parent2,source\nC,A,B,Pedigree book\n",
        "name,mother,father,kind\nC,A,,pedigree unknown\n",
    ],
)
def test_plain_tables_are_left_to_the_spreadsheet_readers(write, text):
    path = write("a.csv", text)
    assert accessions_of(path) is records_of(path) is None


@pytest.mark.parametrize(
    "text", ["unknown", "Unknown.", "not known", "NA", "#N/A", "null", "None", "nan", "n.d.", "n. k.", "?", "-", "0"]
)
def test_a_word_for_unknown_is_no_date(text):
    assert standard_date(text).undated
