"""Population geneticists' formats: those that are read, and those that are only named."""

import pytest

from kinband.engine import InputError
from kinband.ingest.reading import survey
from support.profiles import profiles

CALLS = ["1010", "01?1", "1100"]
LOCI = ("L1", "L2", "L3", "L4")
FSTAT = "2 4 2 {} / L1 / L2 / L3 / L4 / {}"
POPGENE = "/* Broom / survey */ / Number of populations = 2 / Number of loci = 4 / Locus name : / L1 L2 / L3 L4 /  / {}"
ARLEQUIN = '# Broom / [Profile] / Title="a = b" / {} / [Data] / [[Samples]] / SampleName="N" / SampleData= {{ / {} / }}'
HAPLOID = "DataType=RFLP / GenotypicData=0 / LocusSeparator=NONE"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (FSTAT.format(1, "1 2 1 2 1 / 1 1 2 0 2 / 2 2 2 1 1"), {}),
        (FSTAT.format(2, " 1  02 01 02 01 /  1  01 02 00 02 /  2  02 02 01 01"), {}),
        (FSTAT.format(1, "1 1 2 1 2 / 1 2 1 0 1 / 2 1 1 2 2"), {"present_code": 1, "absent_code": 2}),
        (FSTAT.format(1, "1 22 11 22 11 / 1 11 22 00 22 / 2 22 22 11 11"), {"present_code": 22, "absent_code": 11}),
        (FSTAT.format(2, "1 0202 0101 0202 0101 / 1 0101 0202 0000 0202 / 2 0202 0202 0101 0101"), {}),
        (FSTAT.format(1, "1 1 2 1 2 / 1 2 1 0 1 / 2 1 1 2 2"), {"present_code": 1}),
        (FSTAT.format(1, "1 1 2 1 2 / 1 2 1 0 1 / 2 1 1 2 2"), {"absent_code": 2}),
        (FSTAT.format(1, "1 1 0 1 0 / 1 0 1 ? 1 / 2 1 1 0 0"), {"present_code": 1}),
        (POPGENE.format("Pop 1 / 1 1010 / 2 01.1 /  / Pop 2 / 3 1100"), {}),
        (POPGENE.format("name = north / fis = 0 / 1010 / 01.1 /  / ID = 2 / 11 00"), {}),
        (POPGENE.format("1 0 1 0 / 0 1 . 1 /  / 1 1 / 0 0"), {}),
    ],
)
def test_fstat_and_popgene_number_their_plants_and_keep_their_loci(saved, text, options):
    for spelt in (text, text.replace(" / ", "\n").replace(" ", "\t")):
        found = survey(saved(spelt), **options)
        assert profiles(found.reading.collection) == dict(zip("123", CALLS, strict=True))
        assert (found.reading.collection.bands, found.unsettled) == (LOCI, [])


def test_fstats_codes_are_a_guess_until_they_are_given(saved):
    path = saved(FSTAT.format(1, "1 2 1 2 1 / 2 1 2 0 2"))
    assert "2 was read as present" in survey(path).notes.warnings[0]
    assert "read as present" not in str(survey(path, present_code=2, absent_code=1).notes.warnings)


@pytest.mark.parametrize(
    "text",
    [
        ARLEQUIN.format(HAPLOID, "A 1 1010 # faint / B 1 01?1 / } / SampleName='S' / SampleData={ C 1 1100"),
        ARLEQUIN.format("DataType=STANDARD / MissingData='9'", "A 1 1 0 1 0 / B 1 0 1 9 1 / C 1 1 1 0 0"),
        ARLEQUIN.format("DataType=AFLP", "A 1 101 0 / B 1 01? 1 / C 1 110 0"),
        ARLEQUIN.format("DataType=RFLP / LocusSeparator='/'", "A 1 1/0/1/0 / B 1 0/1/?/1 / C 1 1/1/0/0"),
        ARLEQUIN.format(HAPLOID + " / HaplList={ / A 1010 / B 01?1 / C 1100 / D 1111 / }", "A 1 / B 1 / C 1 / D 0"),
    ],
)
def test_arlequin(saved, text):
    for spelt in (text, text.upper()):
        assert profiles(survey(saved(spelt)).reading.collection) == dict(zip("ABC", CALLS, strict=True))


def test_arlequins_shared_haplotypes_and_names_are_warned_of(saved):
    found = survey(saved(ARLEQUIN.format(HAPLOID, "1 3 1010 / 2 1 0111 / } / SampleName=S / SampleData={ / 1 1 1100")))
    assert found.reading.collection.ids == ("N_1", "2", "S_1")
    assert "1 (3)" in found.notes.warnings[0] and "'N_1'" in found.notes.warnings[1]


@pytest.mark.parametrize("head", ["", "L1 L2 L3 L4 / ", "L1 L2 L3 L4 / 0 0 0 0 / ", "L1 L2 L3 L4 / -1 10 5 -1 / "])
@pytest.mark.parametrize("extras", ["1 0 3", "North 1 45.2", "2 0 1 0 Kew 4.5 7 x"])
@pytest.mark.parametrize("copies", [1, 2])
def test_structure_with_extra_columns(saved, head, extras, copies):
    rows = [
        f"S{n} {extras} {' '.join(calls).replace('?', '-9')}" for n, calls in enumerate(CALLS) for _ in range(copies)
    ]
    found = survey(saved(head + " / ".join(rows)))
    assert profiles(found.reading.collection) == {f"S{n}": calls for n, calls in enumerate(CALLS)}
    assert bool(found.notes.warnings) == (not head)


