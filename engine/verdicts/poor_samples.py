"""Refutations that rest on a poor sample. The error rates that the tests learn for one sample allow for too little."""

from collections.abc import Sequence

import numpy as np

from kinband.engine.collection import MISSING
from kinband.engine.verdicts.cases import Case, Garden
from kinband.engine.verdicts.findings import Finding

FAINT = 0.6
"""Of the bands that others show. A selfing keeps about four fifths."""
CROWDED = 1.25
"""Likewise. Two plants in one tube show the bands of both."""
OUTLYING = 4.5
"""In median absolute deviations, about three standard ones. Some collections vary that much by nature."""
SPARSE = 0.5
"""Of the calls that the median accession has."""


def with_poor_samples(findings: Sequence[Finding], cases: Sequence[Case], garden: Garden) -> list[Finding]:
    """With a warning where a refuted parent or its child has few calls, or unusually few or many bands."""
    poor, found = _poor(garden), []
    for one, case in zip(findings, cases, strict=True):
        refuted = [side for side, parent in zip(case.sides, one.parents, strict=True) if parent.verdict == "refuted"]
        notes = [poor[row] for side in refuted for row in (case.child, *side.named) if row in poor]
        found.append(one.without_pollen_cause().noting(*notes) if notes else one)
    return found


def _poor(garden: Garden) -> dict[int, str]:
    collection = garden.collection
    called = collection.calls != MISSING
    calls, shown = called.sum(axis=1), (collection.calls == 1).sum(axis=1)
    usual = np.einsum("pb,b->p", called, 1 - collection.absent_share)
    ratio = (shown + 1) / (usual + 1)
    middle = np.median(ratio)
    most = max(CROWDED, middle + OUTLYING * np.median(abs(ratio - middle)))
    faults, noun = {}, {"genotypes": "alleles", "markers": "bands and alleles"}.get(garden.markers, "bands")
    for row in np.flatnonzero((ratio < FAINT) | (ratio > most)).tolist():
        kind = "poor" if ratio[row] < FAINT else "mixed"
        faults[row] = f"shows {shown[row]} {noun} where others show about {usual[row]:.0f}, so its sample may be {kind}"
    for row in np.flatnonzero((calls > 0) & (calls < SPARSE * np.median(calls))).tolist():
        faults[row] = f"has calls at only {calls[row]} of {called.shape[1]} {noun}, so its sample may be poor"
    return {row: f"{garden.label(row)} {fault}" for row, fault in faults.items()}
