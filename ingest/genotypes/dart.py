"""DArT's SNP report. On one row, 0 and 1 are the homozygotes and 2 the heterozygote. On two, each is an allele's."""

import re

import numpy as np

from kinband.engine.collection import Calls
from kinband.engine.errors import MOST_PROBLEMS_LISTED, InputError
from kinband.engine.reporting import counted
from kinband.ingest.bands.calls import Classifier, Kind, number
from kinband.ingest.bands.layouts import DartHead
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import ALTERNATIVE, REFERENCE
from kinband.ingest.genotypes.table import (
    GenotypeTable,
    Wanted,
    bare_table,
    biallelic,
    genotype_table,
    kept_loci,
    with_distinct_names,
)
from kinband.ingest.io.cells import column_letters
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import Notes, quoted
from kinband.ingest.options import ReadOptions

_LAYOUT = "a DArT SNP report"
_CHANGE = re.compile(r"([ACGT])>([ACGT])")
_STATISTIC = re.compile(r"callrate|(?:oneratio|freq|pic|avg|rep)(?:ref|snp|hom|hets|pic|count|avg)\w*|reproducibility")
_NO_CALL = 3


def dart_table(grid: Grid, head: DartHead, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    kind, notes = wanted.settled("snp", grid.name, _LAYOUT), Notes()
    # The stars may be gone, or lack one.
    first = max([head.first, *(n + 1 for n, key in enumerate(head.keys) if _STATISTIC.fullmatch(key))])
    header = grid.rows[head.row]
    lines = [n for n in range(head.row + 1, len(grid.rows)) if any(grid.rows[n])]
    samples = [n for n in range(first, len(header)) if header[n] or any(grid.rows[line][n] for line in lines)]
    if not lines or not samples:
        raise InputError(f"{grid.name} is {_LAYOUT} with no {'samples' if lines else 'SNPs'}. Check that it is whole.")
    if nameless := [column_letters(n) for n in samples if not header[n]]:
        raise InputError(f"{grid.name}, column {nameless[0]} has calls but no sample in row {head.row + 1}. Name it.")
    if short := [n + 1 for n in lines if grid.lengths[n] <= samples[-1]]:
        raise InputError(f"{grid.name}, row {short[0]} has too few cells. Give it a call for each sample, or -.")
    copies = _rows_of_a_snp(grid, head, lines, first)
    snps = [lines[k * copies : (k + 1) * copies] for k in kept_loci(grid.name, len(lines) // copies, options, notes)]
    calls = _calls(grid, [line for own in snps for line in own], samples, 3 - copies, options)
    if copies == 1:
        dosages = np.array([0, 2, 1, -1], dtype=np.int8)[calls]
    else:
        ref, alt = calls[::2], calls[1::2]
        dosages = np.where((np.maximum(ref, alt) == _NO_CALL) | (ref + alt == 0), -1, 1 + alt - ref).astype(np.int8)
    shape = "one row a SNP, in which 2 is the heterozygote" if copies == 1 else "two rows a SNP"
    notes.describe(f"{grid.name}: {_LAYOUT} with {shape}, and {counted(len(samples), 'accession')}.")
    notes.warn(grid.doubt)
    rows = [grid.rows[own[-1]] for own in snps]
    loci = with_distinct_names(tidy_names([row[head.name] for row in rows]), grid.name, notes)
    about = head.keys.index("snp") if "snp" in head.keys else head.name
    changes = [_CHANGE.search(row[about]) for row in rows]
    alleles = [(found[1], found[2]) if found else (REFERENCE, ALTERNATIVE) for found in changes]
    places = [f"column {column_letters(n)}" for n in samples]
    plants = bare_table(grid, tidy_names([header[n] for n in samples]), loci, notes, places)
    return genotype_table(plants, kind, loci, *biallelic(dosages.T, alleles), options)


def _rows_of_a_snp(grid: Grid, head: DartHead, lines: list[int], first: int) -> int:
    """The reference allele's row comes first. It has the same clone as the next, and names no change under SNP."""
    clones = [re.split(r"[|_-]", grid.rows[n][head.name])[0] for n in lines]
    if (
        "snp" in head.keys
        and any(changes := [grid.rows[n][head.keys.index("snp")] for n in lines])
        and not all(changes)
    ):
        pairs = zip(lines[::2], changes[::2], [*changes[1::2], ""], clones[::2], [*clones[1::2], ""], strict=False)
        if lone := [n + 1 for n, ref, alt, one, other in pairs if ref or not alt or one != other]:
            raise InputError(
                f"{grid.name}, row {lone[0]}: in {_LAYOUT} of two rows a SNP, the reference allele's row must be "
                "followed by the other's. If the rows were sorted or filtered, give the report as DArT sent it."
            )
        return 2
    twos = any("2" in grid.rows[n][first:] for n in lines)
    return 2 if clones[::2] == clones[1::2] and not twos else 1


def _calls(grid: Grid, lines: list[int], samples: list[int], highest: int, options: ReadOptions) -> Calls:
    classify = Classifier(options)

    def code(cell: str) -> int:
        if Kind.DASH <= classify[cell] <= Kind.BLANK:
            return _NO_CALL
        return next((call for call in range(highest + 1) if number(cell) == call), -1)

    cells = [[grid.rows[line][n] for n in samples] for line in lines]
    code_of = {cell: code(cell) for cell in {cell for row in cells for cell in row}}
    calls = np.array([[code_of[cell] for cell in row] for row in cells], dtype=np.int8)
    mend = f"Write {'0, 1, 2' if highest == 2 else '1, 0'} or -. kinband does not read DArT's file of read counts."
    if problems := [
        f"{grid.name}, row {lines[row] + 1}, column {column_letters(samples[column])}: "
        f"{quoted(cells[row][column])} is not a call. {mend}"
        for row, column in np.argwhere(calls < 0)[:MOST_PROBLEMS_LISTED].tolist()
    ]:
        raise InputError.listing(problems)
    return calls