def test_a_structure_flag_that_cannot_be_told_from_a_band_is_warned_of_and_can_be_skipped(saved):
    path = saved("A 1 1 1 0 1 / B 1 1 0 1 1 / C 2 0 1 1 0 / D 2 0 0 0 1")
    assert "--calls D1" in survey(path).notes.warnings[0]
    assert profiles(survey(path, calls="D1").reading.collection) == {"A": "101", "B": "011", "C": "110", "D": "001"}


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (FSTAT.format(1, "1 12 11 22 11 / 2 11 12 0 22"), "FSTAT file of codominant"),
        (FSTAT.format(2, "1 0101 0102 0202 0101 / 2 0101 0202 0 0202"), "FSTAT file of codominant"),
        (FSTAT.format(1, "1 2 1 2 1 / 2 1 2 2"), "line 7 has 3 calls"),
        ("2 4 2 1 / L1 / L2 / L3 / 1 2 1 2 1 / 2 1 2 2 1", "promises 4 loci, but it names 3"),
        (POPGENE.format("AA AB BB AA / AB .. AA BB"), "POPGENE file of codominant"),
        (POPGENE.replace(" L4", "").format("1010 / 0111"), "has 3 names and 2 plants"),
        (POPGENE.format("1010 / 011 / 1100"), "line 10 has 3 calls"),
        (POPGENE.format("1010 / 0O11 / 1100"), "'O' is not a call"),
        (ARLEQUIN.format("DataType=DNA", "A 1 ACGT"), "Arlequin file of DNA"),
        (ARLEQUIN.format("DataType=STANDARD / GenotypicData=1", "A 1 1 0 / 0 0"), "Arlequin file of codominant"),
        (ARLEQUIN.format(HAPLOID, "A 1 1010 / B 1 011"), "B has 3 calls"),
        (ARLEQUIN.format(HAPLOID, "Alba Nova 1 1010"), "name without spaces"),
        (ARLEQUIN.format(HAPLOID, "A 1 1010")[:-1], "no closing brace"),
        ("Broom / L1 / L2 / Pop / A , 0101 0102 / B , 0202 0102", "Genepop"),
        ("Broom / L1, L2 / POP / A, 01 02 / B, 02 01 / pop / C, 01 01", "Genepop"),
        ("##fileformat=VCFv4.2 / #CHROM\tPOS\tID\tREF\tALT\tA\tB / 1\t9\t.\tA\tG\t0\t1", "VCF"),
        ("FID IID PAT MAT SEX PHENOTYPE s1_A s2_G / f A 0 0 1 -9 0 1 / f B 0 0 1 -9 1 0", "PLINK"),
        ("f A 0 0 1 -9 A G C C / f B 0 0 1 -9 A A C T", "PLINK"),
        ("rs#\talleles\tchrom\tpos\tA\tB / s1\tA/G\t1\t9\tAA\tAG", "HapMap"),
        ("id,Sown,s1,s2,s3,s4 / X,1,A/G,C/C,T/T,A/A / Y,0,A/A,C/T,T/T,A/G / Z,1,G/G,C/C,T/G,A/A", "genotypes"),
        ("A 1 120 201 -9 88 / A 1 124 201 -9 90 / B 2 120 203 77 88 / B 2 122 203 79 88", "STRUCTURE file of codom"),
        (">A / ACGTACGT / >B / ACGTTCGT", "FASTA"),
        ("2 12 / A ACGTACGTACGT / B ACGTTCGTACGT", "PHYLIP"),
        ("[loci]=2 / [populations]=1 / [pop]=1 / 1 10 1 / 2 10 0", "BayeScan"),
        ("NumIndivs 2 / NumLoci 2 / Digits 1 / Format Lumped / 1 + - / 2 - +", "NewHybrids"),
        ("name = x / popt = BC1 / nloc = 1 / nind = 3 / m1 a h a", "JoinMap"),
        ("((A:0.1,B:0.2):0.1,C:0.3);", "Newick"),
        (",A,B,C / A,0,4,5 / B,4,0,2 / C,5,2,0", "distances"),
        ("Broom data / some words / and more words", "no matrix of calls"),
    ],
)
def test_what_is_not_read_is_called_what_it_is(saved, text, told):
    with pytest.raises(InputError, match=told):
        survey(saved(text), markers="bands")


@pytest.mark.parametrize("flags", ["0 1 0", "0 1 2"])
def test_structures_row_of_loci_shows_a_flag_or_a_population_of_0(saved, flags):
    rows = [f"S{n} {flags.split()[n]} {' '.join(calls).replace('?', '-9')}" for n, calls in enumerate(CALLS)]
    read = survey(saved("L1 L2 L3 L4 / " + " / ".join(rows))).reading.collection
    assert (list(profiles(read).values()), read.bands) == (CALLS, LOCI)


@pytest.mark.parametrize("title", [">Survey / KEW", "#mega survey", "[Profile] of the brooms"])
def test_a_title_does_not_make_a_table_another_format(saved, title):
    assert profiles(survey(saved(f"{title} / id,b1,b2 / A,1,0 / B,0,1")).reading.collection) == {"A": "10", "B": "01"}
