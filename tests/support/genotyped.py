"""Small collections of genotypes for tests."""

from kinband.engine import Accession
from kinband.engine.genotypes import from_genotypes, loci_of


def genotyped(kind="ssr", loci=None, **plants):
    """From each plant's genotypes, such as "151/155 ? 200", at the loci L1, L2 and so on."""
    rows = [[set(cell.split("/")) - {"?"} for cell in text.split()] for text in plants.values()]
    loci = loci or [f"L{n + 1}" for n in range(len(rows[0]))]
    return from_genotypes([Accession(id_) for id_ in plants], loci, rows, kind)


def as_table(data, rows, **shifts):
    """These plants as a file of their own would give them, with only their alleles, and any loci shifted by so much."""
    loci = loci_of(data)

    def read(locus, row):
        shown = locus.shown(data.calls[row])
        return [str(int(allele) + shifts[locus.name]) for allele in shown] if locus.name in shifts else shown

    cells = [[read(locus, row) for locus in loci] for row in rows]
    return from_genotypes([data.accessions[row] for row in rows], [locus.name for locus in loci], cells, loci[0].kind)
