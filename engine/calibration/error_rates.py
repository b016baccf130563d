"""The paper's error rates, estimated from two known parents and their offspring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kinband.engine.calibration.rate_estimates import Counts, Estimate, RateFit, fit_rate
from kinband.engine.collection import MISSING, Calls, Collection
from kinband.engine.errors import InputError
from kinband.engine.marker_words import markers_text
from kinband.engine.names import NameIndex
from kinband.engine.option_names import option
from kinband.engine.paper.likelihood import band_chances
from kinband.engine.reporting import SILENT, Reporter, listed
from kinband.engine.settings import Settings

POOLED = "pooled"
FEW_BANDS = 5
DOUBTFUL_EPSILON = 0.15


@dataclass(frozen=True, kw_only=True)
class ErrorRates:
    """What a calibration gives a run. A rate of None is undetermined."""

    delta: float | None
    epsilon: float | None
    primers: tuple[tuple[str, float | None, float | None], ...] = ()
    text: str = ""
    """The table that they were read from."""

    def settings(
        self, base: Settings | None = None, *, per_primer: bool = False, reporter: Reporter = SILENT
    ) -> Settings:
        """`base` with these rates. An undetermined primer takes the pooled rate, and that falls back on `base`."""
        base = base or Settings()
        if per_primer and not self.primers:
            raise InputError(
                f"The error rates have no row for a primer. Leave out {option('per_primer')} to use the pooled ones."
            )
        if not per_primer and self.delta is None and self.epsilon is None:
            raise InputError(f"The error rates have no {POOLED} rate. Add a row for it, or use {option('per_primer')}.")
        delta = base.delta if self.delta is None else self.delta
        epsilon = base.epsilon if self.epsilon is None else self.epsilon
        for name, own, used in (("delta", self.delta, delta), ("epsilon", self.epsilon, epsilon)):
            if own is None:
                reporter.warn(f"The error rates have no {POOLED} {name}, so {used:g} stands in for it.")
        primers = [(p, delta if d is None else d, epsilon if e is None else e) for p, d, e in self.primers]
        return replace(base, delta=delta, epsilon=epsilon, primer_errors=tuple(primers) if per_primer else ())


def check_primers(settings: Settings, collection: Collection, reporter: Reporter = SILENT) -> None:
    """Refuse rates per primer that would apply to no band, and warn when they apply to only some."""
    rated, used = {primer for primer, _, _ in settings.primer_errors}, set(collection.primers)
    if not rated:
        return
    if not rated & used:
        have = f"are of {listed(sorted(used - {''}))}" if any(used) else "have no primer, as ISSR5_215 would"
        raise InputError(
            f"The error rates are for the primers {listed(sorted(rated))}, but the collection's bands {have}. "
            f"Spell the primers alike, or leave out {option('per_primer')}."
        )
    if unused := rated - used:
        reporter.warn(f"The collection has no band of {listed(sorted(unused))}, so those error rates go unused.")
    if unrated := used - rated:
        names = listed(primer or "bands without a primer" for primer in sorted(unrated))
        reporter.warn(f"The {POOLED} error rates are used for {names}, for want of their own.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration:
    """Delta and epsilon as one test cross shows them, pooled and for each primer."""

    parents: tuple[str, str]
    offspring: int
    delta: RateFit
    epsilon: RateFit

    def __repr__(self) -> str:
        return (
            f"<Calibration from {self.offspring:,} offspring: delta {self.delta.pooled.value:.3g}, "
            f"epsilon {self.epsilon.pooled.value:.3g}>"
        )

    def frame(self) -> pd.DataFrame:
        """The pooled rates, then each primer's. `*_p` tests that all primers share the rate."""
        rows = []
        for primer in (None, *self.delta.primers):
            row: dict[str, object] = {"primer": primer or POOLED}
            notes = []
            for name, fit in (("delta", self.delta), ("epsilon", self.epsilon)):
                one = fit.primers[primer] if primer else fit.pooled
                row |= {name: one.value, f"{name}_low": one.low, f"{name}_high": one.high, f"{name}_bands": one.bands}
                row[f"{name}_p"] = math.nan if primer else fit.p_value
                notes += _notes(name, one)
            rows.append(row | {"note": "; ".join(notes)})
        return pd.DataFrame(rows)

    def summary_frame(self) -> pd.DataFrame:
        """The same for reading: each rate beside its interval."""
        frame = self.frame()
        columns = {"primer": list(frame["primer"])}
        for name in ("delta", "epsilon"):
            columns[f"{name} (95% interval)"] = [
                "undetermined" if math.isnan(value) else f"{value:.3f} ({low:.3f} to {high:.3f})"
                for value, low, high in frame[[name, f"{name}_low", f"{name}_high"]].to_numpy()
            ]
        return pd.DataFrame(columns | {"note": list(frame["note"])})

    def verdicts(self) -> list[str]:
        """The tests that the primers share one value, in words."""
        return [
            f"Primers differ in {name} (p = {fit.p_value:.2g}). Score with {option('per_primer')}."
            if fit.p_value < 0.05
            else f"No sign that primers differ in {name} (p = {fit.p_value:.2g})."
            for name, fit in (("delta", self.delta), ("epsilon", self.epsilon))
            if not math.isnan(fit.p_value)
        ] or ["Primers were not compared: that needs rates for two or more, and band names such as ISSR5_215."]

    def rates(self) -> ErrorRates:
        """The estimates without their intervals, for use in a run."""
        values = self.frame()[["primer", "delta", "epsilon"]].to_numpy()
        pooled, *primers = ((p, None if math.isnan(d) else d, None if math.isnan(e) else e) for p, d, e in values)
        return ErrorRates(delta=pooled[1], epsilon=pooled[2], primers=tuple(primers))


