"""VCF, also compressed: the GT of each sample at each variant, read a line at a time."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from kinband.engine.errors import InputError
from kinband.engine.genotypes import UNREAD, Genotype
from kinband.engine.reporting import counted
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.table import (
    GenotypeTable,
    Wanted,
    bare_table,
    check_plants,
    genotype_of,
    genotype_table,
    kept_loci,
    too_many_loci,
    with_distinct_names,
)
from kinband.ingest.io.grid import Grid, streamed_grid
from kinband.ingest.io.limits import MOST_BYTES, MOST_LOCI, check_size
from kinband.ingest.notes import Notes, quoted
from kinband.ingest.options import ReadOptions

_LAYOUT = "a VCF file"
_GZIP = b"\x1f\x8b"
_START = re.compile(rb"(?:\xef\xbb\xbf)?##fileformat=VCF")
_ID, _REF, _ALT, _FILTER, _FORMAT, _SAMPLES = 2, 3, 4, 6, 8, 9
_LONGEST_LINE = MOST_BYTES // 10


def is_vcf(start: bytes) -> bool:
    """From a file's first bytes."""
    try:
        return bool(_START.match(zlib.decompressobj(31).decompress(start, 100) if start.startswith(_GZIP) else start))
    except zlib.error:
        return False


def vcf_table(path: Path, start: bytes, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    """It may be far larger than a table can be, since only the SNPs that are kept are held."""

    def lines() -> Iterator[str]:
        try:
            with gzip.open(path) if start.startswith(_GZIP) else path.open("rb") as packed:
                text = io.TextIOWrapper(packed, options.encoding or "utf-8-sig", "surrogateescape")
                while line := text.readline(_LONGEST_LINE + 1):
                    check_size(str(path), len(line), _LONGEST_LINE, "characters in a line")
                    yield line
        except (OSError, EOFError, zlib.error, LookupError) as error:
            raise InputError(f"Cannot read {path} to its end: {error}. Check that it is whole.") from None

    return _read(str(path), lambda: streamed_grid(path), lines, options, wanted)


def vcf_in_grid(grid: Grid, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    """One that came through standard input, or a spreadsheet."""
    tabbed = re.search(r"(?m)^#CHROM\t", grid.text)
    return _read(
        grid.name, lambda: grid, lambda: grid.text.split("\n") if tabbed else map("\t".join, grid.rows), options, wanted
    )


def _read(
    name: str, grid: Callable[[], Grid], lines: Callable[[], Iterable[str]], options: ReadOptions, wanted: Wanted
) -> GenotypeTable:
    kind, notes = wanted.settled("snp", name, _LAYOUT), Notes()
    ids, failed = _samples(name, lines()), set[int]()
    count = sum(1 for _ in islice(_variants(lines(), failed), None if options.thin else MOST_LOCI + 1))
    if count > MOST_LOCI and not options.thin:
        raise too_many_loci(name, f"over {MOST_LOCI:,}")
    if not count:
        raise InputError(f"{name} is {_LAYOUT} with no variants{' that passed its filters' * bool(failed)}.")
    notes.describe(f"{name}: {_LAYOUT} with {counted(len(ids), 'accession')}.")
    if failed:
        notes.say(f"{name}: left out {counted(len(failed), 'variant')} whose FILTER is not PASS.")
    kept = set(kept_loci(name, count, options, notes))
    check_plants(name, len(ids), len(kept))
    loci, columns, code_of = [], [], dict[Genotype, int]()
    for n, line in (variant for k, variant in enumerate(_variants(lines(), failed)) if k in kept):
        cells = _cells(line)
        if len(cells) != _SAMPLES + len(ids):
            raise InputError(
                f"{name}, line {n} has {len(cells)} columns where its #CHROM line has {_SAMPLES + len(ids)}. "
                "Check that the file is whole."
            )
        calls = _calls(cells, f"{name}, line {n}")
        codes = {
            call: code_of.setdefault(
                _genotype(call, cells, f"{name}, line {n} ({ids[calls.index(call)]})"), len(code_of)
            )
            for call in dict.fromkeys(calls)
        }
        columns.append(np.array([codes[call] for call in calls], dtype=np.int32))
        loci.append(f"{cells[0]}_{cells[1]}" if cells[_ID] in (".", "") else cells[_ID])
    loci = with_distinct_names(loci, name, notes)
    plants = bare_table(grid(), ids, loci, notes)
    return genotype_table(plants, kind, loci, np.stack(columns, axis=1), list(code_of), options)


def _cells(line: str, most: int = -1) -> list[str]:
    return [cell.strip('" ') for cell in line.rstrip().split("\t" if "\t" in line else None, most)]


def _samples(name: str, lines: Iterable[str]) -> list[str]:
    header = next((line for line in lines if line.strip() and not line.lstrip('"').startswith("##")), "")
    if not header.lstrip('"').upper().startswith("#CHROM"):
        raise InputError(f"{name} is {_LAYOUT} with no #CHROM line before its variants. Check that it is whole.")
    if not (ids := _cells(header)[_SAMPLES:]):
        raise InputError(f"{name} is {_LAYOUT} of sites only, with no samples. Export it with their genotypes.")
    if re.search("[\udc80-\udcff]", header):
        raise InputError(f"{name} has names that are not in UTF-8. Give their code page, as in --encoding cp1252.")
    return tidy_names(ids)


def _variants(lines: Iterable[str], failed: set[int]) -> Iterator[tuple[int, str]]:
    """Those that passed the lab's filters, each with its line's number. The others' are added to `failed`."""
    for n, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip('"').startswith("#"):
            verdict = _cells(line, _FILTER + 1)[_FILTER : _FILTER + 1]
            if verdict and verdict[0].upper() not in ("PASS", ".", ""):
                failed.add(n)
            else:
                yield n, line


def _calls(cells: list[str], where: str) -> list[str]:
    fields = cells[_FORMAT].split(":")
    if "GT" not in fields:
        raise InputError(f"{where} has no GT among its fields, so its genotypes were not called. Call them first.")
    at = fields.index("GT")
    if not at:
        return [cell.partition(":")[0] for cell in cells[_SAMPLES:]]
    return ["".join(cell.split(":")[at : at + 1]) or "." for cell in cells[_SAMPLES:]]


def _genotype(call: str, cells: list[str], where: str) -> Genotype:
    alleles = [cells[_REF], *(allele for allele in cells[_ALT].split(",") if allele != ".")]
    names = {".": UNREAD} | {str(n): allele.upper() for n, allele in enumerate(alleles)}
    parts = re.split(r"[/|]", call.lstrip("/|"))
    if not set(parts) <= set(names):
        raise InputError(
            f"{where}: {quoted(call)} is no genotype of a variant with {counted(len(alleles), 'allele')}. "
            "If the file has been through a spreadsheet, give the original."
        )
    return genotype_of(names[part] for part in parts)
