"""GENEPOP and FSTAT, which run a genotype's two alleles together as four or six digits."""

import re
from dataclasses import replace

from kinband.engine.errors import InputError
from kinband.engine.reporting import counted, listed
from kinband.ingest.bands.fstat import fstat_plan, read_fstat
from kinband.ingest.bands.other_formats import GENEPOP
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.bands.refusals import NoBandsError
from kinband.ingest.bands.words import words_of
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.spelling import Written
from kinband.ingest.genotypes.table import bare_table, kept_loci, not_ignored
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "a Genepop file"


def genepop_cells(grid: Grid, options: ReadOptions) -> Written | None:
    """A title, the loci's names, and then under each `Pop` a line for each plant, its name ending in a comma."""
    text = grid.text or "\n".join("\t".join(row[:3]) for row in grid.rows[:20_000])
    if not any(row[0][:3].lower() == "pop" for row in grid.rows) or not GENEPOP.search(text):
        return None
    written = grid.text.split("\n") if grid.text else ["\t".join(row) for row in grid.rows]
    lines = [(n, bare) for n, line in enumerate(written, 1) if (bare := line.replace('"', "").strip()).strip("\t,; ")]
    start = next(k for k, (_, line) in enumerate(lines) if _is_pop(line))
    plants: list[tuple[int, str, list[str]]] = []
    for n, line in lines[start:]:
        name, comma, rest = line.partition(",")
        if comma:
            plants += [] if _is_pop(line) else [(n, name.strip("\t; "), words_of(rest))]
        elif plants and all(map(str.isdecimal, words_of(line))):
            plants[-1][2].extend(words_of(line))  # A long line may be wrapped.
        elif not _is_pop(line):
            raise InputError(f"{grid.name}, line {n}: in {_LAYOUT} a comma must follow each plant's name. Add one.")
    names = _loci([line for _, line in lines[:start]], len(plants[0][2]))
    if uneven := [(n, name, len(words)) for n, name, words in plants if len(words) != len(names)]:
        told = f"where {_LAYOUT} of {counted(len(names), 'locus')} needs as many. Write 0000 for a missing one."
        raise InputError.listing(
            [f"{grid.name}, line {n} ({name}) has {counted(count, 'genotype')}, {told}" for n, name, count in uneven]
        )
    notes = Notes()
    notes.describe(f"{grid.name}: {_LAYOUT} with {counted(len(plants), 'accession')}. Its populations are not used.")
    notes.warn(grid.doubt)
    ids = tidy_names([name for _, name, _ in plants])
    if not all(ids):
        ids = [id_ or f"line {n}" for id_, (n, _, _) in zip(ids, plants, strict=True)]
        notes.warn(f"{grid.name} has plants with no name, which are called after their lines.")
    kept = kept_loci(grid.name, len(names), options, notes)
    loci, rows = [names[k] for k in kept], [[words[k] for k in kept] for _, _, words in plants]
    table = bare_table(grid, ids, loci, notes, [f"line {n}" for n, _, _ in plants])
    return _written(table, _LAYOUT, rows, _digits(grid, loci, rows, options))


def fstat_cells(grid: Grid, options: ReadOptions) -> Written | None:
    """None for one of bands."""
    try:
        fstat_plan(grid, options)
        return None
    except NoBandsError:
        notes = Notes()
        found = read_fstat(grid, options, notes)
    assert found
    notes.warn(f"{grid.name} is an FSTAT file, which names no plants, so they are numbered 1, 2, 3 and on.")
    kept = kept_loci(grid.name, len(found.loci), options, notes)
    ids, places = [str(n + 1) for n in range(len(found.plants))], [f"line {n}" for n, _ in found.plants]
    table = replace(bare_table(grid, ids, [found.loci[k] for k in kept], notes, places), numbered=True)
    rows = [[words[k] for k in kept] for _, words in found.plants]
    return _written(table, "an FSTAT file", rows, [found.digits] * len(kept))


def _written(plants: MarkerTable, layout: str, rows: list[list[str]], digits: list[int]) -> Written:
    # Where one genotype has kept its leading zero, a shorter one has not lost it, but is something else.
    padded = any(word[0] == "0" and word.strip("0") for row in rows for word in row)
    cells = ([_unpacked(word, size, padded=padded) for word, size in zip(row, digits, strict=True)] for row in rows)
    return Written(plants, layout, plants.bands, cells)


def _is_pop(line: str) -> bool:
    return bool(re.fullmatch(r"(?i)pop(?:[ \t]+[^,]*)?[\t,; ]*", line))


def _loci(lines: list[str], count: int) -> list[str]:
    """One name a line, or several on one. The first line is the title, unless that was left empty."""

    def names(some: list[str]) -> list[str]:
        parts = [name.strip() for line in some for name in re.split(r"[,;\t]", line) if name.strip()]
        return words_of(parts[0]) if len(parts) == 1 < count else parts

    return names(lines) if len(names(lines[1:])) != count == len(names(lines)) else names(lines[1:])


def _digits(grid: Grid, loci: list[str], rows: list[list[str]], options: ReadOptions) -> list[int]:
    """Of one allele at each locus. A spreadsheet may have dropped the leading zeros."""
    read = [{word for word in column if word.isdecimal() and int(word)} for column in zip(*rows, strict=True)]
    longest = [max(map(len, words), default=4) for words in read]
    if short := [loci[n] for n in not_ignored(loci, options, set()) if longest[n] < 4]:
        raise InputError(
            f"{grid.name} is {_LAYOUT} with fewer than four digits in the genotypes of {listed(short, 5)}. If a "
            "spreadsheet has dropped their zeros, give the original file. kinband does not read haploid loci: "
            "leave them out with --ignore."
        )
    # 003004 without its zeros is 3004, and no file has only alleles of 10, 20 and 30 before ones under 10.
    stripped = all(re.fullmatch(r"[1-9]00\d", word) for words in read for word in words)
    return [3 if length > 4 or stripped else 2 for length in longest]


def _unpacked(word: str, digits: int, *, padded: bool) -> str:
    if not word.isdecimal():
        return word
    if len(word) > 2 * digits or (int(word) and len(word) < (2 * digits if padded else digits + 1)):
        return f"{word} (not {2 * digits} digits)"
    first, second = divmod(int(word), 10**digits)
    return f"{first or '?'}/{second or '?'}"
