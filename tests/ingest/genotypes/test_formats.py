import csv
import gzip
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from kinband.engine import InputError, Scenario, simulate
from kinband.engine.genotypes import genotypes_frame
from kinband.ingest import read_collection
from kinband.ingest.reading import survey
from support import genotype_layouts as layouts
from support.genotype_layouts import genotypes_of

VCF = "##fileformat=VCFv4.2 / #CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tP\tQ / "


@pytest.fixture(scope="module")
def data():
    """Twelve plants of each kind, numbered like allele sizes."""
    found = {}
    for kind in ("ssr", "snp"):
        plants = simulate(Scenario(markers=kind, loci=6, missing=0.1, seed=2)).collection.take_accessions(range(12))
        numbered = tuple(replace(plant, id=str(101 + n)) for n, plant in enumerate(plants.accessions))
        found[kind] = replace(plants, accessions=numbered)
    return found


def write(folder, name, rows):
    with (folder / name).open("w", newline="") as file:
        csv.writer(file, delimiter={"csv": ",", "txt": " ", "vcf": "\t"}[name[-3:]]).writerows(
            [part for cell in row for part in str(cell).split()] if name.endswith("txt") else row for row in rows
        )
    return folder / name


@pytest.mark.parametrize("layout", [*layouts.SSR_LAYOUTS, *layouts.SNP_LAYOUTS])
def test_genotypes_read_back_the_same_with_no_option_and_no_warning(layout, data, tmp_path):
    kind = "ssr" if layout in layouts.SSR_LAYOUTS else "snp"
    found = survey(write(tmp_path, *(layouts.SSR_LAYOUTS | layouts.SNP_LAYOUTS)[layout](data[kind])))
    assert genotypes_of(found.reading.collection) == genotypes_of(data[kind])
    assert (set(found.reading.collection.markers), found.notes.warnings, found.unsettled) == ({kind}, [], [])


def test_dosages_need_the_option_and_count_alt(data):
    ids, snps = layouts.by_snp(data["snp"], (0, 1, 2, None))
    frame = pd.DataFrame({"accession": ids, **dict(snps)})
    with pytest.raises(InputError, match="--markers snp"):
        read_collection(frame)
    read = read_collection(frame, markers="snp").collection
    expected = genotypes_frame(data["snp"]).replace({"A/A": "ref/ref", "A/G": "alt/ref", "G/G": "alt/alt"})
    assert genotypes_frame(read).equals(expected)
    assert read_collection(expected).collection.digest() == read.digest()


def test_plink_binary_and_text(data, tmp_path):
    loci, rows = layouts.pairs(data["snp"], "0")
    (tmp_path / "g.ped").write_text("".join(f"f {id_} 0 0 0 -9 {' '.join(layouts.flat(own))}\n" for id_, own in rows))
    (tmp_path / "g.map").write_text("".join(f"1 {locus} 0 9\n" for locus in loci))
    (tmp_path / "g.fam").write_text("".join(f"f {id_} 0 0 0 -9\n" for id_, _ in rows))
    (tmp_path / "g.bim").write_text("".join(f"1 {locus} 0 9 A G\n" for locus in loci))
    # Two bits a plant, the first plant in the lowest, as PLINK's manual lays them out.
    bits = np.array([cells for _, cells in layouts.by_snp(data["snp"], (0b00, 0b10, 0b11, 0b01))[1]])
    packed = (bits.reshape(-1, 4) << [0, 2, 4, 6]).sum(axis=1).astype(np.uint8).tobytes()
    (tmp_path / "g.bed").write_bytes(b"\x6c\x1b\x01" + packed)
    for names in (["g.bed"], ["g"], ["g.bed", "g.bim", "g.fam"], ["g.map", "g.ped"]):
        assert genotypes_of(read_collection([tmp_path / n for n in names]).collection) == genotypes_of(data["snp"])
    (tmp_path / "g.bed").write_bytes(b"\x6c\x1b\x01" + packed[:-1])
    with pytest.raises(InputError, match="does not hold the 12 plants"):
        read_collection(tmp_path / "g.bed")
    (tmp_path / "g.fam").unlink()
    with pytest.raises(InputError, match=r"needs g\.fam"):
        read_collection(tmp_path / "g.bed")


def test_a_vcfs_filters_third_alleles_and_half_calls(saved, tmp_path):
    lines = ["1 5 . A G,T . . . GT 1/2 0/.", "1 6 low C T . q10 . GT 0/1 0/0", "2 7 s C T . PASS . DP:GT 9:0/1/1 9"]
    text = saved(VCF + " / ".join(line.replace(" ", "\t") for line in lines), "g.vcf").read_bytes()
    (path := tmp_path / "g.vcf.gz").write_bytes(gzip.compress(text))
    found = survey(path)
    assert genotypes_of(found.reading.collection) == {"P": {"1_5": "G/T", "s": "C/T"}, "Q": {"1_5": "A/?", "s": ""}}
    assert "1 variant whose FILTER" in found.notes.said[0] and list(found.reading.digests) == ["g.vcf.gz"]
    path.write_bytes(gzip.compress(text)[:-12])
    with pytest.raises(InputError, match="to its end"):
        survey(path)


@pytest.mark.parametrize("form", ["vcf", "table"])
def test_too_many_snps_are_refused_or_thinned_evenly(saved, form):
    names = [f"s{n}" for n in range(5001)]
    text = VCF + " / ".join(f"1\t9\t{name}\tA\tG\t.\t.\t.\tGT\t0/1\t1/1" for name in names)
    path = saved(text if form == "vcf" else f"id,{','.join(names)} / P{',AG' * 5001} / Q{',GG' * 5001}")
    with pytest.raises(InputError, match=r"up to 5,000\. Give --thin"):
        survey(path)
    found = survey(path, thin=3)
    assert list(genotypes_of(found.reading.collection)["P"]) == ["s833", "s2500", "s4167"]
    assert "kept 3 of its 5,001" in found.notes.said[0]


def test_the_real_genotypes_hold_their_bands(outside_data):
    folder = outside_data / "pedigrees"
    shrimp = read_collection(folder / "shrimp/genotypes.csv", folder / "shrimp/accessions.csv").collection
    bands = read_collection(folder / "shrimp/bands.csv").collection
    assert sorted(shrimp.calls.T.tolist()) == sorted(bands.calls.T.tolist())
    barley = read_collection(folder / "barley/genotypes.csv", markers="snp").collection
    dosages = pd.read_csv(folder / "barley/genotypes.csv", index_col=0).to_numpy()
    assert (barley.calls == 1).sum() == (dosages >= 0).sum() + (dosages == 1).sum()
