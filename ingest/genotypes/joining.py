"""Several tables of genotypes as one, and beside the bands: more plants, more loci, and plants that were read twice."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinband.engine.collection import MISSING, Accession, Collection, Marker, Replicates
from kinband.engine.errors import InputError
from kinband.engine.genotypes import UNREAD, Codes, Genotype, from_codes, in_order, locus_key
from kinband.engine.reporting import counted, listed
from kinband.ingest.bands.joining import Joined, refuse_unjoinable, with_repeats_numbered
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.genotypes.cells import ALTERNATIVE, REFERENCE
from kinband.ingest.genotypes.table import GenotypeTable, check_plants, too_many_loci
from kinband.ingest.io.limits import MOST_LOCI
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_BANDS: Marker = "bands"


class Readings:
    """Every row of every table, over all their loci. A plant may have several."""

    def __init__(self, tables: Sequence[GenotypeTable], notes: Notes) -> None:
        self.tables = _with_loci_named_alike(tables, notes)
        self.kinds: dict[str, Marker] = {locus: table.kind for table in self.tables for locus in table.loci}
        if len(self.kinds) > MOST_LOCI:
            raise too_many_loci("The files' sum", f"{len(self.kinds):,}")
        _compare_alleles(self.tables, notes)
        rows = sum(len(table.ids) for table in tables)
        check_plants("The files' sum", rows, len(self.kinds))
        self.code_of: dict[Genotype, int] = {frozenset(): 0}
        self.codes: Codes = np.zeros((rows, len(self.kinds)), dtype=np.int32)
        column_of, start = {locus: n for n, locus in enumerate(self.kinds)}, 0
        for table in self.tables:
            own = np.array(list(map(self.code, table.genotypes)), dtype=np.int32)
            self.codes[start : start + len(table.ids), [column_of[locus] for locus in table.loci]] = own[table.codes]
            start += len(table.ids)

    def code(self, genotype: Genotype) -> int:
        return self.code_of.setdefault(genotype, len(self.code_of))

    def collection(self, accessions: Sequence[Accession], codes: Codes) -> Collection:
        return from_codes(accessions, list(self.kinds), codes, list(self.code_of), list(self.kinds.values()))


def join_genotypes(
    readings: Readings, band_tables: Sequence[MarkerTable], options: ReadOptions, notes: Notes
) -> Joined:
    tables, written, unsettled = readings.tables, dict[str, str](), list[str]()
    for table in tables:
        if others := [*(other for other in tables if other is not table), *band_tables]:
            shared = any(set(table.loci) & set(other.loci) for other in tables if other is not table)
            refuse_unjoinable(table, others, shares_markers=shared)
    if options.repeated != "replicates":
        tables = [with_repeats_numbered(table, options, notes, written, unsettled) for table in tables]
    rows = defaultdict(list)
    for row, id_ in enumerate(id_ for table in tables for id_ in table.ids):
        rows[id_].append(row)
    codes, compared, clashes = _merged(readings, list(rows.values()))
    ids = list(rows)
    if options.repeated == "replicates" and compared:
        plants = counted(sum(len(own) > 1 for own in rows.values()), "accession")
        notes.say(
            f"Merged the replicate genotypes of {plants}. They disagree in {len(clashes):,} of "
            f"{counted(compared, 'genotype')} ({len(clashes) / compared:.1%}), which keep only the alleles that are in "
            "every reading."
        )
    elif clashes:
        unsettled.append(_clash_message(readings, clashes, rows))
    if len(tables) > 1:
        notes.describe(f"All {len(tables)} tables of genotypes: joined on the accession and the locus.")
        _tell_of_gaps(tables, ids, notes)
        if len(ids) == len(readings.codes) and "ssr" in readings.kinds.values():
            notes.describe(
                f"All {len(tables)} tables of genotypes: no identifier is in two of them. If they are from different "
                "labs, have both read a few of the same plants, so that a shift in allele sizes can be seen."
            )
    whole = readings.collection([Accession(id_) for id_ in ids], codes)
    return Joined(
        ids, list(whole.bands), list(whole.primers), whole.calls, written, unsettled, Replicates(), [], whole.markers
    )


def beside(bands: Joined, genotypes: Joined, notes: Notes) -> Joined:
    """A plant that has only one kind is missing in the other."""
    if same := sorted(set(bands.bands) & set(genotypes.bands)):
        raise InputError(f"The band table has alleles that the genotypes have too: {listed(same, 5)}. Give them once.")
    ids = list(dict.fromkeys([*bands.ids, *genotypes.ids]))
    row_of, blocks = {id_: row for row, id_ in enumerate(ids)}, []
    for part, has, lacks in ((bands, "genotypes", "bands"), (genotypes, "bands", "genotypes")):
        blocks.append(np.full((len(ids), len(part.bands)), MISSING, dtype=np.int8))
        blocks[-1][[row_of[id_] for id_ in part.ids]] = part.calls
        if absent := sorted(set(ids) - set(part.ids), key=row_of.__getitem__):
            notes.warn(f"{counted(len(absent), 'accession')} with {has} but no {lacks}: {listed(absent)}.")
    notes.describe("Bands and genotypes: joined on the accession.")
    return replace(
        bands,
        ids=ids,
        bands=bands.bands + genotypes.bands,
        primers=bands.primers + genotypes.primers,
        calls=np.hstack(blocks),
        written=bands.written | genotypes.written,
        unsettled=bands.unsettled + genotypes.unsettled,
        markers=(*(_BANDS for _ in bands.bands), *genotypes.markers),
    )


def _with_loci_named_alike(tables: Sequence[GenotypeTable], notes: Notes) -> list[GenotypeTable]:
    """VrZAG62 in one file is VRZAG 62 in another."""
    first: dict[str, str] = {}
    result = []
    for table in tables:
        keys = list(map(locus_key, table.loci))
        counts, own = Counter(keys), set(table.loci)
        named = [
            first.get(key, locus) if counts[key] == 1 else locus for key, locus in zip(keys, table.loci, strict=True)
        ]
        if renamed := [f"{old} is {new}" for old, new in zip(table.loci, named, strict=True) if new not in own]:
            notes.say(f"{table.grid.name}: matched to an earlier table's loci: {listed(renamed, 10)}.")
        first = dict(zip(keys, named, strict=True)) | first
        result.append(replace(table, loci=named))
    return result


def _compare_alleles(tables: Sequence[GenotypeTable], notes: Notes) -> None:
    """Two tables must name a locus's alleles in one way, or no plant of one would match any of the other."""
    seen: dict[str, tuple[str, str, set[str]]] = {}
    flipped = []
    for table in tables if len(tables) > 1 else ():
        for locus, alleles in zip(table.loci, table.alleles(), strict=True):
            way = "dosages" if alleles <= {REFERENCE, ALTERNATIVE} else "numbers" if min(alleles) < "A" else "letters"
            way = f"{table.kind.upper()} {way}"
            other, name, earlier = seen.setdefault(locus, (way, table.grid.name, alleles))
            if other != way:
                raise InputError(
                    f"{name} has {locus} as {other}, and {table.grid.name} as {way}, so their alleles cannot be "
                    "matched. Write them alike in both, or rename the locus if it is another."
                )
            if table.kind == "snp" and len(earlier | alleles) > max(2, len(earlier), len(alleles)):
                flipped.append(f"{locus} ({'/'.join(in_order(earlier))} and {'/'.join(in_order(alleles))})")
    if flipped:
        notes.warn(
            f"The tables have different alleles at {counted(len(flipped), 'SNP')}, as when one reads the other strand: "
            f"{listed(flipped, 10)}. Put them on one strand, or true parents will seem excluded."
        )


