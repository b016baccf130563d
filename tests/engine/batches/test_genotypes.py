"""A batch of SSR or SNP genotypes added to a stored collection."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from kinband.engine import InputError, Scenario, simulate
from kinband.engine.batches import add_batch
from kinband.engine.catalogue.identity import likenesses
from kinband.engine.exclusions import excluding_loci
from kinband.engine.genotypes import genotypes_frame
from kinband.engine.simulation import simulate_test_cross
from kinband.ingest import read_collection
from support.collections import collection_of
from support.genotyped import as_table, genotyped
from support.reporting import Warnings


def spelt(data):
    return {row[0]: " ".join(cell or "?" for cell in row[1:]) for row in genotypes_frame(data).to_numpy().tolist()}


@pytest.mark.parametrize("markers", ["ssr", "snp"])
def test_two_batches_equal_one_table(markers):
    whole, warnings = simulate(Scenario(markers=markers, size=30, missing=0.1, false_bands=0.05)).collection, Warnings()
    old, new = as_table(whole, range(27)), as_table(whole, range(27, 30))
    assert set(old.bands) != set(new.bands)
    assert add_batch(old, new, "B", reporter=warnings).digest() == add_batch(new, old, "B").digest() == whole.digest()
    assert not warnings.given


def test_a_simulated_test_cross_has_its_parents_alleles():
    grown = simulate(Scenario(markers="ssr", size=12, dropout=0, false_bands=0))
    family = simulate_test_cross(grown, "G001", "G002", offspring=3)
    assert [excluding_loci(family, child, [0, 1]) for child in (2, 3, 4)] == [[]] * 3 and excluding_loci(family, 0, [1])


def test_near_sizes_stay_apart_and_a_locus_is_known_in_another_spelling():
    old = genotyped(loci=["VVS2", "VVMD5"], A="151/155 200", B="? 200/204")
    both = add_batch(old, genotyped(loci=["vvs 2", "VVMD7"], C="152/156 240"), "B", join_bands=True)
    assert spelt(both) == {"A": "151/155 200/200 ?", "B": "? 200/204 ?", "C": "152/156 ? 240/240"}


def test_a_second_reading_is_merged_as_replicates_in_one_table_are():
    first, second = {"A": "151/155 200/204 300/302", "B": "157 200 300"}, {"A": "151/161 200/204 ?", "B": "157 204 300"}
    both = add_batch(genotyped(**first), genotyped(**second), "B")
    assert spelt(both) == {"A": "151/? 200/204 300/302", "B": "157/157 ? 300/300"} and not any(both.replicates)
    table = pd.concat(genotypes_frame(genotyped(**plants)) for plants in (first, second))
    one = read_collection(table, need_dates=False, markers="ssr", repeated="replicates").collection
    assert both.bands_frame()[list(one.bands)].equals(one.bands_frame()[list(one.bands)])


def test_bands_and_genotypes_are_added_to_one_another():
    bands = collection_of({"A": ("1900", "101"), "B": ("1910", "011")})
    mixed = add_batch(bands, genotyped(A="151/155", C="151"), "second")
    mixed = add_batch(add_batch(mixed, collection_of({"D": ("1920", "110")}), "third"), genotyped(B="157"), "fourth")
    assert spelt(mixed) == {"A": "151/155", "B": "157/157", "C": "151/151", "D": "?"}
    assert mixed.calls[mixed.row_of["D"], :3].tolist() == [1, 1, 0] and mixed.markers[:4] == (*["bands"] * 3, "ssr")


@pytest.mark.parametrize(
    ("new", "said"),
    [
        (genotyped("snp", C="ref/alt"), "L1 is stored as bases and now written as dosages"),
        (genotyped("snp", C="A/B"), "now written as A and B"),
        (genotyped("snp", C="C/T"), "other strand"),
        (genotyped("ssr", C="1/2"), "stored as SNP and now read as SSR"),
        (replace(collection_of({"C": ("", "1")}), bands=("L1",)), "now read as a band"),
        (genotyped("snp", A="G", B="A"), "At L1, plants that were read before now have the opposite homozygote"),
    ],
)
def test_another_coding_of_a_snp_is_refused(new, said):
    with pytest.raises(InputError, match=said):
        add_batch(genotyped("snp", A="A", B="G"), new, "B")


def test_a_lab_shift_is_refused_with_plants_in_common_and_suspected_without():
    whole, warnings = simulate(Scenario(markers="ssr", size=30)).collection, Warnings()
    old = as_table(whole, range(20))
    with pytest.raises(InputError, match=r"the new batch reads SSR02 \+3 bp"):
        add_batch(old, as_table(whole, range(17, 30), SSR02=3), "B")
    add_batch(old, as_table(whole, range(20, 30), SSR02=3), "B", reporter=warnings)
    assert len(warnings.given) == 1 and "at SSR02." in warnings.given[0]


def test_alleles_that_one_table_lacks_tell_two_plants_apart():
    whole = simulate(Scenario(markers="ssr", size=12, founders=12, loci=20)).collection
    old, new = as_table(whole, range(2)), as_table(whole, [0, 5])
    assert not np.isin(new.bands, old.bands).all()
    pairs = {"G001": "G001", "G006": "G002"}
    assert likenesses(new, pairs, lambda ids: [old]) == {"G001": "same", "G006": "other"}
