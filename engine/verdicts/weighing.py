"""The weight of evidence for a parent: two tests that err in different ways, made into one Bayes factor.

The joint model knows each genotype from the plant's relatives and is the sharper, but a wrong pedigree can mislead it.
The test of one child at a time cannot be misled so. Their Bayes factors are averaged, so that a refutation needs the
joint model to be sure and the other test not to favour the parent.
"""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np

from kinband.engine.mendel.parent_odds import Odds, Question, fit_jointly
from kinband.engine.mendel.stored import NOBODY, SPORT, Hypotheses, merged_pairs
from kinband.engine.reporting import Reporter
from kinband.engine.verdicts.cases import Garden
from kinband.engine.verdicts.findings import POSITIVE, STRONG, ParentFinding, ParentVerdict
from kinband.engine.verdicts.trios import Parentages, TrioModel

JOINT_WEIGHT = 0.95
MANY_LOOKALIKES = 0.15
"""Inbred lines with this share of near-identical plants mislead the joint model, which assumes outbreeding."""
LARGEST = math.log(1e100)

Claimed = Literal["parent", "selfing", "sport"]


def verdict_of(odds: Odds) -> ParentVerdict:
    """A large Bayes factor alone would also confirm a parent's sibling, so the bands must name the plant unprompted."""
    if odds.log_factor <= -math.log(STRONG):
        return "refuted"
    return "confirmed" if odds.log_factor >= math.log(POSITIVE) and odds.log_odds > 0 else "compatible"


class Scale:
    """Plants are rows of the garden, and `questions` are those that the dates allow."""

    def __init__(self, garden: Garden, questions: Iterable[Question], reporter: Reporter) -> None:
        copies = garden.copies
        self._first_copy = np.array([*map(min, copies), SPORT, NOBODY])
        # The joint model would take a plant's older copy for its parent.
        original = self._first_copy[: len(copies)] == np.arange(len(copies))
        self._fit = fit_jointly(
            garden.collection, garden.settings, (q for q in questions if original[q.child]), reporter
        )
        self.trios, self._exclusions = TrioModel(self._fit, copies), garden.exclusions
        self._joint = not (self.trios.inbreeding and 1 - original.mean() > MANY_LOOKALIKES)

    def weigh(
        self, question: Question, claimed: Claimed = "parent", also: frozenset[int] = frozenset()
    ) -> ParentFinding:
        """`also` are plants to be tried as the partner whatever their dates."""
        child, parents = question
        found = self.trios.parentages(child, parents | also)
        if claimed == "sport":
            odds = self.trios.sport_odds(child, parents)
        elif claimed == "selfing":
            odds = found.selfing_odds(parents)
        else:
            odds = found.odds(parents)
            if self._joint and (joint := self._fit.odds.get(question)):
                shares = math.log(JOINT_WEIGHT) + joint.log_factor, math.log(1 - JOINT_WEIGHT) + odds.log_factor
                odds = Odds(float(np.logaddexp(*shares)), (joint.log_odds + odds.log_odds) / 2)
        factor = math.exp(min(max(odds.log_factor, -LARGEST), LARGEST))
        return ParentFinding(verdict_of(odds), factor, self._bands_against(question, claimed, found, odds))

    def parentages(self, child: int) -> Hypotheses:
        """The child's likeliest parentages as a seedling, with each clone named by its oldest accession."""
        parts = [self.trios.parentages(child).likeliest()]
        # A clone has the parents of its original, but an inbred line may be the child of the one that it resembles.
        original = child if self.trios.inbreeding else int(self._first_copy[child])
        if self._joint and original in self._fit.parentages:
            parts.append(self._fit.parentages[original])
        first, second, mu = (np.concatenate(column) for column in zip(*parts, strict=True))
        pairs = self._first_copy[np.stack([first, second])]
        return merged_pairs(pairs, mu / len(parts))

    def chance_of_parent(self, child: int, parent: int) -> float:
        """With no record to prompt it."""
        first, second, mu = self.parentages(child)
        return float(mu[(first == self._first_copy[parent]) | (second == self._first_copy[parent])].sum())

    def full_siblings(self, one: int, other: int) -> bool:
        """Whether the likeliest parents of both are the same two accessions."""
        ours, theirs = ((found.first[0], found.second[0]) for found in map(self.parentages, (one, other)))
        return ours == theirs and NOBODY not in ours

    def _bands_against(self, question: Question, claimed: Claimed, found: Parentages, odds: Odds) -> int:
        if not (odds.log_factor if claimed == "sport" else odds.log_odds) < 0:
            return 0
        child, parents = question
        ones, others = np.isin(found.first, list(parents))[:, None], np.isin(found.second, list(parents))
        holds = (ones | others) if claimed == "parent" else (ones & others)
        ours, rival = (found.best(cells) for cells in (holds, ~holds))
        if claimed == "sport":
            loci = self._exclusions.of_source(child, ours[0])
        else:
            loci = self._exclusions.of_parents(child, [row for row in ours if row != NOBODY])
        return self.trios.bands_against(child, ours, rival, sport=claimed == "sport") + len(loci)
