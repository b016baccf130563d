"""Whether a new batch's alleles mean what the stored ones do. If not, true parents would seem excluded."""

import numpy as np

from kinband.engine.batches.alleles import shared_loci
from kinband.engine.batches.shifts import find_shifts, shift_warning
from kinband.engine.collection import Calls, Collection
from kinband.engine.errors import InputError
from kinband.engine.genotypes import Locus
from kinband.engine.option_names import option
from kinband.engine.reporting import Reporter, listed

FEWEST_OPPOSITE = 2
"""Plants that must have turned from one homozygote into the other. One may be a misreading."""
FEWEST_PLANTS = 5
"""On each side, to judge a locus without plants in common."""
COMMON, RARE = 0.75, 0.25


def check_scales(stored: Collection, new: Collection, reporter: Reporter) -> None:
    """Refuse what plants in common prove, and warn of what the frequencies suggest. Both have the same alleles."""
    if shifts := find_shifts(stored, new):
        named = [shift._replace(first="the stored run", second="the new batch") for shift in shifts]
        raise InputError(shift_warning(named))
    common = [id_ for id_ in new.ids if id_ in stored.row_of]
    before, after = ([data.row_of[id_] for id_ in common] for data in (stored, new))
    turned, odd = [], []
    for ours, theirs in shared_loci(stored, new):
        old, added = stored.calls[:, list(ours.columns)], new.calls[:, list(theirs.columns)]
        if ours.kind == "snp" and _is_turned(old[before], added[after]):
            turned.append(ours.name)
        elif _are_apart(ours, old, added) and not _vouched(old[before], added[after]):
            odd.append(ours.name)
    if turned:
        raise InputError(
            f"At {listed(turned, 10)}, plants that were read before now have the opposite homozygote. Either the new "
            "file counts the other allele or reads the other strand, or these are other plants. Ask the lab for the "
            f"stored coding, or leave these loci out with {option('ignore')}."
        )
    if odd:
        reporter.warn(
            f"The new plants mostly have alleles that the stored ones seldom do, at {listed(odd, 10)}. They may be a "
            "family of their own. But if the lab sizes or codes these loci differently, true parents will seem "
            "excluded. A few stored plants, read again with the batch, would tell."
        )


def _is_turned(before: Calls, after: Calls) -> bool:
    homozygous = ((before == 1).sum(axis=1) == 1) & ((after == 1).sum(axis=1) == 1)
    opposite = homozygous & (before + after == 1).all(axis=1)
    return bool(opposite.sum() >= max(FEWEST_OPPOSITE, COMMON * homozygous.sum()))


def _vouched(before: Calls, after: Calls) -> bool:
    return bool(((before == after).all(axis=1) & (before == 1).any(axis=1)).any())


def _are_apart(locus: Locus, old: Calls, added: Calls) -> bool:
    """For an SSR, most new alleles are unknown. For a SNP, the common allele has become the rare one."""
    old, added = (calls[(calls == 1).any(axis=1)] == 1 for calls in (old, added))
    if min(len(old), len(added)) < FEWEST_PLANTS:
        return False
    before, after = (np.mean(shown / shown.sum(axis=1, keepdims=True), axis=0) for shown in (old, added))
    if locus.kind == "ssr":
        return bool(after[before == 0].sum() > 0.5)
    return bool(before.max() > COMMON and after[before.argmax()] < RARE)
