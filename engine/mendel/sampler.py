"""A Markov chain over pedigrees: each plant in turn draws its origin anew, given all the others."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import gammaln

from kinband.engine.collection import Floats
from kinband.engine.mendel.bands import Bands
from kinband.engine.mendel.habits import Habits
from kinband.engine.mendel.history import Said, favour
from kinband.engine.mendel.options import Chooser, Newcomers, Options
from kinband.engine.mendel.pedigree import FOUNDER, POPULATION, Family, Origin, Pedigree, crossed
from kinband.engine.mendel.tally import Tally
from kinband.engine.mendel.timeline import Timeline


class Chain:
    def __init__(
        self,
        timeline: Timeline,
        bands: Bands,
        habits: Habits,
        history: Mapping[int, Sequence[Said]],
        lookalikes: Sequence[Sequence[int]],
        rng: np.random.Generator,
    ) -> None:
        self.timeline, self.bands, self.habits, self.history, self.rng = timeline, bands, habits, history, rng
        self.lookalikes = lookalikes
        self.pedigree = Pedigree(timeline, bands.seen(), bands.frequencies)
        self.chooser = Chooser(self.pedigree, bands, habits, rng)

    def sweep(self, tally: Tally | None = None) -> None:
        pedigree = self.pedigree
        for child in range(pedigree.sampled):
            self._redraw(child, tally)
        for family in list(pedigree.joinable.values()):
            if pedigree.seedlings[family.row] > 1 and pedigree.joinable.get(family.origin) is family:
                self._loosen(family)
        for plant in pedigree.unsampled():
            if sum(len(family.children) for family in pedigree.families[plant]) > 1:
                self._redraw_unsampled(plant)
        if tally:
            tally.add_pedigree(pedigree)

    def learn(self) -> None:
        self.habits.learn(self.pedigree)
        self.bands.learn(self.pedigree)
        self.pedigree.reset(self.bands.seen(), self.bands.frequencies)

    def _redraw(self, child: int, tally: Tally | None) -> None:
        pedigree, timeline = self.pedigree, self.timeline
        pedigree.detach(child)
        first_child = pedigree.deadline(child)
        deadline = min(timeline.latest[child], first_child)
        said = sorted({Said(self._representative(plant), kind) for plant, kind in self.history.get(child, ())})
        named = np.array([plant for plant, _ in said], dtype=np.intp)
        # The first of a clone group in the collection's order stands for it, even among copies of one date.
        alike = {self._representative(plant) for plant in (*self.lookalikes[child], *named.tolist())}
        sources = np.array(sorted(s for s in alike if s < child and pedigree.born[s] < first_child), dtype=np.intp)
        if timeline.wild[child]:
            options = self.chooser.for_wild(child, sources)
        else:
            options = self.chooser.for_accession(child, deadline, sources, named)
        prior = options.prior
        if said:
            prior = prior * favour(said, options, self.habits)
        chances = _posterior(prior, options.fit)
        if tally:
            tally.add(child, options, chances)

        origin = self._realise(options, self._draw(chances))
        pedigree.attach(child, origin)
        if origin.sport:
            for family in list(pedigree.families[child]):
                pedigree.move(family, child, origin.first)
            pedigree.born[child] = np.inf
        else:
            after = max([timeline.earliest[child], *(pedigree.born[parent] for parent in origin.plants)])
            pedigree.set_born(child, after + (deadline - after) * self.rng.uniform(0.01, 0.99))
            slot = options.slot
            if slot.sampled:
                self.habits.note_repeats(options.repeats @ chances[: options.repeats.shape[1]], options.repeatable)
                self.habits.note_parents(pedigree, child, slot.rows[: slot.sampled], slot.kin, slot.gaps)

    def _realise(self, options: Options, choice: int) -> Origin:
        """The chosen origin, with any newcomer brought into the pedigree."""
        codes = int(options.first[choice]), int(options.second[choice])
        if choice >= len(options.fit) - options.sports:
            return Origin(*codes, sport=True)
        return crossed(*(self._bring(options.newcomers, -2 - code) if code < POPULATION else code for code in codes))

    def _bring(self, newcomers: Newcomers, which: int) -> int:
        return self.pedigree.new_plant(crossed(*map(int, newcomers.parents[:, which])))

    def _loosen(self, family: Family) -> None:
        """Draw one parent anew for full siblings together, as none of them would leave the others alone."""
        pedigree = self.pedigree
        old = family.origin.plants[self.rng.integers(len(family.origin.plants))]
        if self._movable(family.children) and (old < pedigree.sampled or len(pedigree.families[old]) > 1):
            stand_in = pedigree.new_plant(FOUNDER)
            pedigree.move(family, old, stand_in)
            self._redraw_unsampled(stand_in)

    def _redraw_unsampled(self, plant: int) -> None:
        """Draw its parents anew, or find that it is a plant already in the pedigree."""
        pedigree, habits = self.pedigree, self.habits
        pedigree.detach(plant)
        pedigree.attach(plant, FOUNDER)
        families = list(pedigree.families[plant])
        children = [child for family in families for child in family.children]
        slot = self.chooser.slot(min(children, key=pedigree.born.__getitem__), pedigree.deadline(plant))
        newcomers, fit, as_plants = self.chooser.for_unsampled(plant, slot)

        # Each further family finds its parent the more popular for those before it.
        known, new = np.log(slot.chances + 1e-300) * len(families), math.log(slot.novel + 1e-300)
        if len(families) > 1:
            popular = pedigree.matings[slot.rows] + 1e-9
            popular[: slot.sampled] += habits.evenness
            known += gammaln(popular + len(families)) - gammaln(popular) - len(families) * np.log(popular)
            new += math.lgamma(len(families)) + (len(families) - 1) * math.log(slot.per_mating + 1e-300)
        free = (slot.chances > 0) & self._movable(children)
        for family in families:
            for parent in family.origin.plants:
                free &= slot.rows != parent
        choice = self._draw(
            _posterior(np.concatenate([newcomers.chances, free]), np.concatenate([fit + new, as_plants + known]))
        )
        if choice < len(fit):
            pedigree.attach(plant, crossed(*map(int, newcomers.parents[:, choice])))
            return
        for family in families:
            pedigree.move(family, plant, int(slot.rows[choice - len(fit)]))

    def _movable(self, children: Sequence[int]) -> bool:
        """Moves of whole families take no account of records, and an unsampled plant's parents must be sampled."""
        return not any(child >= self.pedigree.sampled or child in self.history for child in children)

    def _representative(self, plant: int) -> int:
        origin = self.pedigree.origin(plant)
        return origin.first if origin.sport else plant

    def _draw(self, chances: Floats) -> int:
        running = chances.cumsum()
        return int(running.searchsorted(self.rng.random() * running[-1], side="right"))


def _posterior(prior: Floats, fit: Floats) -> Floats:
    fit = fit + np.log(prior + 1e-300) - 1e9 * (prior <= 0)
    # Far below the best, exp is slow as well as pointless.
    chances = np.exp(np.maximum(fit - fit.max(), -300))
    return np.asarray(chances / chances.sum())
