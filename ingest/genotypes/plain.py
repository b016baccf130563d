"""A matrix as each plant's cells at each locus, with an account of where they were found."""

from collections.abc import Sequence
from dataclasses import replace

from kinband.engine.errors import InputError
from kinband.engine.reporting import counted, listed
from kinband.ingest import headings
from kinband.ingest.bands import account, refusals
from kinband.ingest.bands.calls import Kind
from kinband.ingest.bands.labels import Label, labels_of
from kinband.ingest.bands.plain import (
    MarkerTable,
    nameless_problems,
    obeyed_ignores,
    told_labels,
)
from kinband.ingest.bands.words import words_of
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import BESIDE, Style
from kinband.ingest.genotypes.columns import Group
from kinband.ingest.genotypes.matrix import NO_MARKER, Matrix
from kinband.ingest.genotypes.pairing import lines_of_plants, loci_in, paired_by_alleles
from kinband.ingest.genotypes.spelling import Written
from kinband.ingest.genotypes.table import NoGenotypesError, check_plants, kept_loci
from kinband.ingest.notes import Notes


def written_in(matrix: Matrix) -> Written:
    names, groups = loci_in(matrix)
    single = len(groups) == len(matrix.markers.members)
    lines = lines_of_plants(matrix) if single else [[line] for line in matrix.plants.members]
    single = single and len(lines[0]) == 1 and not matrix.whole
    if single and not matrix.pairs and matrix.classify.style in (Style.SIZES, Style.CODES):
        groups = paired_by_alleles(matrix, groups)
    if not matrix.wanted.kind and (
        min(len(groups), len(lines)) < 2 or names is None or matrix.identifiers()[1] is None
    ):
        raise NoGenotypesError(f"{matrix.grid.name} has too few names to be sure of.")
    thinning = Notes()
    loci = [group.name or f"locus{n + 1}" for n, group in enumerate(groups)]
    kept = kept_loci(matrix.grid.name, len(groups), matrix.options, thinning)
    check_plants(matrix.grid.name, len(lines), len(kept))
    plants = _plants(matrix, lines, names, groups)
    thinning.pass_on(plants.notes)
    columns = [[matrix.markers.members[n] for n in groups[k].places] for k in kept]

    def place(row: int, column: int) -> str:
        both = [matrix.plants.lines.places(lines[row]), matrix.markers.lines.places(columns[column])]
        return ", ".join(both if matrix.in_rows else both[::-1])

    def fits(cell: str) -> bool:
        return matrix.bounded or matrix.classify[cell] <= Kind.BLANK

    dosages = single and matrix.classify.style is Style.DOSAGES
    rows = (_cells(matrix, own, columns) for own in lines)
    packed = matrix.classify.style is Style.PACKED
    return Written(
        plants, matrix.plan.layout, [loci[k] for k in kept], rows, dosages, None, place, None if packed else fits
    )


def _cells(matrix: Matrix, lines: list[int], columns: list[list[int]]) -> Sequence[str]:
    cell = matrix.plants.lines.cell
    if len(lines) == 1 and max(map(len, columns)) == 1:
        cells = [cell(lines[0], places[0]) for places in columns]
    else:
        cells = [BESIDE.join([cell(line, n) for line in lines for n in places]) for places in columns]
    if matrix.classify.style is Style.PACKED:
        return [f"{cell[:-3]}/{cell[-3:]}" if cell.isdigit() and len(cell) in (5, 6) else cell for cell in cells]
    return cells


def _plants(matrix: Matrix, lines: list[list[int]], names: Label | None, groups: list[Group]) -> MarkerTable:
    """With the account of where everything was found."""
    grid, notes, every = matrix.grid, Notes(), replace(matrix.plants)
    kinds = matrix.rows.lines.kinds[matrix.rows.members].take(matrix.columns.members, axis=1)
    last_named = any(label.values[-1] for label in labels_of(matrix.columns, matrix.rows))
    problems = refusals.length_problems(
        matrix.rows, matrix.columns, kinds, last_named=last_named or len(groups[-1].places) == len(groups[0].places) > 1
    )
    matrix.plants = replace(matrix.plants, members=[own[0] for own in lines])
    details, identifiers = matrix.identifiers()
    if problems := nameless_problems(matrix.plants, identifiers) + problems + _unsplit_rows(matrix):
        raise InputError.listing(problems)
    ids = tidy_names(identifiers.values) if identifiers else [str(n + 1) for n in range(len(lines))]
    places = list(map(matrix.plants.lines.place, matrix.plants.members))
    several = len(groups) < len(matrix.markers.members)
    shape = f" with {len(lines[0])} {matrix.plants.lines.word}s a plant" * (len(lines[0]) > 1)
    shape += f" with a {matrix.markers.lines.word} for each allele" * several
    account.tell_layout(
        matrix.plan.layout + shape, matrix.plants, matrix.markers, notes, "allele" if several else "locus"
    )
    for told in (matrix.plan.notes, matrix.notes):
        told.pass_on(notes)
    notes.warn(grid.doubt)
    notes.warn(matrix.doubt)
    account.tell_plants_like_totals(grid, ids, places, matrix.known, notes)
    account.tell_doubtful_plants(every, [names], notes, "like the others")
    account.tell_names(grid, identifiers, names, None, notes, "locus")
    account.tell_set_aside(matrix.markers, matrix.plants, details, [identifiers], notes)
    account.tell_set_aside(matrix.plants, matrix.markers, matrix.above(), [names], notes)
    _tell_of_unread_loci(matrix, details, identifiers, notes)
    if (declared := matrix.plan.declared) and declared != (len(ids), len(groups)):
        notes.warn(
            f"{grid.name} says that it has {counted(declared[0], 'accession')} and "
            f"{counted(declared[1], 'locus')}, but {len(ids)} and {len(groups)} were found. Check that it is whole."
        )
    return MarkerTable(
        grid=grid,
        ids=ids,
        bands=names.values if names else [],
        places=places,
        notes=notes,
        details=[label for label in details if label is not identifiers],
        obeyed={
            *told_labels(matrix.options, details, matrix.above()),
            *obeyed_ignores(matrix.options, every, matrix.markers),
        },
        numbered=identifiers is None,
        id_heading=identifiers.heading if identifiers else "",
    )


def _unsplit_rows(matrix: Matrix) -> list[str]:
    """A row pasted in with another separator is all in its first cell, and would pass for a remark."""
    problems, least = [], max(3, len(matrix.columns.members) // 2)
    for n in (n for n in (*matrix.rows.members, *matrix.rows.others) if not any(matrix.grid.rows[n][1:])):
        words = words_of(matrix.grid.rows[n][0])
        if sum(matrix.classify[word] <= Kind.ONE for word in words) >= max(least, len(words) / 4):
            problems.append(
                f"{matrix.grid.name}, row {n + 1} has all its genotypes in one cell. Split it like the rest."
            )
    return problems


def _tell_of_unread_loci(matrix: Matrix, details: list[Label], identifiers: Label | None, notes: Notes) -> None:
    """A heading with a number in it, over cells that are no genotypes, may be a locus written another way."""
    odd = [
        str(label)
        for label in details
        if label is not identifiers and any(map(str.isdigit, label.heading))
        if not NO_MARKER.fullmatch(headings.key(label.heading)) and not headings.is_known(label.heading)
    ]
    if odd:
        notes.warn(
            f"{matrix.grid.name}: {listed(odd, 10)} may be markers, but are not written like the loci, and were set "
            "aside. Bands, SSRs and SNPs each need a file or a sheet of their own."
        )
