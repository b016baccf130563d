"""The mendel model from start to end: run independent chains until they agree, and sum them up."""

from collections.abc import Sequence

import numpy as np

from kinband.engine.collection import Collection
from kinband.engine.mendel.convergence import MOST_DISPUTED, convergence_warning, disputed_share
from kinband.engine.mendel.estimates import estimates_of, notices
from kinband.engine.mendel.sampling import Plan, advanced, start_chains
from kinband.engine.mendel.summary import summarise
from kinband.engine.mendel.workers import Workers
from kinband.engine.records import Record
from kinband.engine.reporting import Reporter, listed
from kinband.engine.scores import Evidence
from kinband.engine.settings import Settings


def score_mendel(
    collection: Collection,
    settings: Settings,
    records: Sequence[Record],
    reporter: Reporter,
    scheduler: str | None = None,
) -> tuple[list[Evidence], dict[str, float]]:
    """The evidence on each accession of a collection that is in order, and what was estimated."""
    plan = Plan.for_size(len(collection.ids))
    with reporter.task("Sampling pedigrees", plan.sweeps) as advance:
        workers = Workers(scheduler, reporter, advance)
        chains = start_chains(collection, settings, records, plan, workers)
        for round_ in range(plan.rounds):
            chains = advanced(chains, 0 if round_ else plan.burn_in, plan.counted, workers)
            noise = np.sum([chain.noise() for chain in chains], axis=0)
            tallies = [chain.tally for chain in chains]
            evidence = summarise(collection, chains[0].mating.timeline, tallies, noise, settings.keep)
            if disputed_share(evidence) <= MOST_DISPUTED:
                break
    mixed = np.mean([chain.two.errors.mixed for chain in chains], axis=0)
    if suspect := [id_ for id_, share in zip(collection.ids, mixed, strict=True) if share > 0.8]:
        reporter.warn(
            f"{listed(suspect)}: more bands than relatives can explain, as in a mixed sample, a polyploid or a wide "
            "hybrid. The bands that show were given less weight."
        )
    estimates = estimates_of(chains, evidence, settings)
    for notice in notices(estimates):
        reporter.say(notice)
    if warning := convergence_warning(estimates):
        reporter.warn(warning)
    return evidence, estimates
