"""What is said of a historical record, and of each parent in it."""

from dataclasses import dataclass, replace
from typing import Literal

from kinband.engine.claims import Weight
from kinband.engine.scores import Parentage

METHOD_VERSION = 6
"""Raise it with any change that gives other findings for the same calls, dates and records."""

POSITIVE, STRONG = 3, 20
"""The Bayes factors from which Kass and Raftery (1995) call evidence positive, and strong."""

SURE = 0.9
"""The probability from which a cause, or a partner of another taxon, is stated."""

Outcome = Literal["agrees", "partly_agrees", "conflicts", "unresolved", "untestable", "date_conflict"]
ParentVerdict = Literal["confirmed", "compatible", "refuted", "untestable"]
Cause = Literal["", "swapped_samples", "mislabelled_sample", "wrong_date", "reversed", "selfed", "other_pollen_parent"]

_OUTCOMES: tuple[tuple[ParentVerdict, Outcome], ...] = (
    ("refuted", "conflicts"),
    ("compatible", "unresolved"),
    ("confirmed", "agrees"),
)


@dataclass(frozen=True)
class ParentFinding:
    verdict: ParentVerdict = "untestable"
    bayes_factor: float | None = None
    """How many times likelier the child's calls are if this plant is a parent than if it is not."""
    bands_against: int | None = None
    replacement: str = ""
    """For a refuted parent, the accession that is more likely than not to be the true one."""

    @property
    def firm(self) -> bool:
        """Confirmed by strong evidence, on which a cause may rest."""
        return self.verdict == "confirmed" and (self.bayes_factor or 0) >= STRONG


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    notes: tuple[str, ...] = ()
    recorded: Weight | None = None
    """The run's own mu for the recorded parentage. No verdict rests on it, nor on `inferred`."""
    inferred: Parentage | None = None
    parents: tuple[ParentFinding, ...] = ()
    """In the record's order. Possible pollen parents share the second place."""
    cause: Cause = ""
    cause_accessions: tuple[str, ...] = ()
    """The accessions that the cause is about. Rows that share both have one cause."""

    def noting(self, *notes: str) -> "Finding":
        return replace(self, notes=tuple(dict.fromkeys((*notes, *self.notes))))

    def adding(self, parent: ParentFinding | None, *notes: str) -> "Finding":
        """With one more parent and further notes, and the outcome that all its parents give."""
        parents = (*self.parents, parent) if parent else self.parents
        verdicts = {one.verdict for one in parents}
        outcome: Outcome = next((outcome for verdict, outcome in _OUTCOMES if verdict in verdicts), "untestable")
        return replace(self, outcome=outcome, parents=parents, notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def without_pollen_cause(self) -> "Finding":
        """For a refutation that a sample may explain as well as stray pollen does."""
        return self.because("") if self.cause in ("selfed", "other_pollen_parent") else self

    def because(self, cause: Cause, *accessions: str) -> "Finding":
        return replace(self, cause=cause, cause_accessions=tuple(sorted(accessions)))
