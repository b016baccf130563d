"""The paper's model: mu for every pair of older accessions as the parents of each one."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from kinband.engine.claims import Claim, Weight
from kinband.engine.collection import MISSING, Collection, Floats
from kinband.engine.inheritance import band_chances, exact_logs
from kinband.engine.reporting import Reporter
from kinband.engine.scores import Evidence, Parentage, Scores
from kinband.engine.settings import Settings

Rows = NDArray[np.intp] | slice

# Pairs held at once, which bounds memory whatever the collection's size.
BLOCK_PAIRS = 1 << 22


class PairScorer:
    """log nu for any child and pairs of a collection that is in order."""

    def __init__(self, collection: Collection, settings: Settings) -> None:
        self.calls = collection.calls
        delta, epsilon = np.array(settings.errors_of(collection.primers))
        self.logs = exact_logs(band_chances(collection.absent_share, delta, epsilon))

    def log_nu(self, child: int, first: Rows, second: Rows) -> Floats:
        """Shaped (first, second)."""
        table = self.logs[np.arange(len(self.logs)), self.calls[child]]
        impossible = np.isinf(table)
        scores = self._sum(np.where(impossible, 0, table), first, second)
        if impossible.any():
            scores[self._sum(impossible.astype(np.float64), first, second) > 0] = -np.inf
        return scores

    def blocks(self, child: int, candidates: int) -> Iterator[tuple[int, Floats]]:
        """Every unordered pair once: (start, log nu of rows from start x columns from start), -inf where j > k."""
        height = max(1, BLOCK_PAIRS // candidates)
        for start in range(0, candidates, height):
            block = self.log_nu(child, slice(start, min(start + height, candidates)), slice(start, candidates))
            block[np.tril_indices(len(block), -1)] = -np.inf
            yield start, block

    def _sum(self, table: Floats, first: Rows, second: Rows) -> Floats:
        """The sum over bands of table[band, first's call, second's call], as matrix products."""
        bands = np.arange(len(table))
        ones, others = self.calls[first], self.calls[second]
        if_absent = table[bands, 0, others]
        total = (ones == 1) @ (table[bands, 1, others] - if_absent).T + if_absent.sum(axis=1)
        if (missing := ones == MISSING).any():
            total += missing @ (table[bands, MISSING, others] - if_absent).T
        return np.asarray(total, dtype=np.float64)


def score_paper(
    collection: Collection,
    candidates: Sequence[int],
    settings: Settings,
    reporter: Reporter,
    scheduler: str | None = None,
) -> list[Evidence]:
    """Score each accession against the first `candidates[row]` accessions."""
    scorer = PairScorer(collection, settings)
    expected = np.zeros(len(candidates))
    found: list[tuple[tuple[Parentage, ...], int, dict[str, float]]] = []
    with reporter.task("Scoring pairs", sum(count**2 for count in candidates)) as advance:
        for child, count in enumerate(candidates):
            pairs, ties, parent_mu = _score_child(scorer, child, count, settings.keep)
            expected[:count] += parent_mu
            best = tuple(Parentage(collection.ids[j], collection.ids[k], mu) for j, k, mu in pairs)
            own = {collection.ids[j]: min(float(parent_mu[j]), 1.0) for j in (pairs[0][:2] if pairs else ())}
            found.append((best, ties, own))
            advance(count**2)
    return [
        Evidence(
            status="scored" if best else "impossible" if count else "no_candidate",
            candidates=count,
            best=best,
            ties=ties,
            parent_mu=own,
            expected_children=float(children),
        )
        for (best, ties, own), count, children in zip(found, candidates, expected, strict=True)
    ]


def _score_child(
    scorer: PairScorer, child: int, candidates: int, keep: int
) -> tuple[list[tuple[int, int, float]], int, Floats]:
    """The best pairs with their mu, how many others tie with the first, and each candidate's own probability."""
    top, total, ties = -np.inf, 0.0, 0
    as_parent = np.zeros(candidates)
    kept: list[tuple[float, int, int]] = []
    for start, block in scorer.blocks(child, candidates) if candidates else ():
        peak = block.max()
        if peak == -np.inf:
            continue
        if peak > top:
            shrink = np.exp(top - peak)
            top, total, as_parent, ties = peak, total * shrink, as_parent * shrink, 0
        ties += int((block == top).sum())
        flat = block.ravel()
        floor = np.partition(flat, -min(keep, flat.size))[-min(keep, flat.size)]
        places = np.flatnonzero((flat >= floor) & (flat > -np.inf))
        for place in places[np.argsort(-flat[places], kind="stable")[:keep]]:
            j, k = divmod(int(place), block.shape[1])
            kept.append((-flat[place], start + j, start + k))
        nu = np.exp(block - top)
        total += nu.sum()
        as_parent[start : start + len(nu)] += nu.sum(axis=1) - nu.diagonal()
        as_parent[start:] += nu.sum(axis=0)
    pairs = [(j, k, float(np.exp(-loss - top) / total)) for loss, j, k in sorted(kept)[:keep]]
    return pairs, max(ties - 1, 0), as_parent / (total or 1)


class PaperWeigher:
    """Weighs a claim from the calls that a run stored."""

    def __init__(self, scores: Scores, used: Collection) -> None:
        self.evidence, self.row_of = scores.evidence, used.row_of
        self.scorer = PairScorer(used, scores.settings)

    def weigh(self, claim: Claim) -> Weight | None:
        evidence, child = self.evidence[claim.child], self.row_of[claim.child]
        first = self._rows(claim.first, evidence.candidates)
        second = self._rows(claim.second, evidence.candidates)
        if claim.sport or not evidence.best or not first.size or not second.size:
            return None
        claimed = self.scorer.log_nu(child, first, second)
        # A pair whose members are both on both sides would count twice.
        claimed[np.isin(first, second)[:, None] & np.isin(second, first) & (first[:, None] > second)] = -np.inf
        peak = claimed.max()
        if peak == -np.inf:
            return Weight(0.0, None)
        ones, others = np.array([[self.row_of[p.parent1], self.row_of[p.parent2]] for p in evidence.best]).T
        kept = self.scorer.log_nu(child, ones, others).diagonal()
        if peak >= kept[-1]:
            better = (kept > peak).sum()
        else:
            better = sum((block > peak).sum() for _, block in self.scorer.blocks(child, evidence.candidates))
        return Weight(min(float(np.exp(claimed - kept[0]).sum() * evidence.best[0].mu), 1.0), int(better) + 1)

    def _rows(self, ids: frozenset[str] | None, candidates: int) -> NDArray[np.intp]:
        rows = range(candidates) if ids is None else sorted(self.row_of[id_] for id_ in ids)
        return np.array([row for row in rows if row < candidates], dtype=np.intp)
