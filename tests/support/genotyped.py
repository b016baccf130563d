"""Small collections of genotypes for tests."""

from kinband.engine import Accession
from kinband.engine.genotypes import from_genotypes


def genotyped(kind="ssr", loci=None, **plants):
    """From each plant's genotypes, such as "151/155 ? 200", at the loci L1, L2 and so on."""
    rows = [[set(cell.split("/")) - {"?"} for cell in text.split()] for text in plants.values()]
    loci = loci or [f"L{n + 1}" for n in range(len(rows[0]))]
    return from_genotypes([Accession(id_) for id_ in plants], loci, rows, kind)
