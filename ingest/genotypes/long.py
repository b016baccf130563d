"""A row for each plant and locus, as GeneMapper and databases export genotypes."""

import re
from collections import Counter

from kinband.engine.errors import InputError
from kinband.engine.reporting import counted
from kinband.ingest import headings
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import BESIDE, alleles_in
from kinband.ingest.genotypes.spelling import Written
from kinband.ingest.genotypes.table import Wanted, bare_table, kept_loci
from kinband.ingest.io.grid import Grid
from kinband.ingest.io.limits import is_mostly_void
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "a list with a row for each plant and locus"
_LOCUS = re.compile(r"(?:marker|locus|snp|ssr|assay)(?:name|id)?")
_ALLELE = re.compile(r"allele(?:\d{1,3}|[ab])")
_GENOTYPE = re.compile(r"genotype|call|alleles|gt")
_MOST_ALLELES = 12


def long_cells(grid: Grid, options: ReadOptions, wanted: Wanted) -> Written | None:
    for top, row in enumerate(grid.rows[:20]):
        keys = list(map(headings.key, row[:200]))
        locus = next((n for n, key in enumerate(keys) if _LOCUS.fullmatch(key)), None)
        alleles = [n for n, key in enumerate(keys) if _ALLELE.fullmatch(key)]
        alleles = alleles or [n for n, key in enumerate(keys) if _GENOTYPE.fullmatch(key)][-1:]
        plant = _plant_column(row[:200], alleles, options)
        if locus is not None and plant is not None and alleles:
            body = {
                n: row
                for n, row in enumerate(grid.rows[top + 1 :], top + 1)
                if any(row[k] for k in alleles) or row[locus]
            }
            filled = [[row[k] for k in alleles if row[k]] for row in list(body.values())[:500]]
            # A list of bands has one call a row, and one of peaks has many.
            pairs = sum(len(cells) > 1 or len(alleles_in("".join(cells)) or ()) > 1 for cells in filled)
            peaks = sum(len(cells) > (_MOST_ALLELES if wanted.kind else 3) for cells in filled) * 10 > len(filled)
            if not peaks and (pairs or (wanted.firm and filled)):
                return _cells(grid, body, (plant, locus, alleles), row[plant], options)
    return None


def _plant_column(row: list[str], alleles: list[int], options: ReadOptions) -> int | None:
    """GeneMapper's Sample File is the trace's, and its Sample Name the plant's."""
    told = headings.key(options.column.get("accession", ""))
    ranked = [
        (headings.key(cell) != told, "file" in cell.lower(), rank, n)
        for n, cell in enumerate(row)
        if n not in alleles
        if (rank := 0 if told == headings.key(cell) != "" else headings.rank(cell, "accession")) is not None
        or (rank := 9 if headings.names_role(cell, "name") or headings.key(cell) == "subjectid" else None) is not None
    ]
    return min(ranked)[-1] if ranked else None


def _cells(
    grid: Grid, body: dict[int, list[str]], columns: tuple[int, int, list[int]], heading: str, options: ReadOptions
) -> Written:
    plant, locus, alleles = columns
    ids, names = (tidy_names([row[column] for row in body.values()]) for column in (plant, locus))
    lanes: dict[tuple[str, int], dict[str, int]] = {}
    seen = Counter[tuple[str, str]]()
    for n, id_, name in zip(body, ids, names, strict=True):
        if not id_ or not name:
            raise InputError(
                f"{grid.name}, row {n + 1} lacks its {'locus' if id_ else 'accession'}. Add it, or delete the row."
            )
        # A second row for one plant and locus is a second reading, as a repeated identifier is in a table.
        lanes.setdefault((id_, seen[id_, name]), {})[name] = n
        seen[id_, name] += 1
    notes, every = Notes(), list(dict.fromkeys(names))
    notes.describe(f"{grid.name}: {_LAYOUT}, with {counted(len(set(ids)), 'accession')} under {heading!r}.")
    notes.warn(grid.doubt)
    loci = [every[k] for k in kept_loci(grid.name, len(every), options, notes)]
    if is_mostly_void(len(lanes) * len(loci), len(body)):
        raise InputError(
            f"{grid.name} is too large a table for what it holds. Name each plant and locus alike throughout."
        )
    rows = list(lanes.values())
    cells = ([BESIDE.join(body[own[name]][k] for k in alleles) if name in own else "" for name in loci] for own in rows)
    plants = bare_table(grid, [id_ for id_, _ in lanes], loci, notes, [f"row {min(own.values()) + 1}" for own in rows])
    plants.obeyed.update(["accession"] * (headings.key(options.column.get("accession", "")) == headings.key(heading)))
    return Written(plants, _LAYOUT, loci, cells, place=lambda row, column: f"row {rows[row][loci[column]] + 1}")
