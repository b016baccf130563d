"""From the posterior of each relationship to an answer for each sample."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kinband.engine.batches.columns import matched
from kinband.engine.collection import MISSING, Accession, Calls, Collection
from kinband.engine.copies import Profiles
from kinband.engine.errors import InputError
from kinband.engine.exclusions import Exclusions
from kinband.engine.genotypes import loci_of
from kinband.engine.identification.likelihoods import LogLikelihoods, Markers, Posterior, log_sum
from kinband.engine.identification.priors import WORSE_GELS, fit
from kinband.engine.identification.relationships import Rates
from kinband.engine.identification.spacings import Spacings
from kinband.engine.marker_words import calls_noun, marker_names
from kinband.engine.names import label
from kinband.engine.option_names import option
from kinband.engine.reporting import SILENT, Reporter, listed
from kinband.engine.settings import Settings

LIKELY, SURE = 0.75, 0.9
"""A clone is named with the first probability, and a parent with the second."""
RIVAL = 0.01
"""A plant with this share of the likeliest one's probability of being the sample is named with it."""
MOST_SNPS = 500
"""More would take minutes, and be linked."""

COLUMNS = [
    *("sample", "answer", "probability", "accession", "name", "copies"),
    *("parent1", "parent2", "parent1_name", "parent2_name"),
    *("p_same_clone", "p_seedling", "p_no_match", "nearest", "differing", "bands", "note"),
    *("differing_loci", "loci"),
]
_FIGURES = ("p_same_clone", "p_seedling", "p_no_match", "nearest", "differing", "bands", "differing_loci", "loci")
_UNCLEAR = {"answer": "unclear", "probability": np.nan}
_PAIR = (Accession("sample"), Accession("plant"))


def identify(
    collection: Collection,
    samples: Collection,
    *,
    dropout: float | None = None,
    false_bands: float | None = None,
    join_bands: bool = False,
    primer: str = "",
    reporter: Reporter = SILENT,
) -> pd.DataFrame:
    """Hold each sample against a collection. The samples' identifiers and dates play no part.

    A row's `answer` is `same_clone` (of `accession`, or of its `copies`, which bands cannot tell from it), `seedling`
    (of `parent1`, and of `parent2` if that is known), `no_match` or `unclear`. The collection's error rates are
    estimated unless given. Bands are matched as in `add_batch`, which explains `join_bands` and `primer`.
    The `nearest` plant is `differing` in so many of the plain `bands`, and in `differing_loci` of the `loci`.
    """
    Settings(model="mendel", dropout=dropout, false_bands=false_bands)  # For its check of the rates.
    collection, calls = _on_shared_bands(collection.in_order(), samples, primer, join_bands, reporter)
    judge, rows = _Judge(collection, dropout, false_bands), []
    with reporter.task("Identifying", len(calls)) as advance:
        for id_, sample in zip(samples.ids, calls, strict=True):
            rows.append({**dict.fromkeys(COLUMNS, ""), "sample": id_, "copies": [], **judge.answer(sample)})
            advance(1)
    return pd.DataFrame(rows, columns=COLUMNS)


def _on_shared_bands(
    collection: Collection, samples: Collection, primer: str, join: bool, reporter: Reporter
) -> tuple[Collection, Calls]:
    """The collection on its called bands and the samples' further alleles, and their calls in those columns."""
    collection = collection.without_unscored_bands()
    # A sample's label says nothing, also when it is a plant's identifier.
    longest = max(collection.ids, key=len, default="")
    unnamed = tuple(Accession(f"{longest} {row}") for row in range(len(samples.ids)))
    known, read = matched(collection, replace(samples, accessions=unnamed), primer or "samples", join, reporter)
    column_of = {band: column for column, band in enumerate(known.bands)}
    shared = [column for column, band in enumerate(read.bands) if band in column_of]
    noun = "markers" if known.codominant or read.codominant else "bands"
    if not shared:
        raise InputError(
            f"The samples have none of the collection's {noun}. They have {listed(marker_names(samples), 3)}, and it "
            f"has {listed(marker_names(known), 3)}. Name the {noun} alike"
            + (f", or say which primer each table is of with {option('primer')}." if noun == "bands" else ".")
        )
    if others := marker_names(read, without=known):
        reporter.warn(
            f"The collection lacks {len(others):,} of the samples' {noun}, so they go unused: {listed(others, 10)}."
        )
    calls = np.full((len(unnamed), len(known.bands)), MISSING, dtype=np.int8)
    calls[:, [column_of[read.bands[column]] for column in shared]] = read.calls[:, shared]
    return _thinned(known, calls, reporter)


