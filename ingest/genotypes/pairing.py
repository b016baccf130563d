"""Which of a matrix's lines are one locus, or one plant, where each allele has a cell of its own."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest.bands.block import Side
from kinband.ingest.bands.labels import Label, headed
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import Style, alleles_in
from kinband.ingest.genotypes.columns import Group, groups_in, lines_of_a_plant
from kinband.ingest.genotypes.matrix import SAMPLE, Matrix, set_aside
from kinband.ingest.genotypes.table import NoGenotypesError
from kinband.ingest.notes import quoted


def loci_in(matrix: Matrix) -> tuple[Label | None, list[Group]]:
    """The line of the loci's names, and each locus's places among the markers."""
    if paired := _paired(matrix):
        label, groups = paired
        inner = [n for n, group in enumerate(groups) if len(group.places) > 1]
        lone = [matrix.markers.members[group.places[0]] for group in groups if len(group.places) == 1]
        if strays := [group for group in groups[inner[0] : inner[-1]] if len(group.places) == 1]:
            place = matrix.markers.lines.place(matrix.markers.members[strays[0].places[0]])
            raise InputError(
                f"{matrix.grid.name}, {place} ({quoted(strays[0].name)}) has one allele, where the other loci have "
                f'two. Give both columns of a locus the same heading, or leave it out with --ignore "{place}".'
            )
        if inner[0] and not groups[inner[0] - 1].name and inner[-1] + 1 < len(groups):
            raise InputError(
                f"{matrix.grid.name} has alleles with no heading before {groups[inner[0]].name}, and only one column "
                f"for {groups[inner[-1] + 1].name}. Put each locus's name over the first of its columns."
            )
        kept = replace(matrix.markers, members=[line for line in matrix.markers.members if line not in lone])
        named_apart = matrix.classify.style is Style.DOSAGES and label.distinct == len(label.values)
        if not named_apart or _are_alleles(_in_twos(kept, matrix.plants)):
            set_aside(matrix.markers, lone)
            label = next(one for one in matrix.above() if one.line == label.line)
            return label, groups_in(tidy_names(label.values))
    names = matrix.names()
    loci = tidy_names(names.values) if names else [""] * len(matrix.markers.members)
    return names, [Group(name, range(n, n + 1)) for n, name in enumerate(loci)]


def _paired(matrix: Matrix) -> tuple[Label, list[Group]] | None:
    """The headings that give each locus several columns, and those columns."""
    if matrix.whole:
        return None
    told = headed(matrix.above(), matrix.options.column.get("band") or matrix.plan.bands)
    sized = matrix.classify.style in (Style.SIZES, Style.CODES)
    found = []
    labels = [told] if told else [label for label in matrix.above() if label.leading]
    # A dosage or a letter is a whole genotype, so beside a name for each SNP its chromosome pairs nothing.
    own = [label for label in labels if label.distinct == len(label.values) and not label.numeric and not sized]
    for label in own or labels:
        groups = groups_in(tidy_names(label.values))
        sizes = [len(group.places) for group in groups if len(group.places) > 1]
        share = (sum(sizes) if sized else 2 * sizes.count(2)) / len(label.values)
        names = {group.name for group in groups if len(group.places) > 1}
        alone = len(sizes) == 1 and (
            sizes != [2] or len(groups) > 1 or not sized or f"{groups[0].name}1" in label.values
        )
        numbers = label.distinct == len(label.values) and max(sizes, default=0) == 8
        if share > (0.5 if sized else 0.8) and len(names) * 2 > len(sizes) and not alone and not numbers:
            found.append((len(names), label.line, label, groups))
    return max(found, key=lambda one: one[:2])[2:] if found else None


def _are_alleles(pairs: Iterator[tuple[str, str]]) -> bool:
    """Whether cells of 0, 1 and 2 that come in twos are alleles, with 0 for missing, and not dosages."""
    seen = Counter(frozenset(filter(None, (alleles_in(one), alleles_in(other)))) for one, other in pairs)
    zero, one, two = (("0",), ("1",), ("2",))
    with_zero = seen[frozenset((zero, one))] + seen[frozenset((zero, two))]
    return not {zero, one, two} <= set[object]().union(*seen) or seen[frozenset((one, two))] > 10 * with_zero


def _in_twos(side: Side, across: Side) -> Iterator[tuple[str, str]]:
    for lines in list(zip(side.members[::2], side.members[1::2], strict=False))[:SAMPLE]:
        yield from zip(*(side.lines.cells(line, across.members[: 5 * SAMPLE]) for line in lines), strict=True)


def paired_by_alleles(matrix: Matrix, groups: list[Group]) -> list[Group]:
    """Where the headings do not pair the columns, neighbours that share their alleles do."""
    own = [set(matrix.alleles(matrix.markers, line, matrix.plants)) for line in matrix.markers.members]
    shared = [bool(one & other) for one, other in pairwise(own)]
    if matrix.wanted.kind and sum(shared[::2]) * 2 < len(shared[::2]):
        matrix.notes.warn(
            f"{matrix.grid.name} has one allele for each locus, so every plant was read as a homozygote. That is "
            "right for inbred lines. But if each allele has a column, give both of a locus the same heading."
        )
        return groups
    if len(groups) % 2 or not matrix.wanted.kind or not all(shared[::2]) or sum(shared[1::2]) * 2 > len(shared[1::2]):
        likely = matrix.wanted.firm or (matrix.classify.style is Style.SIZES and len(groups) > 3)
        raise (InputError if likely and matrix.classify.outnumber_calls else NoGenotypesError)(
            f"{matrix.grid.name} seems to hold allele sizes, one in each cell, but its headings do not show which "
            "columns are one locus. Put a locus's two columns side by side under the same heading, or write both "
            f"alleles in one cell.{' Or give --markers ssr, to go by the alleles.' * (not matrix.wanted.kind)}"
        )
    pairs = listed((f"{a.name} with {b.name}" for a, b in zip(groups[::2], groups[1::2], strict=True)), 3)
    matrix.notes.warn(f"{matrix.grid.name}: its headings do not pair its columns, so they were taken in twos: {pairs}.")
    return [Group(group.name, range(n * 2, n * 2 + 2)) for n, group in enumerate(groups[::2])]


def lines_of_plants(matrix: Matrix) -> list[list[int]]:
    """For a table with one column a locus, in which a plant may have a line for each allele."""
    members, (_, identifiers) = matrix.plants.members, matrix.identifiers()
    copies = lines_of_a_plant(identifiers.values) if identifiers and not matrix.whole else 1
    if matrix.classify.style in (Style.DOSAGES, Style.LETTERS) and copies > 1:
        alleles = matrix.classify.style is Style.LETTERS or _are_alleles(_in_twos(matrix.plants, matrix.markers))
        copies = copies if alleles and not matrix.options.repeated else 1
    return [members[n : n + copies] for n in range(0, len(members), copies)]
