"""A Markov chain over pedigrees: each plant in turn draws its origin anew, given all the others."""

from collections.abc import Mapping, Sequence

import numpy as np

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
        rng: np.random.Generator,
    ) -> None:
        self.timeline, self.bands, self.habits, self.history, self.rng = timeline, bands, habits, history, rng
        self.pedigree = Pedigree(timeline, bands.seen(), bands.frequencies)
        self.chooser = Chooser(self.pedigree, bands, habits, rng)

    def sweep(self, tally: Tally | None = None) -> None:
        pedigree = self.pedigree
        for child in range(pedigree.sampled):
            self._redraw(child, tally)
        for family in list(pedigree.joinable.values()):
            if pedigree.seedlings[family.row] > 1 and pedigree.joinable.get(family.origin) is family:
                self._replace_parent(family)
        for plant in pedigree.unsampled():
            if pedigree.families[plant] and sum(len(family.children) for family in pedigree.families[plant]) > 1:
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
        # The first of a clone group in the collection's order stands for it, even among copies of one date.
        sources = np.flatnonzero(pedigree.born[:child] < first_child)
        said = sorted({Said(self._representative(plant), kind) for plant, kind in self.history.get(child, ())})
        named = np.array([plant for plant, _ in said], dtype=np.intp)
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
        families, slot = options.repeats.shape[1], options.slot
        repeated = (options.repeats * (chances[:families] / (options.prior[:families] + 1e-300))).sum(axis=1)
        self.habits.note(pedigree, child, slot.rows[: slot.sampled], slot.kin, repeated)

    def _realise(self, options: Options, choice: int) -> Origin:
        """The chosen origin, with any newcomer brought into the pedigree."""
        codes = int(options.first[choice]), int(options.second[choice])
        if choice >= len(options.fit) - options.sports:
            return Origin(*codes, sport=True)
        return crossed(*(self._bring(options.newcomers, -2 - code) if code < POPULATION else code for code in codes))

    def _bring(self, newcomers: Newcomers, which: int) -> int:
        return self.pedigree.new_plant(crossed(*map(int, newcomers.parents[:, which])))

    def _replace_parent(self, family: Family) -> None:
        """Draw one parent anew for full siblings together, as none of them would leave the others alone."""
        pedigree, chooser = self.pedigree, self.chooser
        if any(child >= pedigree.sampled or child in self.history for child in family.children):
            return
        side = int(self.rng.integers(len(family.origin.plants)))
        old, mate = family.parents[side], family.parents[1 - side]
        pedigree.peel(family)
        below, deadline = family.messages[side].copy(), pedigree.family_deadline(family)
        children = list(family.children)
        eldest = min(children, key=lambda child: pedigree.born[child])
        stand_in = pedigree.new_plant(FOUNDER)
        pedigree.move(family, old, stand_in)

        slot = chooser.slot(eldest, deadline)
        newcomers, fit = chooser.for_unsampled(below, slot)
        prior = np.where((slot.rows == mate) | (slot.rows == stand_in), 0, slot.chances)
        prior = np.concatenate([prior, newcomers.chances * slot.novel])
        choice = self._draw(_posterior(prior, np.concatenate([chooser.as_plants(below, slot.rows), fit])))
        if choice < len(slot.rows):
            pedigree.move(pedigree.family_of[eldest], stand_in, int(slot.rows[choice]))
        else:
            pedigree.attach(stand_in, crossed(*map(int, newcomers.parents[:, choice - len(slot.rows)])))

    def _redraw_unsampled(self, plant: int) -> None:
        pedigree = self.pedigree
        pedigree.detach(plant)
        slot = self.chooser.slot(plant, pedigree.deadline(plant))
        newcomers, fit = self.chooser.for_unsampled(pedigree.below[plant], slot)
        choice = self._draw(_posterior(newcomers.chances, fit))
        pedigree.attach(plant, crossed(*map(int, newcomers.parents[:, choice])))

    def _representative(self, plant: int) -> int:
        origin = self.pedigree.origin(plant)
        return origin.first if origin.sport else plant

    def _draw(self, chances: Floats) -> int:
        running = chances.cumsum()
        return int(running.searchsorted(self.rng.random() * running[-1], side="right"))


def _posterior(prior: Floats, fit: Floats) -> Floats:
    possible = prior > 0
    if not possible.any():
        possible, prior = ~possible, np.ones(len(prior))
    chances = prior * np.exp(np.minimum(fit - fit[possible].max(), 0))
    return np.asarray(chances / chances.sum())
