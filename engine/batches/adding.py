"""A stored collection and a new batch of lanes as one collection."""

from dataclasses import replace

import numpy as np

from kinband.engine.batches.columns import matched
from kinband.engine.batches.repeats import Repeats
from kinband.engine.batches.scales import check_scales
from kinband.engine.collection import MISSING, Calls, Collection, updated
from kinband.engine.copies import CLOSE, LEAST_EXPECTED_DIFFERENCES, NEAR_IDENTICAL
from kinband.engine.errors import InputError
from kinband.engine.marker_words import marker_names, markers_text
from kinband.engine.option_names import option
from kinband.engine.reporting import SILENT, Reporter, counted, listed

MOST_STRANGERS = 4
"""When more re-run plants than this are other plants, and they are the majority, the fault is the table's."""


def add_batch(
    stored: Collection,
    new: Collection,
    batch: str,
    *,
    join_bands: bool = False,
    primer: str = "",
    reporter: Reporter = SILENT,
) -> Collection:
    """`stored` with the plants and bands of `new`, as if all had been read from one table.

    An identifier that both have is one plant, and a call on which its lanes disagree becomes missing. New plants that
    have no batch get `batch`. With `join_bands`, a primer's sizes that are 1 bp apart on the two gels are one band.
    `primer` is what to call the primer of bare sizes that name none, such as `Reading.title`, and otherwise `batch`.

    An allele that only one of the two has is absent wherever the other read its locus. Genotypes that the two size or
    code differently are refused.
    """
    old, added = matched(stored, new, primer or str(batch), join_bands, reporter)
    if not set(old.bands) & set(added.bands) and not set(old.ids) & set(added.ids):
        noun = "marker" if old.codominant or added.codominant else "band"
        raise InputError(
            f"The new batch has no {noun} and no plant in common with the stored run, so nothing could be compared. "
            f"It has the {noun}s {listed(marker_names(new), 3)}, and the run has {listed(marker_names(old), 3)}. "
            f"Name the {noun}s alike"
            + (f", or say which primer each table is of with {option('primer')}." if noun == "band" else ".")
        )
    check_scales(old, added, reporter)
    kinds = dict(zip((*old.bands, *added.bands), (*old.markers, *added.markers), strict=True))
    primers = dict(zip(old.bands, old.primers, strict=True))
    primers |= {band: name for band, name in zip(added.bands, added.primers, strict=True) if band not in primers}
    column_of = {band: column for column, band in enumerate(primers)}
    accessions = {plant.id: plant for plant in stored.accessions}
    for plant in new.accessions:
        known = accessions.get(plant.id)
        accessions[plant.id] = updated(known, plant) if known else replace(plant, batch=plant.batch or str(batch))

    calls = np.full((len(accessions), len(primers)), MISSING, dtype=np.int8)
    calls[: len(old.ids), : len(old.bands)] = old.calls
    lanes = np.full((len(added.ids), len(primers)), MISSING, dtype=np.int8)
    lanes[:, [column_of[band] for band in added.bands]] = added.calls
    again = np.array([id_ in stored.row_of for id_ in new.ids], dtype=bool)
    calls[len(old.ids) :] = lanes[~again]
    rows = [stored.row_of[id_] for id_ in new.ids if id_ in stored.row_of]
    _tell_of_strangers([stored.ids[row] for row in rows], calls[rows], lanes[again], calls, reporter)
    both = Collection(
        tuple(accessions.values()), tuple(primers), calls, tuple(primers.values()), markers=tuple(kinds.values())
    )
    repeats = Repeats(both)
    for row, lane in zip(rows, lanes[again], strict=True):
        calls[row] = repeats.merged(np.stack([calls[row], lane]))
    _tell(old, added, repeats, reporter)
    return replace(both, calls=calls, replicates=stored.replicates.plus(new.replicates).plus(repeats.bands))


def _tell_of_strangers(ids: list[str], first: Calls, second: Calls, everyone: Calls, reporter: Reporter) -> None:
    """Name the re-run plants whose two lanes differ by far more than two readings of one plant do."""
    both = (first != MISSING) & (second != MISSING)
    share = (everyone == 1).sum(axis=0) / np.maximum((everyone != MISSING).sum(axis=0), 1)
    differing, by_chance = (both & (first != second)).sum(axis=1), both @ (2 * share * (1 - share))
    if not (telling := by_chance >= LEAST_EXPECTED_DIFFERENCES).any():
        return
    usual = by_chance * np.clip(np.median(differing[telling] / by_chance[telling]), NEAR_IDENTICAL, CLOSE)
    if telling.sum() < 3:
        usual = by_chance * NEAR_IDENTICAL
    strange = np.flatnonzero(telling & (differing > usual + 3 * np.sqrt(usual)))
    named = listed((f"{ids[n]} ({differing[n] / both[n].sum():.0%} of calls differ)" for n in strange), 10)
    if len(strange) > max(MOST_STRANGERS, telling.sum() / 2):
        raise InputError(
            f"Most of the plants that were read before have other calls in the new batch: {named}. If they are other "
            f"plants, give them identifiers of their own. If it is another primer, name it with {option('primer')}."
        )
    if len(strange):
        reporter.warn(
            f"The new lane is plainly another plant than the stored one for {named}. The calls that differ are now "
            "missing. Check the label, and add the batch again with that lane left out or under its own identifier."
        )


def _tell(old: Collection, added: Collection, repeats: Repeats, reporter: Reporter) -> None:
    fresh, again = marker_names(added, without=old), len(set(old.ids) & set(added.ids))
    plants, noun = len(added.ids) - again, "marker" if old.codominant or added.codominant else "band"
    reporter.say(
        f"Added {counted(plants, 'new plant')} and {counted(len(fresh), f'new {noun}')} to the stored "
        f"{counted(len(old.ids), 'plant')} and {markers_text(old)}."
    )
    if compared := sum(repeats.bands):
        reporter.say(
            f"{counted(again, 'plant')} on both gels: they disagree in {repeats.bands.disagreeing:,} of "
            f"{counted(compared, 'call')} ({repeats.bands.disagreeing / compared:.1%}), which are now missing."
        )
    if repeats.genotypes:
        reporter.say(
            f"{counted(again, 'plant')} read before: the readings disagree in {repeats.disagreeing:,} of "
            f"{counted(repeats.genotypes, 'genotype')} ({repeats.disagreeing / repeats.genotypes:.1%}), which keep "
            "only the alleles that are in both."
        )
    if plants and (unread := marker_names(old, without=added)):
        reporter.warn(
            f"The new plants have no calls for {len(unread):,} of the {len(marker_names(old)):,} stored {noun}s: "
            f"{listed(unread, 10)}."
        )
    if fresh and again < len(old.ids):
        reporter.warn(
            f"{len(old.ids) - again:,} of the {len(old.ids):,} stored plants have no calls for the new {noun}s: "
            f"{listed(fresh, 10)}."
        )
