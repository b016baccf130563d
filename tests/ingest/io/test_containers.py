import pytest

from kinband.engine import InputError
from kinband.ingest import read_collection, read_records
from kinband.ingest.io import grid, workbooks
from kinband.ingest.io.grid import read_grids
from support.band_layouts import save_workbook


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Crème Brûlée ‘Zoë’ × Müller"),
        ("mac_roman", "Crème Brûlée de Noël"),
        ("cp850", "Crème Brûlée de Noël"),
        ("cp1250", "Złota Gwiazda Żółta"),
        ("cp1251", "Золотая осень, Красавица Москвы"),
    ],
)
def test_a_code_page_is_found_and_owned_up_to(saved, encoding, name):
    (table,) = read_grids(saved(f"id;name / A;{name}", encoding=encoding))
    assert table.rows[1] == ["A", name] and encoding in table.doubt and "--encoding" in table.doubt


def test_an_encoding_can_be_named(saved):
    path = saved("id,name / A,Dvořák", encoding="cp1250")
    assert read_grids(path, encoding="cp1250")[0].rows[1][1] == "Dvořák"
    for encoding, told in (("utf-8", "line 2"), ("klingon", "not known")):
        with pytest.raises(InputError, match=told):
            read_grids(path, encoding=encoding)


def test_a_stray_byte_does_not_spoil_a_utf8_file(tmp_path):
    (tmp_path / "a.csv").write_bytes("Émeraude,Crème,".encode() + "Zoë".encode("cp1252"))
    assert read_grids(tmp_path / "a.csv")[0].rows == [["Émeraude", "Crème", "Zoë"]]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (b"%PDF-1.4", "PDF"),
        (b"ABIF\x00e", "trace"),
        (b"PK\x03\x04junk", "workbook"),
        (b"\x7fELF\x00\x01" * 9, "not text"),
    ],
)
def test_other_kinds_of_file_are_named(tmp_path, content, told):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=told):
        read_grids(tmp_path / "a.csv")


@pytest.mark.slow
@pytest.mark.long
def test_too_many_bands_or_accessions(saved):
    for text in ("id" + ",b" * 100_001 + " / A" + ",1" * 100_001, "id,b" + " / A,1 / B,0" * 50_001):
        with pytest.raises(InputError, match="100,000"):
            read_collection(saved(text))


def test_too_many_bytes_packed_or_not(saved, tmp_path, monkeypatch):
    packed = save_workbook(tmp_path / "a.xlsx", {"s": [["1"] * 200] * 100})
    for module in (grid, workbooks):
        monkeypatch.setattr(module, "MOST_BYTES", 2 * packed.stat().st_size)
    for path in (packed, saved("1,0 / " * 100_000)):
        with pytest.raises(InputError, match="too large"):
            read_grids(path)


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_very_long_cell_is_named(saved, quote):
    long = f"{quote}{'x' * 135_000}{quote}"
    bands, listing = (
        saved("id,b1,b2 / A,1,0 / B,0,1"),
        saved(f"accession,date,name / A,1900,a / B,1910,{long}", "a.csv"),
    )
    for read in (
        lambda: read_collection(bands, listing),
        lambda: read_collection(saved(f"id,b1,b2 / A,1,0 / B,0,{long}", "b.csv")),
        lambda: read_records(saved(f"child,parent1,source / A,B,a / B,C,{long}", "r.csv")),
    ):
        with pytest.raises(InputError, match=r"row 3, column C: .* 135,000 characters"):
            read()


def test_a_long_line_of_a_format_that_is_no_table_is_read(saved):
    text = f"#NEXUS / [{'x' * 135_000}] / begin data; dimensions ntax=2 nchar=2; matrix / Aa 10 / Bb 01 / ; end;"
    assert read_collection(saved(text)).collection.ids == ("Aa", "Bb")


def test_calls_that_share_no_plant_and_no_band_are_refused_before_they_are_laid_out(saved):
    rows = " / ".join(f"s{n},m{n},{n % 2}" for n in range(4000))
    with pytest.raises(InputError, match="4,000 accessions and 4,000 bands"):
        read_collection(saved(f"sample,marker,call / {rows}"))


def test_tabs_and_line_breaks_in_names(saved):
    bands = saved('id,"b\n1",b2 / "A\t 1",1,0 / B,0,1')
    listing = saved('accession,date,synonyms / "A\n1",1900,"p, q;r|s\nt" / B,1910,', "a.csv")
    read = read_collection(bands, listing).collection
    assert (read.ids, read.bands) == (("A 1", "B"), ("b 1", "b2"))
    assert read.accessions[0].synonyms == ("p, q", "r", "s", "t")
