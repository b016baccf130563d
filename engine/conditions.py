"""Estimating a collection's error rates and its shares of unsampled parents, selfings and sports, by simulation.

Lookalikes are bred under many conditions, and each is summarised by how well its children fit their best pairs.
A regression of the conditions on those summaries is then read off at the real collection's. Choosing the best pair
flatters a child, but it does so in the lookalikes too.
"""

import numpy as np

from kinband.engine.collection import MISSING, Collection, Floats
from kinband.engine.inheritance import band_chances
from kinband.engine.lookalike import Conditions, Lookalikes
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.scoring import candidate_counts

# For each condition: the least and most that are tried, and how far the first tries lean to the least.
RANGES = {
    "dropout": (0, 0.3, 1.5),
    "false_bands": (0, 0.15, 1.5),
    "unsampled": (0, 0.95, 2.5),
    "selfing": (0, 0.4, 2.5),
    "sports": (0, 0.4, 2.5),
    "band_worth": (0.6, 2.5, 2),
}
ROUNDS, DRAWS = 3, 60
MOST_CHILDREN, MOST_BANDS, SHORTLIST = 150, 1000, 24
QUANTILES = (0.15, 0.5, 0.85)


def estimate_conditions(collection: Collection, rng: np.random.Generator, reporter: Reporter = SILENT) -> Conditions:
    """The conditions under which lookalikes most resemble `collection`, which is in order."""
    collection = collection.take_bands(sorted(rng.permutation(len(collection.bands))[:MOST_BANDS]))
    lookalikes = Lookalikes(collection)
    children = sorted(rng.permutation(np.arange(lookalikes.founders, len(collection.ids)))[:MOST_CHILDREN])
    observed = _summary(collection, children)
    least, most, lean = np.array(list(RANGES.values())).T
    low, high = least, most
    with reporter.task("Estimating error rates", ROUNDS * DRAWS) as advance:
        for _ in range(ROUNDS):
            tried, summaries = low + (high - low) * rng.random((DRAWS, len(RANGES))) ** lean, []
            for values in tried:
                summaries.append(_summary(lookalikes.draw(_conditions(values), rng)[0], children))
                advance(1)
            estimate, error = _regression(np.array(summaries), tried, observed)
            estimate = estimate.clip(least, most)
            # The next round looks closer, where a straight line fits better.
            low, high = (estimate - 3 * error).clip(least, most), (estimate + 3 * error).clip(least, most)
            lean = np.where(low > least, 1, 1.5)
    return _conditions(estimate)


def _conditions(values: Floats) -> Conditions:
    return Conditions(**dict(zip(RANGES, values.tolist(), strict=True)))


def _regression(summaries: Floats, tried: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """Ridge regression's prediction at `observed`, and its leave-one-out error."""
    centre, scale = summaries.mean(axis=0), summaries.std(axis=0)
    scale[scale < 1e-9] = np.inf
    x, y = (summaries - centre) / scale, tried - tried.mean(axis=0)
    solver = np.linalg.solve(x.T @ x + 2 * np.eye(x.shape[1]), x.T)
    errors = (y - x @ solver @ y) / (1 - 1 / len(x) - np.diag(x @ solver))[:, None]
    at = ((observed - centre) / scale).clip(-4, 4)
    return tried.mean(axis=0) + at @ solver @ y, np.sqrt((errors**2).mean(axis=0))


def _summary(collection: Collection, children: list[int]) -> Floats:
    """How the children differ from their best pairs and from their nearest older accessions."""
    calls, counts = collection.calls, candidate_counts(collection)
    absent, shown, called = (x.astype(np.float64) for x in (calls == 0, calls == 1, calls != MISSING))
    logs = np.log(band_chances(collection.absent_share, 0.05, 0.03))
    ideal = band_chances(collection.absent_share, 0.0, 0.0)[:, 1, 1, 1]
    bands = np.arange(calls.shape[1])
    unlike = (absent[children] @ shown.T + shown[children] @ absent.T) / (called[children] @ called.T + 1)
    rows = []
    for child, distances in zip(children, unlike, strict=True):
        near = np.argsort(distances[: counts[child]], kind="stable")[:SHORTLIST]
        table = logs[bands, calls[child]]
        nu = sum((calls[near] == call) @ table[bands, call, calls[near]].T for call in (0, 1, MISSING))
        one, other = near[list(divmod(int(np.argmax(np.round(nu, 6))), near.size))]
        neither, both = absent[one] * absent[other] * called[child], shown[one] * shown[other] * called[child]
        new = neither @ shown[child] / (neither.sum() + 1)
        lost = both @ (ideal - shown[child]) / (both.sum() + 1)
        rare = neither * collection.absent_share**4
        new_rare = rare @ shown[child] / (rare.sum() + 1)
        nearest = distances[near[0]] / (np.median(distances) + 0.01)
        mu = 1 / np.exp(0.5 * (nu - np.max(nu)))[np.triu_indices(near.size)].sum()
        rows.append((new, nearest, lost, new_rare, mu, mu**4, one == other, neither.sum() + 1))
    table = np.array(rows)
    # Against the typical child, those with an unsampled parent have too many new bands, and sports are too near.
    new, nearest, trials = table[:, 0], table[:, 1], table[:, -1]
    typical = np.quantile(new, 0.4) + 0.005
    excess = (new - typical) * np.sqrt(trials / typical)
    odd = [
        (excess - 1).clip(0, 2).mean(),
        (excess - 2).clip(0, 6).mean(),
        (0.7 - nearest / (np.median(nearest) + 0.01)).clip(0).mean(),
    ]
    return np.concatenate([np.quantile(table[:, :2], QUANTILES, axis=0).ravel(), table[:, :-1].mean(axis=0), odd])