def calibrate(
    collection: Collection, cross: Collection, parents: Sequence[str] | None = None, *, reporter: Reporter = SILENT
) -> Calibration:
    """Estimate delta and epsilon by maximum likelihood, with band frequencies from `collection`.

    `cross` holds the offspring. Each parent's calls come from it too, or else from the collection.
    Without `parents`, they are the two rows of `cross` that are also in the collection.
    """
    for what, data in (("collection", collection), ("test cross", cross)):
        if data.codominant:
            raise InputError(
                f"Delta and epsilon are error rates of dominant bands, and the {what} has {markers_text(data)}. "
                "Genotypes need no calibration: the mendel model estimates their error rates, and "
                "`kinband runs show` lists them. To calibrate bands, give the band tables alone."
            )
    has_calls = (collection.calls != MISSING).any(axis=0)
    known = {band for band, ok in zip(collection.bands, has_calls, strict=True) if ok}
    if not (shared := sorted(known & set(cross.bands))):
        raise InputError(
            f"The test cross ({listed(cross.bands, 3)}) and the collection ({listed(collection.bands, 3)}) "
            "have no band in common. Name the bands alike in both."
        )
    if unknown := [band for band in cross.bands if band not in known]:
        reporter.warn(f"Left out, as the collection gives no frequency for them: {listed(unknown)}.")
    collection, cross = _with_bands(collection, shared), _with_bands(cross, shared)
    pair = _parents(collection, cross, parents)
    sources = [cross if parent in cross.row_of else collection for parent in pair]
    first, second = (source.calls[source.row_of[parent]] for source, parent in zip(sources, pair, strict=True))
    offspring = cross.take_accessions([row for id_, row in sorted(cross.row_of.items()) if id_ not in pair])
    if not offspring.ids:
        raise InputError("The test cross has no offspring. Give each seedling a row beside the two parents.")

    shown, called = (offspring.calls == 1).sum(axis=0), (offspring.calls != MISSING).sum(axis=0)
    usable = (first != MISSING) & (second != MISSING) & (called > 0)
    if not usable.any():
        raise InputError("No band is called in both parents and an offspring, so the cross determines no rate.")
    neither = usable & (first == 0) & (second == 0)
    ideal = band_chances(collection.absent_share, 0.0, 0.0)[np.arange(len(shared)), 1, first, second]
    primers = np.array(collection.primers)
    counts = Counts(shown, called, ideal, primers)
    names = sorted(set(collection.primers) - {""})
    result = Calibration(
        parents=pair,
        offspring=len(offspring.ids),
        delta=fit_rate(counts.take(usable & ~neither), "delta", names),
        epsilon=fit_rate(counts.take(neither), "epsilon", names),
    )
    if result.epsilon.pooled.value > DOUBTFUL_EPSILON or result.epsilon.pooled.beyond:
        reporter.warn("The offspring show many bands that neither parent has. Check that these are their parents.")
    if strays := _strays(offspring.ids, offspring.calls[:, neither]):
        reporter.warn(
            f"Far more bands that neither parent has show in {listed(strays)} than in the other offspring. "
            "Stray pollen or a mixed-up sample would do that, and inflates epsilon: check, and remove such rows."
        )
    if negative := [
        name for name, one in {POOLED: result.delta.pooled, **result.delta.primers}.items() if one.value < 0
    ]:
        reporter.warn(
            f"Delta is negative for {listed(negative)}. Scoring with that lets one missed band rule out a true pair, "
            "so consider raising it to 0.01 in the file."
        )
    return result


def _with_bands(collection: Collection, bands: Sequence[str]) -> Collection:
    column_of = {band: column for column, band in enumerate(collection.bands)}
    return collection.take_bands([column_of[band] for band in bands])


def _parents(collection: Collection, cross: Collection, given: Sequence[str] | None) -> tuple[str, str]:
    if given:
        index = NameIndex([*cross.accessions, *collection.accessions])
        found = [index.find(name) for name in given]
    else:
        found = sorted(set(cross.ids) & set(collection.ids))
    if len(found) != 2:
        why = "Give two" if given else f"{len(found)} of its rows are in the collection, not 2, so name the"
        raise InputError(
            f"Who are the test cross's parents? {why} parents: {option('parents', 'A', 'B')}, or A A for a selfing."
        )
    return found[0], found[1]


def _strays(ids: Sequence[str], calls: Calls) -> list[str]:
    """The offspring with far more bands than is typical, among those bands that neither parent has."""
    from scipy.special import bdtrc

    shown, called = (calls == 1).sum(axis=1), (calls != MISSING).sum(axis=1)
    typical = float(np.median((shown + 1) / (called + 2)))
    chance = bdtrc(shown - 1, called, typical)
    return [id_ for id_, p in zip(ids, chance, strict=True) if p < 0.001 / len(ids)]


def _notes(name: str, estimate: Estimate) -> list[str]:
    if not estimate.bands:
        return [f"no {name}: no band {'shows in a parent' if name == 'delta' else 'is absent from both parents'}"]
    if estimate.beyond:
        return [f"no {name}: it would be 0.5 or more, which the model does not allow"]
    notes = [f"{name} rests on {estimate.bands} band{'s' * (estimate.bands > 1)}"] * (estimate.bands < FEW_BANDS)
    if estimate.no_errors:
        notes.append("no new band seen, so half of one is assumed" if name == "epsilon" else "no band was ever lost")
    return notes