def _merged(readings: Readings, plants: list[list[int]]) -> tuple[Codes, int, list[tuple[int, int]]]:
    """One row a plant; how many genotypes were read more than once; and the plant and locus of each that differs."""
    codes = readings.codes[[rows[0] for rows in plants]]
    genotypes, compared, clashes = list(readings.code_of), 0, []
    for plant, rows in enumerate(plants):
        if len(rows) > 1:
            lanes = readings.codes[rows]
            codes[plant] = lanes.max(axis=0)
            compared += int((np.count_nonzero(lanes, axis=0) > 1).sum())
            for locus in np.flatnonzero(((lanes != codes[plant]) & (lanes > 0)).any(axis=0)).tolist():
                agreed, clash = _agreed([genotypes[code] for code in lanes[:, locus] if code])
                codes[plant, locus] = readings.code(agreed)
                clashes += [(plant, locus)] * clash
    return codes, compared, clashes


def _agreed(readings: list[Genotype]) -> tuple[Genotype, bool]:
    """What differing readings have in common, and whether they contradict one another: 151/? and 151/155 do not."""
    whole = {genotype for genotype in readings if UNREAD not in genotype}
    if len(whole) == 1 and all(genotype - {UNREAD} <= min(whole) for genotype in readings):
        return whole.pop(), False
    common = frozenset.intersection(*readings) - {UNREAD}
    return common | {UNREAD} if len(common) == 1 else common, True


def _clash_message(readings: Readings, clashes: list[tuple[int, int]], rows: dict[str, list[int]]) -> str:
    (plant, locus), genotypes = clashes[0], list(readings.code_of)
    id_, names = list(rows)[plant], [table.grid.name for table in readings.tables for _ in table.ids]
    spelt = [
        f"{'/'.join(in_order(genotypes[code]))} in {names[row]}"
        for row in rows[id_]
        if (code := readings.codes[row, locus])
    ]
    return (
        f"The tables disagree in {counted(len(clashes), 'genotype')} of plants that are in several: {id_} at "
        f"{list(readings.kinds)[locus]} is {' and '.join(spelt)}. Mend them, or give --repeated replicates to keep "
        "only the alleles on which they agree."
    )


def _tell_of_gaps(tables: Sequence[GenotypeTable], ids: list[str], notes: Notes) -> None:
    loci = list(dict.fromkeys(locus for table in tables for locus in table.loci))
    held = [(set(table.ids), set(table.loci)) for table in tables]
    groups = defaultdict(list)
    for id_ in ids:
        groups[tuple(n for n, (own, _) in enumerate(held) if id_ in own)].append(id_)
    for among, plants in groups.items():
        if lacking := [locus for locus in loci if not any(locus in held[n][1] for n in among)]:
            notes.warn(
                f"No table has {counted(len(lacking), 'locus')} ({listed(lacking, 10)}) for "
                f"{counted(len(plants), 'accession')}, so those genotypes are missing: {listed(plants, 10)}."
            )
