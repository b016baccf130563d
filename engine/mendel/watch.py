"""Questions about named parents, which a chain answers as it passes each child."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.lineage import named_parents
from kinband.engine.mendel.pedigree import (
    NONE,
    Pedigree,
)
from kinband.engine.mendel.prior import Prior
from kinband.engine.mendel.shortlists import Workspace, to_chances


class Watch(NamedTuple):
    """Questions of the form: is one of these plants a parent of that child? They never touch the chain."""

    starts: Rows
    """Where each accession's questions start, and then the end."""
    plants: Rows
    """(question, place), filled up with -1."""
    sums: Floats
    """For each question, over the sweeps: the posterior for and against, the prior, and how many sweeps."""

    @classmethod
    def of(cls, accessions: int, questions: Sequence[tuple[int, Collection[int]]]) -> "Watch":
        """Each question is a child and some plants, and they come in order of child."""
        plants = np.full((len(questions), max((len(named) for _, named in questions), default=0)), NONE)
        for row, (_, named) in zip(plants, questions, strict=True):
            row[: len(named)] = sorted(named)
        starts = np.searchsorted([child for child, _ in questions], np.arange(accessions + 1))
        return cls(starts, plants, np.zeros((len(questions), 4)))


@inner
def answer(pedigree: Pedigree, work: Workspace, prior: Prior, child: int, count: int, sums: Floats) -> None:
    """Note the posterior and the prior of the seedling's options that have a NAMED parent."""
    chance = min(work.counts[0].named_parents, 1.0)
    if not chance:
        return
    to_chances(work.options[:count])
    for at in range(count):
        first, second = named_parents(pedigree, work.options[at], work.parents, prior.rates[0].inbred > 0)
        named = (first >= 0 and work.marks[first].named) or (second >= 0 and work.marks[second].named)
        sums[0 if named else 1] += work.options[at].weight
    selfing, fresh = math.exp(prior.rates[0].selfed), math.exp(prior.terms[child].fresh)
    drawn = selfing * chance + (1 - selfing) * chance * (2 - chance)
    sums[2] += (fresh * drawn + work.counts[0].named_broods) / math.exp(prior.terms[child].seedling)
    sums[3] += 1
