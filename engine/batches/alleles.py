"""Two tables of genotypes on one set of alleles.

A table has a column only for the alleles that its own plants show. So an allele that only the other table has is absent
wherever its locus was read, where a gel's band would be missing.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kinband.engine.collection import MISSING, Collection
from kinband.engine.errors import InputError
from kinband.engine.genotypes import Locus, allele_band, loci_of, locus_key
from kinband.engine.option_names import option
from kinband.engine.reporting import Reporter, listed

_OTHER_STRAND = str.maketrans("ACGT", "TGCA")
_CODINGS = {"as dosages": {"ref", "alt"}, "as bases": set("ACGT"), "as A and B": set("AB")}


def shared_loci(one: Collection, other: Collection) -> list[tuple[Locus, Locus]]:
    """The loci that both have under one name, each as the first and as the second collection has it."""
    theirs = {locus.name: locus for locus in loci_of(other)}
    return [(locus, theirs[locus.name]) for locus in loci_of(one) if locus.name in theirs]


def on_same_alleles(stored: Collection, new: Collection) -> tuple[Collection, Collection]:
    """Both, with the same columns at each locus that they share and write in the same way."""
    new = _under_stored_loci(stored, new)
    return _with_alleles_of(stored, new), _with_alleles_of(new, stored)


def _with_alleles_of(data: Collection, other: Collection) -> Collection:
    added = [
        (mine, allele)
        for mine, theirs in shared_loci(data, other)
        if not _mismatch(mine, theirs)
        for allele in theirs.alleles
        if allele not in mine.alleles
    ]
    if not added:
        return data
    # A genotype such as 151/? rules no allele out.
    blocks = (data.calls[:, list(locus.columns)] for locus, _ in added)
    unread = [(calls == MISSING).any(axis=1) & (calls != 0).all(axis=1) for calls in blocks]
    return replace(
        data,
        bands=(*data.bands, *(allele_band(locus.name, allele) for locus, allele in added)),
        primers=(*data.primers, *(locus.name for locus, _ in added)),
        markers=(*data.markers, *(locus.kind for locus, _ in added)),
        calls=np.hstack([data.calls, np.where(unread, MISSING, 0).astype(np.int8).T]),
    )


def _under_stored_loci(stored: Collection, new: Collection) -> Collection:
    """`new`, with a locus such as `VVS 2` or `vvs2` under its stored name, if that can only be one."""
    ours, theirs = ({locus.name for locus in loci_of(data)} for data in (stored, new))
    spellings: dict[str, list[str]] = {}
    for name in sorted(ours ^ theirs):
        spellings.setdefault(locus_key(name), []).append(name)
    pairs = [sorted(names, key=ours.__contains__) for names in spellings.values() if len(names) == 2]
    known = {name: stored_name for name, stored_name in pairs if name in theirs and stored_name in ours}
    bands, primers = list(new.bands), list(new.primers)
    for locus in loci_of(new):
        if locus.name in known:
            for allele, column in zip(locus.alleles, locus.columns, strict=True):
                bands[column], primers[column] = allele_band(known[locus.name], allele), known[locus.name]
    return replace(new, bands=tuple(bands), primers=tuple(primers))


def check_codings(stored: Collection, new: Collection, reporter: Reporter) -> None:
    """Refuse a marker that the two write in ways that cannot be compared, such as dosages and letters."""
    new = _under_stored_loci(stored, new)
    shared = shared_loci(stored, new)
    mismatches = [f"{ours.name} {how}" for ours, theirs in shared if (how := _mismatch(ours, theirs))]
    if mismatches := mismatches + list(_as_plain_bands(stored, new)):
        raise InputError(
            f"The new genotypes cannot be compared with the stored ones: {listed(mismatches, 3)}. Ask the lab for the "
            f"stored coding, say what kind the file is with {option('markers')}, or leave these loci out with "
            f"{option('ignore')}."
        )
    if odd := [
        f"{ours.name} ({'/'.join(ours.alleles)}, now {'/'.join(theirs.alleles)})"
        for ours, theirs in shared
        if ours.kind == "snp" and len({*ours.alleles, *theirs.alleles}) > max(2, len(ours.alleles))
    ]:
        reporter.warn(f"These SNPs get a third allele, which is rare: {listed(odd, 5)}. Check that they are the same.")


def _mismatch(ours: Locus, theirs: Locus) -> str:
    if ours.kind != theirs.kind:
        return f"is stored as {ours.kind.upper()} and now read as {theirs.kind.upper()}"
    old, new = set(ours.alleles), set(theirs.alleles)
    if ours.kind == "snp":
        before, now = ([name for name, known in _CODINGS.items() if alleles <= known] for alleles in (old, new))
        if not set(before) & set(now) and ("as dosages" in before + now or len(old | new) > 2):
            return f"is stored {_written(ours, before)} and now written {_written(theirs, now)}"
        if len(old | new) > 2 and len(old | {allele.translate(_OTHER_STRAND) for allele in new}) <= 2:
            return f"is stored as {'/'.join(ours.alleles)} and now read on the other strand, {'/'.join(theirs.alleles)}"
    return ""


def _written(locus: Locus, codings: list[str]) -> str:
    return codings[0] if codings else f"as {'/'.join(locus.alleles)}"


def _as_plain_bands(stored: Collection, new: Collection) -> Iterator[str]:
    """A few plants' dosages may all be 0 or 1, and then look like bands."""
    for data, other, how in (
        (stored, new, "is stored as {} and now read as a band"),
        (new, stored, "is stored as a band and now read as {}"),
    ):
        plain = {band for band, kind in zip(other.bands, other.markers, strict=True) if kind == "bands"}
        for locus in loci_of(data):
            if plain & {locus.name, *(data.bands[column] for column in locus.columns)}:
                yield f"{locus.name} {how.format(locus.kind.upper())}"
