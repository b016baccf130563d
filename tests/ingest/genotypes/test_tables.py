import pytest

from kinband.engine import InputError
from kinband.ingest.reading import survey
from support.genotype_layouts import genotypes_of

SSR, SNP = {"markers": "ssr"}, {"markers": "snp"}


def spelt(found):
    plants = genotypes_of(found.reading.collection)
    return "; ".join(f"{id_} {' '.join(cell or '-' for cell in own.values())}" for id_, own in plants.items())


@pytest.mark.parametrize(
    ("text", "options", "expected", "told"),
    [
        ("id,s1,s2 / P,0151/155.0,200 / Q,151.00/151,204/200", {}, "P 151/155 200/200; Q 151/151 200/204", ""),
        ("id;s1;s1;s2;s2 / P;151,0;155;200;200 / Q;151;151;0;0", {}, "P 151/155 200/200; Q 151/151 -", ""),
        ("id,s1,s2 / P,151/0,200/200 / Q,151/155,-9/204", {}, "P 151/? 200/200; Q 151/155 204/?", "as unknown"),
        ("id,s1,,s2, / P,151,,200,204 / Q,151,155,204,-", {}, "P 151/151 200/204; Q 151/155 204/204", "homozygotes"),
        ("id,s1,s2 / P,151/?,200/204 / Q,151/155,204/null", {}, "P 151/? 200/204; Q 151/155 204/204", ""),
        ("id,s1,s2 / P,151/155/159,200/204 / Q,151,204", {}, "P 151/155/159 200/204; Q 151/151 204/204", "P (s1)"),
        (
            "id,s1,,,s2,, / P,151,155,159,200,204,0 / Q,151,151,0,204,204,0",
            {},
            "P 151/155/159 200/204; Q 151/151 204/204",
            "triploid",
        ),
        ("id,s1,s2 / P,151.5/155,200/204 / Q,155,204", {}, "P 151.5/155 200/204; Q 155/155 204/204", "decimals"),
        ("id,s1,s2 / P,151155,98102 / Q,151151,0", SSR, "P 151/155 98/102; Q 151/151 -", ""),
        ("id,s1,s2 / P,151,200 / ,155,204 / Q,151,204 / ,151,204", {}, "P 151/155 200/204; Q 151/151 204/204", ""),
        ("id,F1,F2,F3,F4 / P,151,155,200,200 / Q,155,155,200,204", SSR, "P 151/155 200/200; Q 155/155 200/204", "twos"),
        (
            "id,Parent1,Parent2,s1a,s1b,s2a,s2b / P,101,102,151,155,200,200 / Q,101,103,155,155,200,204",
            {},
            "P 151/155 200/200; Q 155/155 200/204",
            "'Parent1'",
        ),
        (
            "id,Bed,s1,s2,s3 / P,120,151/155,90/90,99 / Q,121,151,90/92,99",
            {},
            "P 151/155 90/90 99/99; Q 151/151 90/92 99/99",
            "Bed",
        ),
        ("id,s1,s2 / P,151/155,XX / Q,151,200/204", {"missing_code": "XX"}, "P 151/155 -; Q 151/151 200/204", ""),
        (
            "id,s1,s2,s3 / P,151/155,x,90 / Q,151,200/204,92 / R,y,1,2",
            {"ignore": ["s2", "R"]},
            "P 151/155 90/90; Q 151/151 92/92",
            "",
        ),
        (
            "id,s1,s2,s3 / P,151/155,,90/92 / Q,151/151,,92/92",
            {},
            "P 151/155 90/92; Q 151/151 92/92",
            "no genotype at all: s2",
        ),
        (
            "id,L1,M1,N1 / P,151,200,90 / Q,155,204,92",
            SSR,
            "P 151/151 200/200 90/90; Q 155/155 204/204 92/92",
            "inbred",
        ),
        ("snp,Parent1,K1,K2 / s1,AA,AG,GG / s2,CT,TT,CC", {}, "Parent1 A/A C/T; K1 A/G T/T; K2 G/G C/C", ""),
        ("id,s1,s2 / P,0/1,0/0 / Q,1/1,./.", {}, "P alt/ref ref/ref; Q alt/alt -", ""),
        ("id,s1,,s2, / P,1,2,0,0 / Q,2,2,1,1", SNP, "P 1/2 -; Q 2/2 1/1", ""),
        ("id,s1,s2 / P,1,1 / P,2,1 / Q,2,0 / Q,2,0", SNP, "P 1/2 1/1; Q 2/2 -", ""),
        (
            "id,a_1,a_2,b_1,b_2 / P,0,1,2,0 / Q,1,2,0,2",
            SNP,
            "P ref/ref alt/ref alt/alt ref/ref; Q alt/ref alt/alt ref/ref alt/alt",
            "",
        ),
        ("id,s1,s2 / P,0,1 / Q,1,NA", SNP, "P ref/ref alt/ref; Q alt/ref -", "no 2"),
        ("id,s1,s2,s3 / P1,A,H,B / P2,B,B,-", SNP, "P1 A/A A/B B/B; P2 B/B B/B -", ""),
        ("snp,alleles,P1,P2,P3 / s1,A/G,AA,AG,GG / s2,C/T,CT,TT,NN", {}, "P1 A/A C/T; P2 A/G T/T; P3 G/G -", ""),
        ("P 1 151 155 -9 -9 / Q 2 151 151 200 204", {}, "P 151/155 -; Q 151/151 200/204", "start in column C"),
        (
            "P 1 0 3 / P 1 2 3 / Q 1 -9 0 / Q 1 -9 0",
            SNP | {"calls": "C1"},
            "P 0/2 3/3; Q - 0/0",
            "0 was read as an allele",
        ),
        ("t / s1, s2 / Pop / P 1, 0102 / 0000 / Q,0200 0303", SSR, "P 1 1/2 -; Q 2/? 3/3", ""),
        ("t / s1 / s2 / Pop / P, 98102 1112 / Q, 102102 102", SSR, "P 98/102 11/12; Q 102/102 1/2", ""),
        ("1 2 3 1 / s1 / s2 / 1 12 33 / 1 23 0", SSR, "1 1/2 3/3; 2 2/3 -", "numbered"),
        (
            "FID IID PAT MAT SEX PHENOTYPE s1_A s2_G / f P 0 0 1 -9 0 1 / f Q 0 0 2 -9 2 NA",
            {},
            "P ref/ref alt/ref; Q alt/alt -",
            "",
        ),
    ],
)
def test_spellings_and_layouts(saved, text, options, expected, told):
    found = survey(saved(text), **options)
    assert spelt(found) == expected
    assert told in " ".join(found.notes.said + found.notes.warnings) if told else not found.notes.warnings


