"""A matrix of genotypes among a sheet's titles, labels and notes, found as a band table's is."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median

import numpy as np

from kinband.engine.errors import InputError
from kinband.engine.genotypes import UNREAD, allele_size
from kinband.engine.reporting import counted, listed
from kinband.ingest import headings
from kinband.ingest.bands import account, refusals
from kinband.ingest.bands.block import Side, find_block
from kinband.ingest.bands.calls import Kind
from kinband.ingest.bands.labels import Label, band_labels, headed, identifier_label, labels_of
from kinband.ingest.bands.lines import Lines
from kinband.ingest.bands.plain import (
    MarkerTable,
    Plan,
    bounds_of,
    nameless_problems,
    obeyed_ignores,
    told_labels,
    which_way,
)
from kinband.ingest.bands.words import words_of
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import BESIDE, GenotypeClassifier, Style, alleles_in
from kinband.ingest.genotypes.columns import Group, groups_in, lines_of_a_plant
from kinband.ingest.genotypes.spelling import Written
from kinband.ingest.genotypes.table import NoGenotypesError, Wanted, check_plants, kept_loci
from kinband.ingest.notes import Notes, quoted
from kinband.ingest.options import ReadOptions

_SAMPLE = 60
"""So many lines show what a matrix is like."""
_LEANING = 6.0
"""The alleles themselves count for more than the headings, and for less than the accession list."""
_ALLELES_HEADING = re.compile(r"(?:ref|alt|major|minor)(?:allele)?|alleles|strand")
_NO_MARKER = re.compile(
    rf"{_ALLELES_HEADING.pattern}|(?:parent|mother|father|sire|dam|female|male)(?:id)?[12ab]?|snp|pos|cm"
    r"|(?:year|rep|trait|flag|qc|pop|plate|plot|tree|height|area)\d*"
)
_LOCUS_NAME = re.compile(r"(?i)(?:snp|ssr|rs|msat|ax|chr)[-_ .]?\d")
_LOCUS_HEADING = re.compile(r"(?:snp|ssr|rs|variant|assay)s?(?:id|name|no)?")


def written_in(
    plan: Plan, classify: GenotypeClassifier, options: ReadOptions, known: Collection[str], wanted: Wanted
) -> Written:
    """`known` holds the folded names of the accession list."""
    return _Matrix(plan, classify, options, known, wanted).written()


class _Matrix:
    def __init__(
        self, plan: Plan, classify: GenotypeClassifier, options: ReadOptions, known: Collection[str], wanted: Wanted
    ) -> None:
        self.plan, self.classify, self.options, self.known, self.wanted = plan, classify, options, known, wanted
        self.grid, self.notes = plan.grid, Notes()
        lines = Lines(self.grid, classify.kinds(self.grid.rows))
        down, along = bounds_of(plan, options)
        if not (self.grid.rows and (block := find_block(lines, down, along, options.ignore, known))):
            raise NoGenotypesError(
                f"{self.grid.name} has no matrix of genotypes, such as 151/155, A/G or 0, 1 and 2. "
                "If its cells were not told apart, give --separator."
            )
        self.rows, self.columns = block
        sample = Counter(
            len(alleles_in(cell, classify.missing) or ())
            for line in self.rows.members[:_SAMPLE]
            for cell in lines.cells(line, self.columns.members[: 5 * _SAMPLE])
        )
        self.whole = classify.style is Style.PACKED or (sample.total() - sample[0] - sample[1]) * 10 > sample[1]
        """Whether a cell holds a whole genotype, and not one allele or a dosage."""
        if along.first is None:
            self._release_names(self.columns, self.rows)
        if down.first is None and self.whole:
            self._release_names(self.rows, self.columns)
        of_rows, of_columns = labels_of(self.rows, self.columns), labels_of(self.columns, self.rows)
        leaning = self._leaning() + 3 * (_name_loci(of_columns) - _name_loci(of_rows))
        self.in_rows, self.doubt = which_way(replace(plan, leaning=leaning), options, of_rows, of_columns, known)
        self.plants, self.markers = block if self.in_rows else block[::-1]
        self.bounded = (along if self.in_rows else down).first is not None

    def _alleles(self, side: Side, line: int, across: Side) -> list[str]:
        cells = side.lines.cells(line, across.members[:_SAMPLE])
        found = (allele for cell in cells for allele in alleles_in(cell, self.classify.missing) or ())
        return [allele for allele in found if allele not in (UNREAD, "0")]

    def _has_pairs(self, side: Side, line: int, across: Side) -> bool:
        return any(len(alleles_in(cell) or ()) > 1 for cell in set(side.lines.cells(line, across.members)))

    def _release_names(self, side: Side, across: Side) -> None:
        """Names such as 101 and 102 look like alleles, and come first."""
        first = side.members[0]
        names = side.lines.cells(first, across.members)
        labelled = any(label.leading and label.dense for label in labels_of(across, side))
        varied = len(set(names)) * lines_of_a_plant(names) >= 0.8 * len(names)
        if len(side.members) > 1 and varied and not labelled and not self._has_pairs(side, first, across):
            _set_aside(side, [first])

    def _leaning(self) -> float:
        """A locus's alleles are alike from plant to plant, and a plant's differ from locus to locus."""
        if self.classify.style not in (Style.SIZES, Style.LETTERS):
            return 0
        spreads = []
        for side, across in ((self.rows, self.columns), (self.columns, self.rows)):
            lines = [own for line in side.members[:_SAMPLE] if (own := self._alleles(side, line, across))]
            if self.classify.style is Style.LETTERS:
                spreads.append(fmean([len(set(own) & {*"ACGT"}) for own in lines] or [0]) ** 2)
            else:
                spreads.append(median([float(np.std([allele_size(one) or 0 for one in own])) for own in lines] or [0]))
        if min(len(self.rows.members), len(self.columns.members)) < 2:
            return 0
        return _LEANING * ((spreads[0] > 2 * spreads[1]) - (spreads[1] > 2 * spreads[0]))

    def _above(self) -> list[Label]:
        return labels_of(self.markers, self.plants)

    def _names(self) -> Label | None:
        above = self._above()
        told = headed(above, self.options.column.get("band") or self.plan.bands)
        named = next((one for one in above if _LOCUS_HEADING.fullmatch(headings.key(one.heading))), None)
        usable = [one for one in above if not _ALLELES_HEADING.fullmatch(headings.key(one.heading))]
        return told or (named if named and named.distinct == len(named.values) else band_labels(usable, None, None)[0])

    def _set_labels_aside(self) -> None:
        """Parents' numbers, a SNP's two alleles or a plot's number can pass for genotypes, but their headings tell."""
        if self.bounded:
            return
        for side, across in ((self.markers, self.plants), (self.plants, self.markers))[: 2 - self.in_rows]:
            if above := [label for label in labels_of(side, across) if label.leading]:
                keys = dict(zip(side.members, map(headings.key, above[-1].values), strict=True))
                odd = [line for line, key in keys.items() if _NO_MARKER.fullmatch(key)]
                if len(odd) * 2 <= len(keys):
                    _set_aside(side, odd)
        if (names := self._names()) is None or names.values.count("") * 2 >= len(names.values):
            return
        named = dict(zip(self.markers.members, names.values, strict=True))
        words = [line for line, name in named.items() if not any(map(str.isdigit, name))]
        words = words if len(words) * 2 < len(named) else []
        if self.whole and self.classify.style is not Style.PACKED:
            _set_aside(self.markers, [line for line in words if not self._has_pairs(self.markers, line, self.plants)])
        elif self.classify.style is Style.DOSAGES and (words := [line for line in words if named[line]]):
            self.notes.warn(
                f"{self.grid.name}: {listed(repr(named[line]) for line in words)} is unlike the other loci's names, "
                f'but was read as a locus. If it is none, give --ignore "{named[words[0]]}".'
            )

    def _paired(self) -> tuple[Label, list[Group]] | None:
        """The headings that give each locus several columns, and those columns."""
        if self.whole:
            return None
        told = headed(self._above(), self.options.column.get("band") or self.plan.bands)
        sized = self.classify.style in (Style.SIZES, Style.CODES)
        found = []
        labels = [told] if told else [label for label in self._above() if label.leading]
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

    def _are_alleles(self, pairs: Iterator[tuple[str, str]]) -> bool:
        """Whether cells of 0, 1 and 2 that come in twos are alleles, with 0 for missing, and not dosages."""
        seen = Counter(frozenset(filter(None, (alleles_in(one), alleles_in(other)))) for one, other in pairs)
        zero, one, two = (("0",), ("1",), ("2",))
        with_zero = seen[frozenset((zero, one))] + seen[frozenset((zero, two))]
        return not {zero, one, two} <= set[object]().union(*seen) or seen[frozenset((one, two))] > 10 * with_zero

    def _in_twos(self, side: Side, across: Side) -> Iterator[tuple[str, str]]:
        for lines in list(zip(side.members[::2], side.members[1::2], strict=False))[:_SAMPLE]:
            yield from zip(*(side.lines.cells(line, across.members[: 5 * _SAMPLE]) for line in lines), strict=True)

    def _groups(self) -> tuple[Label | None, list[Group]]:
        if paired := self._paired():
            label, groups = paired
            inner = [n for n, group in enumerate(groups) if len(group.places) > 1]
            lone = [self.markers.members[group.places[0]] for group in groups if len(group.places) == 1]
            if strays := [group for group in groups[inner[0] : inner[-1]] if len(group.places) == 1]:
                place = self.markers.lines.place(self.markers.members[strays[0].places[0]])
                raise InputError(
                    f"{self.grid.name}, {place} ({quoted(strays[0].name)}) has one allele, where the other loci have "
                    f'two. Give both columns of a locus the same heading, or leave it out with --ignore "{place}".'
                )
            kept = replace(self.markers, members=[line for line in self.markers.members if line not in lone])
            named_apart = self.classify.style is Style.DOSAGES and label.distinct == len(label.values)
            if not named_apart or self._are_alleles(self._in_twos(kept, self.plants)):
                _set_aside(self.markers, lone)
                label = next(one for one in self._above() if one.line == label.line)
                return label, groups_in(tidy_names(label.values))
        names = self._names()
        loci = tidy_names(names.values) if names else [""] * len(self.markers.members)
        return names, [Group(name, range(n, n + 1)) for n, name in enumerate(loci)]

    def _paired_by_alleles(self, groups: list[Group]) -> list[Group]:
        """Where the headings do not pair the columns, neighbours that share their alleles do."""
        own = [set(self._alleles(self.markers, line, self.plants)) for line in self.markers.members]
        shared = [bool(one & other) for one, other in pairwise(own)]
        if len(own) % 2 or not self.wanted.kind or not all(shared[::2]) or sum(shared[1::2]) * 2 > len(shared[1::2]):
            likely = self.classify.style is Style.SIZES and len(own) > 3
            raise (InputError if likely and self.classify.outnumber_calls else NoGenotypesError)(
                f"{self.grid.name} seems to hold allele sizes, one in each cell, but its headings do not show which "
                "columns are one locus. Put a locus's two columns side by side, and give them the same heading or "
                "give --markers ssr. kinband does not read haploid data."
            )
        pairs = listed((f"{a.name} with {b.name}" for a, b in zip(groups[::2], groups[1::2], strict=True)), 3)
        self.notes.warn(f"{self.grid.name}: its headings do not pair its columns, so they were taken in twos: {pairs}.")
        return [Group(group.name, range(n * 2, n * 2 + 2)) for n, group in enumerate(groups[::2])]

    def _identifiers(self) -> tuple[list[Label], Label | None]:
        details = labels_of(self.plants, self.markers)
        told = headed(details, self.options.column.get("accession") or self.plan.identifiers)
        return details, told or identifier_label(details, self.known, self.grid.name)

    def _lines_of_plants(self) -> list[list[int]]:
        """For a table with one column a locus, in which a plant may have a line for each allele."""
        members, (_, identifiers) = self.plants.members, self._identifiers()
        copies = lines_of_a_plant(identifiers.values) if identifiers and not self.whole else 1
        if self.classify.style in (Style.DOSAGES, Style.LETTERS) and copies > 1:
            alleles = self.classify.style is Style.LETTERS or self._are_alleles(
                self._in_twos(self.plants, self.markers)
            )
            copies = copies if alleles and not self.options.repeated else 1
        return [members[n : n + copies] for n in range(0, len(members), copies)]

    def written(self) -> Written:
        self._set_labels_aside()
        names, groups = self._groups()
        single = len(groups) == len(self.markers.members)
        lines = self._lines_of_plants() if single else [[line] for line in self.plants.members]
        single = single and len(lines[0]) == 1 and not self.whole
        if single and self.classify.style in (Style.SIZES, Style.CODES):
            groups = self._paired_by_alleles(groups)
        if not self.wanted.kind and (
            min(len(groups), len(lines)) < 2 or names is None or self._identifiers()[1] is None
        ):
            raise NoGenotypesError(f"{self.grid.name} has too few names to be sure of.")
        thinning = Notes()
        loci = [group.name or f"locus{n + 1}" for n, group in enumerate(groups)]
        kept = kept_loci(self.grid.name, len(groups), self.options, thinning)
        check_plants(self.grid.name, len(lines), len(kept))
        plants = self._plants(lines, names, groups)
        thinning.pass_on(plants.notes)
        columns = [[self.markers.members[n] for n in groups[k].places] for k in kept]

        def place(row: int, column: int) -> str:
            both = [self.plants.lines.places(lines[row]), self.markers.lines.places(columns[column])]
            return ", ".join(both if self.in_rows else both[::-1])

        def fits(cell: str) -> bool:
            return self.bounded or self.classify[cell] <= Kind.BLANK

        dosages = single and self.classify.style is Style.DOSAGES
        rows = (self._cells(own, columns) for own in lines)
        packed = self.classify.style is Style.PACKED
        return Written(
            plants, self.plan.layout, [loci[k] for k in kept], rows, dosages, None, place, None if packed else fits
        )

    def _cells(self, lines: list[int], columns: list[list[int]]) -> Sequence[str]:
        cell = self.plants.lines.cell
        if len(lines) == 1 and max(map(len, columns)) == 1:
            cells = [cell(lines[0], places[0]) for places in columns]
        else:
            cells = [BESIDE.join([cell(line, n) for line in lines for n in places]) for places in columns]
        if self.classify.style is Style.PACKED:
            return [f"{cell[:-3]}/{cell[-3:]}" if cell.isdigit() and len(cell) in (5, 6) else cell for cell in cells]
        return cells

    def _plants(self, lines: list[list[int]], names: Label | None, groups: list[Group]) -> MarkerTable:
        """With the account of where everything was found."""
        grid, notes, every = self.grid, Notes(), replace(self.plants)
        kinds = self.rows.lines.kinds[self.rows.members].take(self.columns.members, axis=1)
        last_named = any(label.values[-1] for label in labels_of(self.columns, self.rows))
        problems = refusals.length_problems(
            self.rows, self.columns, kinds, last_named=last_named or len(groups[-1].places) == len(groups[0].places) > 1
        )
        self.plants = replace(self.plants, members=[own[0] for own in lines])
        details, identifiers = self._identifiers()
        if problems := nameless_problems(self.plants, identifiers) + problems + self._unsplit_rows():
            raise InputError.listing(problems)
        ids = tidy_names(identifiers.values) if identifiers else [str(n + 1) for n in range(len(lines))]
        places = list(map(self.plants.lines.place, self.plants.members))
        several = len(groups) < len(self.markers.members)
        shape = f" with {len(lines[0])} {self.plants.lines.word}s a plant" * (len(lines[0]) > 1)
        shape += f" with a {self.markers.lines.word} for each allele" * several
        account.tell_layout(
            self.plan.layout + shape, self.plants, self.markers, notes, "allele" if several else "locus"
        )
        for told in (self.plan.notes, self.notes):
            told.pass_on(notes)
        notes.warn(grid.doubt)
        notes.warn(self.doubt)
        account.tell_plants_like_totals(grid, ids, places, self.known, notes)
        account.tell_doubtful_plants(every, [names], notes, "like the others")
        account.tell_names(grid, identifiers, names, None, notes, "locus")
        account.tell_set_aside(self.markers, self.plants, details, [identifiers], notes)
        account.tell_set_aside(self.plants, self.markers, self._above(), [names], notes)
        self._tell_of_unread_loci(details, identifiers, notes)
        if (declared := self.plan.declared) and declared != (len(ids), len(groups)):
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
                *told_labels(self.options, details, self._above()),
                *obeyed_ignores(self.options, every, self.markers),
            },
            numbered=identifiers is None,
            id_heading=identifiers.heading if identifiers else "",
        )

    def _unsplit_rows(self) -> list[str]:
        """A row pasted in with another separator is all in its first cell, and would pass for a remark."""
        problems, least = [], max(3, len(self.columns.members) // 2)
        for n in (n for n in (*self.rows.members, *self.rows.others) if not any(self.grid.rows[n][1:])):
            words = words_of(self.grid.rows[n][0])
            if sum(self.classify[word] <= Kind.ONE for word in words) >= max(least, len(words) / 4):
                problems.append(
                    f"{self.grid.name}, row {n + 1} has all its genotypes in one cell. Split it like the rest."
                )
        return problems

    def _tell_of_unread_loci(self, details: list[Label], identifiers: Label | None, notes: Notes) -> None:
        """A heading with a number in it, over cells that are no genotypes, may be a locus written another way."""
        odd = [
            str(label)
            for label in details
            if label is not identifiers and any(map(str.isdigit, label.heading))
            if not _NO_MARKER.fullmatch(headings.key(label.heading)) and not headings.is_known(label.heading)
        ]
        if odd:
            notes.warn(
                f"{self.grid.name}: {listed(odd, 10)} may be markers, but are not written like the loci, and were set "
                "aside. Bands, SSRs and SNPs each need a file or a sheet of their own."
            )


def _name_loci(labels: Sequence[Label]) -> bool:
    headed_so = (
        one.place.startswith("column") and _LOCUS_HEADING.fullmatch(headings.key(one.heading)) for one in labels
    )
    return any(headed_so) or any(all(map(_LOCUS_NAME.match, filter(None, one.values[:_SAMPLE]))) for one in labels)


def _set_aside(side: Side, lines: Sequence[int]) -> None:
    gone = set(lines)
    side.members, side.others = [line for line in side.members if line not in gone], sorted({*side.others, *gone})
