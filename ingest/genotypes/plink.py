"""PLINK's binary files (bed, bim and fam), which bed-reader unpacks, and its text files (ped and map)."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kinband.engine.errors import InputError
from kinband.engine.genotypes import UNREAD
from kinband.engine.reporting import counted
from kinband.ingest.bands.words import names_within_groups
from kinband.ingest.genotypes.spelling import evident_kind
from kinband.ingest.genotypes.table import (
    GenotypeTable,
    Wanted,
    alleles_of,
    bare_table,
    biallelic,
    genotype_of,
    genotype_table,
    kept_loci,
    with_distinct_names,
)
from kinband.ingest.io.grid import Grid, Source, streamed_grid, text_of
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "a PLINK file"
_MAIN = {".bim": ".bed", ".fam": ".bed", ".map": ".ped"}
_LABELS = 6
_MAGIC = b"\x6c\x1b"

Lines = list[tuple[int, list[str]]]


def main_file(source: Source) -> Source:
    """The file of genotypes, for any of a set of PLINK files or for their common name."""
    if not isinstance(source, str | Path) or not Path(source).name:
        return source
    path = Path(source)
    meant = [path.with_suffix(_MAIN[path.suffix])] if path.suffix in _MAIN else []
    meant += [] if path.exists() else [Path(f"{path}.bed"), Path(f"{path}.ped")]
    return next(filter(Path.is_file, meant), source)


def is_bed(path: Path, start: bytes) -> bool:
    return start.startswith((_MAGIC + b"\x00", _MAGIC + b"\x01")) or path.suffix == ".bed"


def is_ped(grid: Grid) -> bool:
    return grid.file.lower().endswith(".ped") and bool(grid.text)


def bed_table(path: Path, start: bytes, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    from bed_reader import open_bed

    name, notes = str(path), Notes()
    kind = wanted.settled("snp", name, _LAYOUT)
    if not start.startswith(_MAGIC):
        raise InputError(f"{name} is not PLINK's bed file of genotypes. Write it again with plink --make-bed.")
    (variants, bim), (family, fam) = (_beside(path, suffix, (_LABELS,), options) for suffix in (".bim", ".fam"))
    kept = kept_loci(name, len(variants), options, notes)
    names = _loci([variants[k][1] for k in kept], name, notes)
    plants = bare_table(streamed_grid(path, bim + fam), _ids(family, Grid(name, []), notes), names, notes)
    try:
        with open_bed(path, len(family), len(variants), count_A1=True, num_threads=1) as bed:
            dosages = bed.read(np.s_[:, list(kept)], dtype="int8")
    except (ValueError, OSError):
        raise InputError(
            f"{name} does not hold the {counted(len(family), 'plant')} of its fam file and the "
            f"{counted(len(variants), 'SNP')} of its bim file. Check that all three are whole, and of one set."
        ) from None
    notes.describe(f"{name}: {_LAYOUT} with {counted(len(family), 'accession')}. Its fam file's parents are not used.")
    alleles = [(variants[k][1][5].upper(), variants[k][1][4].upper()) for k in kept]
    return genotype_table(plants, kind, names, *biallelic(dosages, alleles), options)


def ped_table(grid: Grid, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    name, notes, lines = grid.name, Notes(), _lines(grid.text or "\n".join(map(" ".join, grid.rows)))
    if not lines or len(lines[0][1]) <= _LABELS:
        raise InputError(f"{name} is {_LAYOUT} with no genotypes. If it is a pedigree, give it with --records.")
    # Both alleles may be one word, as in AG.
    step = 1 if all(re.fullmatch("[A-Z]{2}|00", word) for _, words in lines[:9] for word in words[_LABELS:]) else 2
    path = Path(name)
    if grid.file and path.with_suffix(".map").is_file():
        variants = [words for _, words in _beside(path, ".map", (3, 4), options)[0]]
    else:
        variants = [["", f"locus{n + 1}", ""] for n in range((len(lines[0][1]) - _LABELS) // step)]
        notes.warn(f"{name} has no map file beside it, so its loci are numbered.")
    width = _LABELS + step * len(variants)
    if uneven := [(n, len(words)) for n, words in lines if len(words) != width]:
        told = f"where {_LAYOUT} of {counted(len(variants), 'locus')} needs {width}. Write 0 for a missing allele."
        raise InputError.listing([f"{name}, line {n} has {count} columns, {told}" for n, count in uneven])
    kept = kept_loci(name, len(variants), options, notes)
    loci = _loci([variants[k] for k in kept], name, notes)
    notes.describe(f"{name}: {_LAYOUT} with {counted(len(lines), 'accession')}. Its parents are not used.")
    notes.warn(grid.doubt)
    starts, code_of = [_LABELS + step * k for k in kept], dict[tuple[str, ...], int]()
    plants = bare_table(grid, _ids(lines, grid, notes), loci, notes, [f"line {n}" for n, _ in lines])
    rows = ([tuple(words[n : n + 2] if step == 2 else words[n]) for n in starts] for _, words in lines)
    codes = np.array([[code_of.setdefault(pair, len(code_of)) for pair in row] for row in rows], dtype=np.int32)
    missing = {"0", "-9", "N", "-", ".", "?", *options.missing_code}
    genotypes = [genotype_of(UNREAD if one in missing else one.upper().lstrip("0") for one in pair) for pair in code_of]
    evident = evident_kind([alleles_of(genotypes, column) for column in codes.T])
    kind = wanted.settled(evident or (None if wanted.firm else "snp"), name, _LAYOUT)
    return genotype_table(plants, kind, loci, codes, genotypes, options)


def _lines(text: str) -> Lines:
    return [(n, words) for n, line in enumerate(text.splitlines(), 1) if (words := line.split()) and line[0] != "#"]


def _beside(path: Path, suffix: str, widths: Sequence[int], options: ReadOptions) -> tuple[Lines, bytes]:
    """The lines of another file of the set, and all of it."""
    other = path.with_suffix(suffix)
    if not other.is_file():
        raise InputError(f"{path} is {_LAYOUT}, which needs {other.name} in the same folder.")
    text = text_of(other, options.encoding)
    lines = _lines(text)
    if odd := [(n, len(words)) for n, words in lines if len(words) not in widths]:
        raise InputError(
            f"{other}, line {odd[0][0]} has {odd[0][1]} columns where {widths[-1]} are needed. "
            "Look for a space in a name."
        )
    if not lines:
        raise InputError(f"{other} is empty. Write the set again with PLINK.")
    return lines, text.encode()


def _ids(lines: Lines, grid: Grid, notes: Notes) -> list[str]:
    return names_within_groups([(words[0], words[1]) for _, words in lines], "family", grid, notes)


def _loci(variants: Sequence[list[str]], name: str, notes: Notes) -> list[str]:
    """A variant with no name is called by its chromosome and position."""
    names = [f"{words[0]}_{words[min(3, len(words) - 1)]}" if words[1] == "." else words[1] for words in variants]
    return with_distinct_names(names, name, notes)