def _thinned(collection: Collection, calls: Calls, reporter: Reporter) -> tuple[Collection, Calls]:
    """With the SNPs that the samples have and that vary most, if there are too many."""
    snps = [locus for locus in loci_of(collection) if locus.kind == "snp"]
    if len(snps) <= MOST_SNPS:
        return collection, calls
    varying = collection.absent_share * (1 - collection.absent_share)
    worth = varying * (calls != MISSING).mean(axis=0) * (collection.calls != MISSING).mean(axis=0)
    snps.sort(key=lambda locus: -worth[list(locus.columns)].sum())
    reporter.say(f"The {MOST_SNPS} most telling of the {len(snps):,} SNPs are compared.")
    unused = {column for locus in snps[MOST_SNPS:] for column in locus.columns}
    columns = [column for column in range(len(collection.bands)) if column not in unused]
    return collection.take_bands(columns), calls[:, columns]


class _Judge:
    def __init__(self, collection: Collection, dropout: float | None, false_bands: float | None) -> None:
        markers = Markers(collection)
        self._collection, self._fit = collection, fit(collection, markers, dropout, false_bands)
        self._profiles, self._spacings, self._plain = Profiles(collection), Spacings(collection), markers.plain
        self._called_cells, self._noun, rates = collection.calls != MISSING, calls_noun(collection), self._fit.rates
        self._models = [markers.model(rates, Rates(*np.maximum(rates, gel))) for gel in WORSE_GELS]
        self._copies = cache(self._find_copies)

    def answer(self, sample: Calls) -> dict[str, Any]:
        row = self._answer(sample)
        if not self._collection.codominant:
            return row
        doubt = self._doubt(sample, row["answer"]) if (sample == 1).any() else ""
        if doubt:
            row = {name: row[name] for name in _FIGURES} | _UNCLEAR | {"note": doubt}
        unseen = (sample == 1) & ~(self._collection.calls == 1).any(axis=0)
        unseen[self._plain] = False
        if alleles := [self._collection.bands[column] for column in np.flatnonzero(unseen)]:
            row["note"] = "; ".join(filter(None, (row["note"], f"no plant has its {listed(sorted(alleles), 5)}")))
        return row

    def _doubt(self, sample: Calls, answer: str) -> str:
        """Why genotypes that match no plant may still be one's."""
        if answer != "same_clone" and (found := self._spacings.shifted_plant(sample)):
            shifts = listed((f"{locus} {shift:+g} bp" for locus, shift in found.shifts.items()), 10)
            return f"it would be {self._called(found.row)} if the lab's sizes are shifted: {shifts}"
        apart = int((self._called_cells.any(axis=1) & ~self._comparable(sample)).sum())
        if answer == "no_match" and apart:
            return f"it matches no plant that has its markers, but {apart:,} cannot be compared with it"
        return ""

    def _comparable(self, sample: Calls) -> NDArray[np.bool_]:
        return np.asarray((self._called_cells & (sample != MISSING)).any(axis=1))

    def _differences(self, sample: Calls, row: int) -> dict[str, int]:
        other = self._collection.calls[row]
        both = ((sample != MISSING) & (other != MISSING))[self._plain]
        pair = Exclusions(replace(self._collection, accessions=_PAIR, calls=np.stack([sample, other])))
        return {
            "differing": int((both & (sample != other)[self._plain]).sum()),
            "bands": int(both.sum()),
            "differing_loci": len(pair.of_source(0, 1)),
            "loci": pair.compared(0, [1]),
        }

    def _answer(self, sample: Calls) -> dict[str, Any]:
        fitting, (one, pair) = self._posterior(sample), self._fit.credible
        found = fitting._replace(one_parent=fitting.one_parent * one, pairs=fitting.pairs * pair)
        clone, seedling = float(found.clone.sum()), float(found.one_parent.sum() + found.pairs.sum())
        neither = max(1 - clone - seedling, 0.0)
        nearest = int(found.rows[np.where(self._comparable(sample)[found.rows], found.clone, -1).argmax()])
        row = {
            **{"p_same_clone": min(clone, 1.0), "p_seedling": min(seedling, 1.0), "p_no_match": neither},
            "nearest": self._collection.ids[nearest],
            **self._differences(sample, nearest),
        }
        if not (sample == 1).any():
            shown = "band" if self._plain.size else "allele"
            return row | _UNCLEAR | {"note": f"it shows no {shown}, as when a reaction fails"}
        if named := self._clone(found, nearest) or self._seedling(found):
            return row | named
        if clone >= 1 - SURE:
            note = f"it may be {self._called(nearest)}, but these {self._noun} cannot settle it"
            return row | _UNCLEAR | {"note": note}
        parent, _, chance = self._likeliest_parent(found)
        note = f"it may be a seedling of {self._called(parent)}, with probability {chance:.2f}" * (chance >= 1 - SURE)
        if fitting.one_parent.sum() + fitting.pairs.sum() >= 0.5:
            return row | _UNCLEAR | {"note": f"it is none of the plants, but {note or 'it may be a seedling of one'}"}
        return row | {"answer": "no_match", "probability": neither, "note": note}

    def _posterior(self, sample: Calls) -> Posterior:
        near = self._models[1].shortlist(sample)
        weighed = [model.weigh(sample, near) for model in self._models]
        gels = np.log(list(WORSE_GELS.values()))
        single, crosses, unrelated = (
            log_sum(np.array([part + gel for part, gel in zip(parts, gels, strict=True)]), axis=0)
            for parts in zip(*weighed, strict=True)
        )
        on_any_gel = LogLikelihoods(single, crosses, float(unrelated)).favouring(self._fit.popularity[near.rows])
        return on_any_gel.posterior(near.rows, self._fit.prior, len(self._collection.ids))

    def _clone(self, found: Posterior, best: int) -> dict[str, Any]:
        rivals = set(found.rows[found.clone >= RIVAL * found.clone.max()].tolist())
        group = {*self._copies(best), *rivals.intersection(self._copies(best, deviations=4))}
        if (chance := float(found.clone[np.isin(found.rows, list(group))].sum())) < LIKELY:
            return {}
        others = sorted(group - {best})
        notes = [f"the {self._noun} do not tell it from {listed(map(self._called, others))}"] * bool(others)
        notes += ["not sure: it may be a close relative, so run it again"] * (chance < SURE)
        return {
            "answer": "same_clone",
            "probability": min(chance, 1.0),
            "accession": self._collection.ids[best],
            "name": self._name(best),
            "copies": [self._collection.ids[row] for row in others],
            "note": "; ".join(notes),
        }

    def _seedling(self, found: Posterior) -> dict[str, Any]:
        first, mine, chance = self._likeliest_parent(found)
        if chance < SURE:
            return {}
        either_way = found.pairs + found.pairs.T
        partners = either_way[mine].sum(axis=0) * np.where(mine, 0.5, 1)
        second = int(found.rows[partners.argmax()])
        both = float(partners[np.isin(found.rows, self._copies(second))].sum())
        parents = [first] if both < SURE else sorted([first, first if second in self._copies(first) else second])
        notes = [
            f"{self._called(parent)} stands also for {listed(map(self._called, others))}"
            for parent in dict.fromkeys(parents)
            if (others := [row for row in self._copies(parent) if row != parent])
        ]
        if len(parents) == 1:
            notes.insert(0, f"or its parent: with one plant, {self._noun} do not tell which is the seedling")
        row = {"answer": "seedling", "probability": min(chance if both < SURE else both, 1.0), "note": "; ".join(notes)}
        for role, parent in zip(("parent1", "parent2"), parents, strict=False):
            row |= {role: self._collection.ids[parent], f"{role}_name": self._name(parent)}
        return row

    def _likeliest_parent(self, found: Posterior) -> tuple[int, NDArray[np.bool_], float]:
        """Its row, which of the shortlisted plants are its copies, and the probability that one of them is a parent."""
        each, choices = found.one_parent + (found.pairs + found.pairs.T).sum(axis=1), []
        for row in found.rows[np.argsort(-each, kind="stable")[:4]].tolist():
            mine = np.isin(found.rows, self._copies(row))
            choices.append((row, mine, float(found.one_parent[mine].sum() + found.pairs[mine[:, None] | mine].sum())))
        return max(choices, key=lambda choice: choice[2])

    def _find_copies(self, row: int, deviations: float = 1) -> list[int]:
        """The plant itself, and those that are near-identical or differ no more than two readings of it would."""
        compared = self._profiles.compare(slice(row, row + 1))
        calls = self._collection.calls[row]
        shown = (calls == 1).sum() / max((calls != MISSING).sum(), 1)
        misread = compared.called * 2 * np.dot([rate * (1 - rate) for rate in self._fit.rates], [shown, 1 - shown])
        if self._collection.codominant:
            # An allele that a plant lacks is seldom called: a misread one shows as one loss and one gain.
            dropout, false_bands = self._fit.rates
            rates = np.where(calls == 1, dropout / 2 + 2 * false_bands, 0)
            rates[self._plain] = np.choose(calls[self._plain] + 1, [0, false_bands, dropout])
            misread = 2 * (self._called_cells @ rates)[None]
        within = compared.telling & (compared.lost + compared.gained <= misread + deviations * np.sqrt(misread))
        return sorted({row, *np.flatnonzero(compared.near_identical | within).tolist()})

    def _name(self, row: int) -> str:
        return self._collection.accessions[row].name or self._collection.ids[row]

    def _called(self, row: int) -> str:
        return label(self._collection.ids[row], self._name(row))
