"""The mendel model's posterior as docs/mendel.md states it, summed over every pedigree and every genotype.

It is for a few accessions with exact dates. The shares of the prior are integrated out, and the parameters that a chain
fits in its burn-in are read from that chain.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
from scipy.special import betaln, gammaln

from kinband.engine import Settings
from kinband.engine.mendel import mating
from kinband.engine.mendel.inheritance import LINE_SLIP, MUTATION, SLIP
from kinband.engine.mendel.prior import GAPS
from kinband.engine.mendel.sampling import Plan, advanced, start_chains
from kinband.engine.mendel.stored import NOBODY, SPORT
from kinband.engine.mendel.tally import pooled
from kinband.engine.mendel.workers import Workers
from kinband.engine.reporting import SILENT

CLASSES = {"cross": 0, "selfing": 0, "kin": 1, "close": 2, "unrelated": 3}
DRIFT = np.array([[0.99, 0, 0.01], [0.4, 0.2, 0.4], [0.01, 0, 0.99]])
"""An inbred line as it was crossed, given the genotype of its sample."""


def sampled_chain(collection, sweeps, **options):
    workers = Workers(None, SILENT, lambda _: None)
    chains = start_chains(collection, Settings(model="mendel", **options), (), Plan(2, 1, 0, 0, 0), workers)
    return advanced(chains, 8, sweeps, workers)[0]


def largest_gaps(chain):
    """For each accession, the most by which the chain's mu of any parentage differs from the exact one."""
    gaps = []
    for child, exact in enumerate(exact_posterior(chain)):
        found = {(first, second): mu for first, second, mu in zip(*pooled([chain.tally], child), strict=True)}
        gaps.append(max(abs(found.get(key, 0) - exact.get(key, 0)) for key in {*found, *exact}))
    return gaps


def exact_posterior(chain):
    sums, laws = [defaultdict(float) for _ in range(chain.size)], Laws(chain)
    for origins in pedigrees(chain, 0, {}):
        weight = math.exp(log_prior(chain, origins) + laws.log_likelihood(origins))
        for child, own in enumerate(sums):
            kind, *parents = origins[child]
            named = named_parents(chain, origins, parents)
            wild = chain.mating.timeline.wild[child]
            own[(parents[0], SPORT) if kind == "sport" else (NOBODY, NOBODY) if wild else named] += weight
    return [{key: weight / sum(own.values()) for key, weight in own.items()} for own in sums]


def named_parents(chain, origins, parents):
    def sources(row):
        if row < chain.size:
            return {row}
        kind, *own = origins[row]
        return set(own) if chain.mating.inbred and kind in ("cross", "selfing") else {NOBODY}

    sides = [sources(row) for row in (parents * 2)[:2]]
    every = set().union(*sides)
    if len(every) == 2 and NOBODY not in every:
        return max(every), min(every)
    return tuple(sorted((min(side) if len(side) == 1 else NOBODY for side in sides), reverse=True))


def akin_to(rows):
    lone = [(kind, row) for kind in ("selfing", "kin", "close") for row in rows]
    return [("unrelated",), *lone, *(("cross", *pair) for pair in combinations(rows, 2))]


def pedigrees(chain, child, origins):
    """Each maps plants to a kind and parents. The two orders of a seedling's parents come apart."""
    if child == chain.size:
        yield origins
        return
    timeline = chain.mating.timeline
    older = [row for row in range(child) if timeline.allows(row, child)]

    def parents(known):
        unsampled = [row for row in known if row >= chain.size]
        new = chain.size + len(unsampled)
        return [(row, known) for row in older + unsampled] + [(new, known | {new: one}) for one in akin_to(older)]

    choices = [(("sport", int(row)), origins) for row in chain.mating.prior.sources[child] if row >= 0]
    if timeline.wild[child]:
        choices += [(origin, origins) for origin in akin_to(range(child))]
    else:
        for first, known in parents(origins):
            choices.append((("selfing", first), known))
            choices += [(("cross", first, second), more) for second, more in parents(known) if second != first]
    for origin, known in choices:
        yield from pedigrees(chain, child + 1, known | {child: origin})


