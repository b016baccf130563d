"""Other programs' formats, which the band readers name and do not read."""

import re
from itertools import pairwise

from kinband.ingest.bands.refusals import AS_GENOTYPES, NoBandsError
from kinband.ingest.bands.words import SAVE_GENOTYPES, genotypes, opening, words_of
from kinband.ingest.io.grid import Grid

_NO_CALLS = "Give kinband the table of 1 and 0 for each plant and band."
_GAP = r"[ \t,;]+"

VCF = rf"\A##fileformat=VCF|^#CHROM{_GAP}POS", "a VCF file of variants"
HAPMAP = rf"\Ars#?{_GAP}alleles{_GAP}chrom", "a HapMap file of SNP genotypes"
PLINK_DOSAGES = rf"\AFID{_GAP}IID{_GAP}PAT{_GAP}MAT", "a PLINK file of allele dosages"
PLINK_TEXT = r"\A(?:\S+\s+){4}[012]\s+\S+(?:\s0\s0)*(?:\s[ACGT]){4}\b", "a PLINK file of SNP genotypes"
# It may list thousands of loci before its first population.
GENEPOP = re.compile(r'(?im)^[ \t"]*pop[ \t,;"]*\n\s*[^,\n]{0,200},[ \t,;"]*(?:0[ \t,;]+)*\d{2,6}\b')

# How each starts, what it is, and what to do.
_UNMISTAKABLE = (
    *((pattern, what, "") for pattern, what in (VCF, HAPMAP, PLINK_DOSAGES, PLINK_TEXT)),
    (r"\A# ?fjFile ?= ?GENOTYPE", "a Flapjack file of genotypes", SAVE_GENOTYPES),
    (r"\A\[Header\]\n(?:GSGT|BSGT)", "an Illumina report of SNP genotypes", SAVE_GENOTYPES),
    (r"\A\[loci\] ?= ?\d", "a BayeScan file, with counts for populations and no plants", _NO_CALLS),
    (r"\ANumIndivs\s+\d+\nNumLoci", "a NewHybrids file", _NO_CALLS),
    (r"\Adata type (?:f2|f3|ri) ", "a MapMaker file", _NO_CALLS),
    (r"^popt ?= ?\w+$(?s:.*)^nloc ?=", "a JoinMap file", _NO_CALLS),
    (r"\A#mega$", "a MEGA file", _NO_CALLS),
    (r"\ACLUSTAL\b|\A# STOCKHOLM", "an alignment of sequences", _NO_CALLS),
    (r"\ALOCUS +\S+ +\d+ bp", "a GenBank record", _NO_CALLS),
    (r"\A@.*\n[ACGTN]+\n\+", "a FASTQ file of reads", _NO_CALLS),
    (r"\A>.*\n(?:[-A-Z01?*.]+\n)+>", "a FASTA file", _NO_CALLS),
)
# These may pass for a plain table of bands, so they are named only when they have not.
_LIKELY = (
    (r"\A>.*\n[-A-Z01?*.]+$", "a FASTA file", _NO_CALLS),
    (r"\A@DARwin", "a DARwin file of something other than bands", _NO_CALLS),
    (rf"\A(?://.*\n)*(?:-?\d+{_GAP}){{5}}\d+\n-?\d+(?:{_GAP}[\d.]+)*\n.*[a-z]", "a SPAGeDi file", SAVE_GENOTYPES),
    (r"\A\d+\s+\d+(?: +[IS])?\n\S+\s+[-ACGTUN?]{10}", "a PHYLIP alignment of sequences", _NO_CALLS),
    (r"\A\(+[^()\s:]+:\d*\.\d", "a Newick tree", _NO_CALLS),
)


def refuse_other_format(grid: Grid, *, unread: bool = False) -> None:
    """`unread` says that the file has failed as a table, so that weaker signs count."""
    start = opening(grid)
    for pattern, what, mend in _LIKELY if unread else _UNMISTAKABLE:
        if re.search(pattern, start, re.IGNORECASE | re.MULTILINE):
            told = f"which kinband does not read. {mend}" if mend else "and not of bands. Give --markers snp."
            raise NoBandsError(f"{grid.name} is {what}, {told}")


def refuse_genotypes(grid: Grid) -> None:
    """For a file that has failed as bands."""
    if _has_alleles_on_two_rows(opening(grid)):
        raise genotypes(grid, "a STRUCTURE file", AS_GENOTYPES)
    if GENEPOP.search(grid.text):
        raise genotypes(grid, "a Genepop file", AS_GENOTYPES)


def _has_alleles_on_two_rows(start: str) -> bool:
    """Each name heads two lines, which end in whole numbers that are mostly no calls."""
    lines = [words for words in map(words_of, start.split("\n")) if len(words) > 2]
    twice = [words for words, below in pairwise(lines) if words[0] == below[0] and len(words) == len(below)]
    alleles = [word for words in twice for word in words[2:-1][-20:] if word != "-9"]
    numbers = [word for word in alleles if word.isdecimal() and word not in ("0", "1", "2", "9")]
    paired = 2 <= len(twice) <= len(lines) / 2 <= len(twice) + 2
    return paired and len(numbers) * 3 > len(alleles) > 0
