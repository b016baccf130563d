"""From a collection and settings to scores: what every model shares."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinband.engine.calibration.error_rates import check_primers
from kinband.engine.claims import Weigher
from kinband.engine.collection import MISSING, Collection
from kinband.engine.errors import InputError
from kinband.engine.mendel.stored import MendelWeigher
from kinband.engine.option_names import option
from kinband.engine.paper.model import PaperWeigher, score_paper
from kinband.engine.records import Record
from kinband.engine.reporting import SILENT, Reporter, listed
from kinband.engine.scores import Scores
from kinband.engine.settings import Model, Settings

ALGORITHM_VERSIONS: dict[Model, int] = {"paper": 1, "mendel": 5}
"""Raise a model's with any change that gives other scores for the same collection and settings."""


def score(
    collection: Collection,
    settings: Settings | None = None,
    *,
    records: Sequence[Record] = (),
    scheduler: str | None = None,
    reporter: Reporter = SILENT,
) -> Scores:
    """Weigh the possible parents of every accession.

    `records` count only with a `record_weight`. `scheduler` is the address of a Dask cluster.
    """
    settings = settings or default_settings(collection)
    collection = collection.in_order()
    called = collection.calls != MISSING
    if not called.any():
        raise InputError("No band has a call, so there is nothing to score.")
    dropped = {band: "no calls" for band, ok in zip(collection.bands, called.any(axis=0), strict=True) if not ok}
    if dropped:
        reporter.say(f"Bands without a single call are left out: {listed(dropped)}.")
    if blank := [id_ for id_, ok in zip(collection.ids, called.any(axis=1), strict=True) if not ok]:
        reporter.warn(f"No band is called for {listed(blank)}, so what is said of them rests on no evidence.")
    if settings.undated == "child" and (undated := [a.id for a in collection.accessions if a.date.undated]):
        how = "scored as children but never as parents"
        if settings.model == "mendel":
            how = "only the bands can tell their parents from their children"
        reporter.warn(
            f"Undated, so {how}: {listed(undated)}. "
            f"Give dates, or use {option('undated', 'founder')} to treat them as wild."
        )

    if collection.codominant and settings.model == "paper":
        reporter.warn(
            "The paper's model is for bands, so it reads each allele as a band, and does not see that a plant has one "
            f"allele from each parent. {option('model', 'mendel')} is more accurate on genotypes."
        )
    check_primers(settings, collection, reporter)
    if settings.select_bands == "independent":
        if collection.codominant and settings.model == "mendel":
            raise InputError(
                f"{option('select_bands', 'independent')} would drop single alleles of the genotypes. Leave it out: "
                "the mendel model gives linked loci less weight by itself."
            )
        from kinband.engine.independence import dependent_bands

        dependent = dependent_bands(_as_modelled(collection, settings, list(dropped)), settings.independence_level)
        reporter.say(f"{len(dependent)} of {len(collection.bands)} bands are left out, as they depend on others.")
        dropped |= dependent

    used = _as_modelled(collection, settings, list(dropped))
    prior = tuple(records) if settings.record_weight else ()
    estimates: dict[str, float] = {}
    if settings.model == "mendel":
        # Imported here, so that the paper's model never waits for numba.
        from kinband.engine.mendel.model import score_mendel

        if settings.record_weight and not records:
            reporter.warn(f"{option('record_weight')} has no effect without {option('records')}.")
        found, estimates = score_mendel(used, settings, prior, reporter, scheduler)
    else:
        found = score_paper(used, candidate_counts(used, settings.min_parent_days), settings, reporter, scheduler)
        found = [replace(e, status="wild") if a.date.wild else e for a, e in zip(used.accessions, found, strict=True)]
    evidence = dict(zip(used.ids, found, strict=True))
    if impossible := [id_ for id_, one in evidence.items() if one.status == "impossible"]:
        reporter.warn(f"With this negative delta, every pair is impossible for {listed(impossible)}.")
    if tied := [id_ for id_, one in evidence.items() if one.ties]:
        reporter.warn(f"Several pairs tie for best, and the oldest is shown, for {listed(tied)}.")
    if not any(one.candidates for one in evidence.values()):
        by = f" by {option('min_parent_age')}" if settings.min_parent_age else ""
        reporter.warn(f"No accession is younger than another{by}, so none has a candidate parent. Check the dates.")
    return Scores(
        collection=collection,
        settings=settings,
        evidence=evidence,
        dropped_bands=dropped,
        estimates=estimates,
        records=prior,
        algorithm_version=ALGORITHM_VERSIONS[settings.model],
    )


def default_settings(collection: Collection) -> Settings:
    """The paper's model for bands, and the mendel model if there are genotypes."""
    return Settings(model="mendel" if collection.codominant else "paper")


def candidate_counts(collection: Collection, days: float = 0.0) -> list[int]:
    """In an ordered collection, an accession's candidates, older by over `days`, are this many rows from the top."""
    t = np.array([accession.date.t for accession in collection.accessions])
    return [int(count) for count in np.searchsorted(t, t - days, side="left")]


def modelled_collection(scores: Scores) -> Collection:
    """The collection as the model saw it."""
    return _as_modelled(scores.collection, scores.settings, list(scores.dropped_bands))


def weigher(scores: Scores) -> Weigher:
    """Something that gives mu and rank for any parentage, kept among the best or not."""
    kind = MendelWeigher if scores.settings.model == "mendel" else PaperWeigher
    return kind(scores, modelled_collection(scores))


def _as_modelled(collection: Collection, settings: Settings, dropped: Sequence[str]) -> Collection:
    unused = set(dropped)
    used = collection.take_bands([column for column, band in enumerate(collection.bands) if band not in unused])
    if settings.undated == "founder":
        accessions = [replace(a, date=replace(a.date, wild=True)) if a.date.undated else a for a in used.accessions]
        used = replace(used, accessions=tuple(accessions))
    return used.in_order()