def log_prior(chain, origins):
    fitted, size = chain.mating, chain.size
    timeline, (terms, (rates,), gaps, *_) = fitted.timeline, fitted.prior
    cases, kinds, total = defaultdict(Counter), np.zeros((2, 4)), 0.0
    broods, elders = defaultdict(list), dict(enumerate(timeline.elders()))
    for child in range(size):
        kind, *parents = origins[child]
        if child or not timeline.wild[child]:
            cases["wild_sports" if timeline.wild[child] else "sports"][kind == "sport"] += 1
        if kind == "sport":
            total -= math.log(child)
        elif not timeline.wild[child]:
            broods[frozenset(parents), timeline.dated[child]].append(child)
            total -= math.log(fitted.concentration + (timeline.dated == timeline.dated[child]).sum() - 1)
            for parent in parents:
                elders.setdefault(parent, elders[child])

    taken = Counter()
    for (parents, _), children in broods.items():
        child = children[0]
        total += math.log(fitted.concentration) + gammaln(len(children))
        cases["selfing"][len(parents) == 1] += 1
        # Each later sibling was met in both orders too.
        total -= math.log(2) * (len(parents) - 1) * (len(children) - 1)
        for parent in parents:
            cases["unsampled"][parent >= size] += 1
            if parent < size:
                gap = gaps[np.searchsorted(GAPS, timeline.dated[child] - timeline.dated[parent])]
                total += math.log(gap * (rates["evenness"] + taken[parent]) / terms["exposure"][parent])
                total -= math.log(fitted.candidate_weights[child])
            else:
                others = sum(count for row, count in taken.items() if row >= size)
                total += math.log((taken[parent] or rates["novelty"]) / (rates["novelty"] + others))
            taken[parent] += 1

    held = mating.INBRED_SHARES if fitted.inbred else {}
    selfed = min(fitted.selfed_kin, held.get("selfing", 1))
    for plant, (kind, *parents) in origins.items():
        if kind != "sport" and elders[plant] and (plant >= size or timeline.wild[plant]):
            kinds[int(plant < size), CLASSES[kind]] += 1
            share = {"cross": 2 * (1 - selfed), "selfing": selfed}.get(kind, 1)
            total += math.log(share / elders[plant] ** len(parents)) + terms["popularity"][parents].sum()
    for name, (yes, no) in mating.PRIOR_SHARES.items():
        if name in held:
            total += cases[name][True] * math.log(held[name]) + cases[name][False] * math.log1p(-held[name])
        else:
            total += betaln(yes + cases[name][True], no + cases[name][False])
    counts = list(kinds + mating.PRIOR_ORIGINS)
    if fitted.inbred:
        close, counts[0] = kinds[0, CLASSES["close"]], np.delete(counts[0], CLASSES["close"])
        total += close * math.log(mating.SISTER_LINES) + (kinds[0].sum() - close) * math.log1p(-mating.SISTER_LINES)
        total += sum(
            log_backcross(origins, size, *sorted(pair)) for pair in {pair for pair, _ in broods} if len(pair) > 1
        )
    return total + sum(gammaln(row).sum() - gammaln(row.sum()) for row in counts)


def log_backcross(origins, size, mate, plant):
    kind, *parents = origins[plant]
    if plant < size or mate not in parents:
        return 0
    return {"close": -np.inf, "selfing": 0}.get(kind, math.log1p(mating.BACKCROSSES * size))


def seedling(one, other, inbreeding, slip=SLIP):
    """Genotype chances, from each gamete's chance of carrying the allele."""
    hybrid = np.array([(1 - one) * (1 - other), one + other - 2 * one * other, one * other])
    pure = np.array([1 - (one + other) / 2, 0 * (one + other), (one + other) / 2])
    return ((1 - inbreeding) * hybrid + inbreeding * pure) * (1 - 3 * slip) + slip


class Laws:
    """Each is indexed by the child's genotype, then its parents', then the band."""

    def __init__(self, chain):
        self.chain, self.penetrance = chain, chain.two.errors.penetrance()
        self.penetrance[~chain.mating.bred] *= chain.two.population.leave_out(~chain.mating.bred)
        (founders, bred), bands = chain.two.population.inbreeding, np.ones(len(chain.two.population.frequencies))
        self.founder = seedling(chain.two.population.frequencies, chain.two.population.frequencies, founders)
        gamete, stranger = np.outer([0, 0.5, 1], bands), self.founder[1] / 2 + self.founder[2]
        mutation = [[1 - MUTATION, 0.95 * MUTATION, 0.05 * MUTATION], [MUTATION / 2, 1 - MUTATION, MUTATION / 2]]
        self.laws, slip = {}, LINE_SLIP if chain.mating.inbred else SLIP
        for wild, inbreeding in ((True, founders), (False, bred)):
            self.laws[wild] = laws = {
                "unrelated": self.founder,
                "cross": seedling(gamete[:, None], gamete, inbreeding, slip),
                "selfing": seedling(gamete, gamete, inbreeding, slip),
                "kin": seedling(gamete, stranger, inbreeding, slip),
                "sport": np.array([*mutation, mutation[0][::-1]]).T[:, :, None] * bands,
            }
            laws["close"] = (laws["selfing"] + laws["kin"]) / 2
        self._known = {}

    def factors(self, origins):
        """Operands for einsum, in which a plant's axis is its row and the band's is 50."""
        size, operands, crossed = self.chain.size, [], {}
        for plant, (kind, *parents) in origins.items():
            wild = plant < size and bool(self.chain.mating.timeline.wild[plant])
            if kind == "cross" and self.chain.mating.inbred:
                family = plant if wild or plant >= size else frozenset(parents)
                parents = [
                    crossed.setdefault((row, family), 20 + len(crossed)) if row < size else row for row in parents
                ]
            operands += [self.laws[wild][kind], [plant, *parents, 50]]
        for (row, _), axis in crossed.items():
            operands += [DRIFT, [row, axis]]
        for plant in range(size):
            operands += [self.penetrance[plant], [plant, 50]]
        return operands

    def log_likelihood(self, origins):
        key = frozenset((plant, kind, frozenset(parents)) for plant, (kind, *parents) in origins.items())
        if key not in self._known:
            by_band = np.einsum(*self.factors(origins), [50], optimize="greedy")
            self._known[key] = (np.log(by_band) * self.chain.two.tempering.weights).sum()
        return self._known[key]