@pytest.mark.parametrize(
    ("text", "options", "told"),
    [
        (
            "id,s1,s2 / P,151/155,200/204 / Q,15l/155,200/200 / R,151,204",
            {},
            ["row 3, column B", "accession Q, locus s1"],
        ),
        ("id,s1,s2 / P,151/155,200/204 / Q,151/1555,200/200 / R,151,204", {}, ["'151/1555' is not a genotype"]),
        ("id,s1,s2 / P,2-Jan,3/3 / Q,14/15,13/14 / R,2024-01-02,13/15", SSR, ["row 2, column B", "row 4", "date"]),
        ("id,s1,,s2, / P,151.2,155.1,200,204 / Q,151.4,155.3,200,200", {}, ["s1 (151.2 and 151.4)", "Bin them"]),
        ("id,s1,s2,s3 / P,151,155,90 / Q,155,155,92", SSR, ["same heading"]),
        ("id,s1,,s2,s3, / P,151,155,200,90,92 / Q,151,151,204,90,90", {}, ["column D ('s2') has one allele"]),
        ("id,,s1,,s2,,s3 / P,151,155,200,200,90,92 / Q,151,151,200,204,90,90", {}, ["name over the first"]),
        ("id,s1,s1 / P,151/155,151/155 / Q,151/151,151/151", {}, ["locus s1 more than once"]),
        ("id,s1,s2,s3 / P,151/155,200/204,90/92 / Q,151/151,90/90 / R,151,204,92", {}, ["row 3 has 3 cells"]),
        ("id,s1,s2 / P,151/155,200/204 / ,151/151,200/200 / R,151,204", {}, ["row 3 has calls but no accession"]),
        ("id,s1,s2,s3 / P,151/155,200,90 / Q,151,204,90/92 / R 151/155 200/204 90/90,,,", {}, ["row 4 has all its"]),
        ("id,s1,s2 / P,1/2,1/1 / Q,2/2,1/2", {}, ["--markers ssr or --markers snp"]),
        ("id,s1,s2 / P,A/G,C/C / Q,G/G,C/T", SSR, ["--markers snp, not ssr"]),
        ("id,s1,s2 / P,0,1 / Q,2,1", SSR, ["no SSR genotype"]),
        ("id,s1,s2 / P,0,1 / Q,-1,1", SNP, ["add 1 to each"]),
        ("id,s1,s2,s3 / P,0,9,1 / Q,2,1,9 / R,0,1,2", SNP, ["row 2, column C", "--missing-code=9"]),
        ("P 1 1 2 / P 1 2 2 / Q 1 3 1 / Q 1 1 1", SSR, ["no row of loci", "--calls C1"]),
        ("s1 s2 / P 1 151 155 200 204 / Q 1 151 151 200", {}, ["row 3 has 5 cells"]),
        ("t / s1 / s2 / Pop / P, 0102 0101 / Q, 0102", SSR, ["line 6 (Q) has 1 genotype"]),
        ("t / s1 / s2 / Pop / P, 01 02 / Q, 02 02", SSR, ["haploid"]),
        ("t / s1 / s2 / Pop / P, 010203 0101 / Q, 0102 0202", SSR, ["line 6", "not 6 digits"]),
        ("*,*,1,1 / AlleleID,SNP,P,Q / 1|F,5:A>G,1,0 / 1|F,,0,1", {}, ["row 3", "sorted or filtered"]),
        ("*,*,1,1 / AlleleID,SNP,P,Q / 1|F,5:A>G,14,0", {}, ["row 3, column C", "read counts"]),
        ("##fileformat=VCFv4.2 / #CHROM POS ID REF ALT QUAL FILTER INFO / 1 5 . A G . . .", {}, ["no samples"]),
        ("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT P / 1 5 . A G . . . GT 0/2", {}, ["line 2 (P)", "'0/2'"]),
    ],
)
def test_what_is_unsound_or_uncertain_is_refused_with_its_place(saved, text, options, told):
    with pytest.raises(InputError) as error:
        survey(saved(text, "g.csv"), **options)
    assert all(words in str(error.value) for words in ["g.csv", *told]), error.value


def test_a_few_bands_beside_many_measurements_are_still_bands(saved):
    path = saved(
        "id,Stem,Leaf,Petal,Seed,b1,b2,b3 / P,120,95,61,300,1,0,1 / Q,131,88,70,280,0,1,1 / R,99,90,64,310,1,1,0"
    )
    assert survey(path).reading.collection.bands == ("b1", "b2", "b3")
