"""What a run learnt about the collection as a whole, in figures and in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from kinband.engine.mendel.chain import Chain
from kinband.engine.mendel.convergence import disputed_share
from kinband.engine.mendel.markers import NULL
from kinband.engine.mendel.mating import INBRED_SHARES
from kinband.engine.mendel.miscalls import WAYS
from kinband.engine.mendel.population import INBRED
from kinband.engine.mendel.stored import NOBODY, SPORT, Hypotheses
from kinband.engine.option_names import option
from kinband.engine.scores import Evidence
from kinband.engine.settings import Settings


def estimates_of(chains: Sequence[Chain], evidence: Sequence[Evidence], settings: Settings) -> dict[str, float]:
    """Means over the chains, without what the settings give."""
    first, real = chains[0], chains[0].two.tempering.weights > 0
    found = _error_rates(chains)
    for name in first.tally.shares:
        if not (first.mating.inbred and name in INBRED_SHARES):
            found[name] = float(np.mean([one.tally.shares[name] / one.tally.sweeps for one in chains]))
    if first.mating.inbred:
        found["unsampled"] = _unnamed_share(evidence)
    if settings.inbreeding is None:
        found["founder_inbreeding"], found["inbreeding"] = first.inbreeding
    if losses := [one.two.errors.losses[:, real].mean() for one in chains if one.two.errors.losses is not None]:
        found["gel_dropout"] = float(np.mean(losses))
    if real.any():
        found["effective_bands"] = first.two.tempering.weights.sum()
    found["sweeps"], found["disputed"] = sum(one.tally.sweeps for one in chains), disputed_share(evidence)
    return {name: float(value) for name, value in found.items() if getattr(settings, name, None) is None}


def _error_rates(chains: Sequence[Chain]) -> dict[str, float]:
    first, found = chains[0], dict[str, float]()
    if first.two.has_bands:
        found |= zip(("dropout", "false_bands"), np.mean([one.two.errors.rates for one in chains], axis=0), strict=True)
    for kind, each in (("snp", [one.two.miscalls for one in chains]), ("ssr", [one.many.miscalls for one in chains])):
        if each[0].readings.calls.size:
            found |= zip((f"{kind}_{way}" for way in WAYS), np.mean([one.rates for one in each], axis=0), strict=True)
    if first.many.shown.size:
        found["null_alleles"] = float(np.mean([one.many.frequencies[NULL] for one in chains]))
    return found


def notices(estimates: Mapping[str, float]) -> list[str]:
    said = []
    bred, founders = estimates.get("inbreeding", 0.0), estimates.get("founder_inbreeding", 0.0)
    if max(bred, founders) >= INBRED:
        what = "The plants seem to be inbred lines" if bred >= INBRED else "The founders seem to be inbred"
        said.append(
            f"{what}: the inbreeding is {founders:g} in founders and {bred:g} in bred plants. "
            f"If you know it, give {option('inbreeding')}."
        )
    if "gel_dropout" in estimates:
        said.append(
            f"The batches differ in which bands they show. Each loses about {estimates['gel_dropout']:.0%} of them, "
            "which was allowed for."
        )
    return said


def _unnamed_share(evidence: Sequence[Evidence]) -> float:
    """Of the seedlings' parents. The chain's own share also counts the stages of an inbred line."""
    unnamed = total = 0.0
    for first, second, mu in (Hypotheses.from_bytes(one.state) for one in evidence):
        unnamed, total = (
            unnamed + mu[first == NOBODY].sum() + mu[second == NOBODY].sum(),
            total + mu[second != SPORT].sum(),
        )
    return float(unnamed / max(2 * total, 1))
