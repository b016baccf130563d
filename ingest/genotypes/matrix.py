"""A matrix of genotypes among a sheet's titles, labels and notes, found as a band table's is."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import fmean, median

import numpy as np

from kinband.engine.genotypes import UNREAD, allele_size
from kinband.engine.reporting import listed
from kinband.ingest import headings
from kinband.ingest.bands.block import Side, find_block
from kinband.ingest.bands.labels import Label, band_labels, headed, identifier_label, labels_of
from kinband.ingest.bands.lines import Lines
from kinband.ingest.bands.plain import (
    Plan,
    bounds_of,
    which_way,
)
from kinband.ingest.genotypes.cells import GenotypeClassifier, Style, alleles_in
from kinband.ingest.genotypes.columns import lines_of_a_plant
from kinband.ingest.genotypes.table import NoGenotypesError, Wanted
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

SAMPLE = 60
"""So many lines show what a matrix is like."""
_LEANING = 6.0
"""The alleles themselves count for more than the headings, and for less than the accession list."""
_ALLELES_HEADING = re.compile(r"(?:ref|alt|major|minor)(?:allele)?|alleles|strand")
_NO_PLANT = re.compile(rf"{_ALLELES_HEADING.pattern}|snp|pos|cm")
NO_MARKER = re.compile(
    rf"{_NO_PLANT.pattern}|(?:parent|mother|father|sire|dam|female|male)(?:id)?[12ab]?"
    r"|(?:year|rep|trait|flag|qc|pop|plate|plot|tree|height|area)\d*"
)
_LOCUS_NAME = re.compile(r"(?i)(?:snp|ssr|rs|msat|ax|chr)[-_ .]?\d")
_LOCUS_HEADING = re.compile(r"(?:snp|ssr|rs|variant|assay)s?(?:id|name|no)?")


class Matrix:
    """The lines of a grid that are its plants and its markers. `known` holds the accession list's folded names."""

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
            for line in self.rows.members[:SAMPLE]
            for cell in lines.cells(line, self.columns.members[: 5 * SAMPLE])
        )
        self.pairs = sample.total() - sample[0] - sample[1]
        self.whole = classify.style is Style.PACKED or self.pairs * 10 > sample[1]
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
        self._set_labels_aside()

    def alleles(self, side: Side, line: int, across: Side) -> list[str]:
        cells = side.lines.cells(line, across.members[:SAMPLE])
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
            set_aside(side, [first])

    def _leaning(self) -> float:
        """A locus's alleles are alike from plant to plant, and a plant's differ from locus to locus."""
        if self.classify.style not in (Style.SIZES, Style.LETTERS):
            return 0
        spreads = []
        for side, across in ((self.rows, self.columns), (self.columns, self.rows)):
            lines = [own for line in side.members[:SAMPLE] if (own := self.alleles(side, line, across))]
            if self.classify.style is Style.LETTERS:
                spreads.append(fmean([len(set(own) & {*"ACGT"}) for own in lines] or [0]) ** 2)
            else:
                spreads.append(median([float(np.std([allele_size(one) or 0 for one in own])) for own in lines] or [0]))
        if min(len(self.rows.members), len(self.columns.members)) < 2:
            return 0
        return _LEANING * ((spreads[0] > 2 * spreads[1]) - (spreads[1] > 2 * spreads[0]))

    def above(self) -> list[Label]:
        return labels_of(self.markers, self.plants)

    def names(self) -> Label | None:
        above = self.above()
        told = headed(above, self.options.column.get("band") or self.plan.bands)
        named = next((one for one in above if _LOCUS_HEADING.fullmatch(headings.key(one.heading))), None)
        usable = [one for one in above if not _ALLELES_HEADING.fullmatch(headings.key(one.heading))]
        return told or (named if named and named.distinct == len(named.values) else band_labels(usable, None, None)[0])

    def identifiers(self) -> tuple[list[Label], Label | None]:
        details = labels_of(self.plants, self.markers)
        told = headed(details, self.options.column.get("accession") or self.plan.identifiers)
        return details, told or identifier_label(details, self.known, self.grid.name)

    def _set_labels_aside(self) -> None:
        """Parents' numbers, a SNP's two alleles or a plot's number can pass for genotypes, but their headings tell."""
        if self.bounded:
            return
        sides = (self.markers, self.plants, NO_MARKER), (self.plants, self.markers, _NO_PLANT)
        for side, across, other in sides[: 2 - self.in_rows]:
            if above := [label for label in labels_of(side, across) if label.leading]:
                keys = dict(zip(side.members, map(headings.key, above[-1].values), strict=True))
                odd = [line for line, key in keys.items() if other.fullmatch(key)]
                if len(odd) * 2 <= len(keys):
                    set_aside(side, odd)
        if (names := self.names()) is None or names.values.count("") * 2 >= len(names.values):
            return
        named = dict(zip(self.markers.members, names.values, strict=True))
        words = [line for line, name in named.items() if not any(map(str.isdigit, name))]
        words = words if len(words) * 2 < len(named) else []
        if self.whole and self.classify.style is not Style.PACKED:
            set_aside(self.markers, [line for line in words if not self._has_pairs(self.markers, line, self.plants)])
        elif self.classify.style is Style.DOSAGES and (words := [line for line in words if named[line]]):
            self.notes.warn(
                f"{self.grid.name}: {listed(repr(named[line]) for line in words)} is unlike the other loci's names, "
                f'but was read as a locus. If it is none, give --ignore "{named[words[0]]}".'
            )


def _name_loci(labels: Sequence[Label]) -> bool:
    headed_so = (
        one.place.startswith("column") and _LOCUS_HEADING.fullmatch(headings.key(one.heading)) for one in labels
    )
    return any(headed_so) or any(all(map(_LOCUS_NAME.match, filter(None, one.values[:SAMPLE]))) for one in labels)


def set_aside(side: Side, lines: Sequence[int]) -> None:
    gone = set(lines)
    side.members, side.others = [line for line in side.members if line not in gone], sorted({*side.others, *gone})
