"""One version's pedigree in memory, as the pictures, the report, the exports and the service present it."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

import pandas as pd

from kinband.cypher.accessions import accession_from, attribute_property, read_catalogue
from kinband.cypher.connection import Graph
from kinband.cypher.decisions import standing_decisions
from kinband.cypher.library import query_text
from kinband.cypher.support import WITH_RECORDS
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import Version
from kinband.cypher.whole import IncompleteRunError, read_whole
from kinband.engine.collection import Accession, with_attributes
from kinband.engine.decisions import Decision
from kinband.engine.marker_words import noun_of, worded
from kinband.engine.names import NameIndex
from kinband.engine.scores import DOUBTFUL, WELL_SUPPORTED, LinkSupport, Parentage

INFERRED = "Inferred by kinband from dominant markers, not a historical record."
UNORDERED = "The order of the parents is arbitrary: bands do not tell mother from father."
CAVEAT = f"{INFERRED} {UNORDERED}"
ACCEPTED = (
    "This is kinband's accepted pedigree, not a historical record: the curator's decisions, and for the other plants "
    "the well-supported links from dominant markers. Each link is marked with its basis, and a decided one has no mu."
)
MU = "mu is the probability of a parentage under the model, relative to the other candidates in the collection."
"""The paper's model shares all of mu among sampled pairs, whether or not the true parents are among them."""
POSTERIOR_MU = (
    "mu is the posterior probability of a parentage under the model, which also weighs unsampled parents and sports."
)
SUPPORT = (
    "support is the probability that this plant, or a copy of it, is a parent of the child (of a sport, its source), "
    f"under a model that allows for unsampled parents. From {WELL_SUPPORTED} a link is well supported, and under "
    f"{DOUBTFUL} it is doubtful."
)
WEAKEST = "The support of a whole parentage is that of its weakest link."
LOOPING = "would close a cycle with a decision"

_PLANTS = """
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
MATCH (a:Accession {collection: $collection, id: e.accession, kinband: true})
RETURN a.id AS id,
    properties(a) AS today, e {.date, .date_first, .date_last, .date_approximate, .wild} AS as_scored,
    CASE WHEN e.mu[0] >= $threshold AND (size(e.parents) > 0 OR e.sport_of[0] <> '')
        THEN [e.parent1[0], e.parent2[0], e.mu[0], e.sport_of[0]] END AS parentage,
    CASE WHEN e.mu[0] >= $threshold THEN e.unsampled_parent END AS unsampled_parent,
    e.candidates AS candidates, e.ties AS ties, e.link_support AS support, e.link_doubt AS doubt,
    COLLECT {
        MATCH (s:Specimen {kinband: true})-[:VOUCHER_OF]->(a)
        RETURN [coalesce(s.institution, ''), s.key, coalesce(s.link, '')] ORDER BY s.key
    } AS vouchers
ORDER BY e.status = 'wild' DESC, e.date_last, id"""

_MERGED = """
UNWIND $ids AS id MATCH (a:Accession {collection: $collection, id: id, kinband: true})
WHERE a.merged_into IS NOT NULL RETURN id"""


@dataclass(frozen=True)
class Voucher:
    institution: str
    key: str
    link: str


@dataclass(frozen=True)
class Plant:
    """An accession with today's names, the date that the run used, and what it found. A founder has no `parentage`."""

    accession: Accession
    parentage: Parentage | None = None
    candidates: int = 0
    ties: int = 0
    vouchers: tuple[Voucher, ...] = ()
    markers: str = field(default="bands", kw_only=True)
    link_support: Mapping[str, LinkSupport] = field(default_factory=dict, hash=False)
    """For each of its `sources`. Empty in a run without support."""
    decision: Decision | None = None
    """In the accepted pedigree, the decision that gives its parentage, whose mu is then NaN."""
    left_out: str = ""
    """In the accepted pedigree, why it lacks a link that the run has, or that it has no bands."""
    review: Mapping[str, str] = field(default_factory=dict, hash=False)
    """What its records and the curator say of its parentage. Only exports and the service fill it in."""
    unsampled_parent: str = ""
    """The run's label for an unsampled parent that it shares with siblings."""

    @property
    def basis(self) -> str:
        """Where its parentage comes from, in words."""
        if not self.decision:
            return caveat(False, self.markers)
        who, day = self.decision.decided_by, self.decision.decided_at[:10]
        return f"Decided by {who} on {day}, for kinband's accepted pedigree. The order of the parents is arbitrary."

    @property
    def as_decision(self) -> Decision:
        """Its parentage, in the form in which decisions are held against it."""
        roles = ("parent1", "parent2", "sport_of")
        return Decision("", "", "", *(getattr(self.parentage, role, "") for role in roles))

    @property
    def id(self) -> str:
        return self.accession.id

    @property
    def name(self) -> str:
        return self.accession.name or self.id

    @property
    def attributes(self) -> dict[str, str]:
        """Its cells in the accession list's other columns, under the names that they have in the graph."""
        return {attribute_property(heading): cell for heading, cell in self.accession.attributes if cell}

    @property
    def relation(self) -> str:
        """`cross`, `selfing`, `one_parent`, `sport` or `founder`."""
        return self.parentage.relation if self.parentage else "founder"

    @property
    def sources(self) -> tuple[str, ...]:
        """Its different sampled parents, or the plant on which it arose as a sport."""
        return self.parentage.sources if self.parentage else ()

    @property
    def support(self) -> dict[str, float | int]:
        """How firm the parentage is. A tie, or a single candidate, says more than mu does. See also `link_support`."""
        if self.decision or not self.parentage:
            return {}
        return {"mu": self.parentage.mu, "candidates": self.candidates, "ties": self.ties}

    def link_facts(self, source: str | None = None) -> Row:
        """The `support` of the link from a source, or else of its weakest link, and any `doubt`."""
        link = min(self.link_support.values(), default=None) if source is None else self.link_support.get(source)
        return {name: value for name, value in link._asdict().items() if value != ""} if link else {}

    def parentage_facts(self) -> Row:
        """The `support` and `doubt` of its weakest link, and each parent's support."""
        parents = {role: getattr(self.parentage, role, "") for role in ("parent1", "parent2")}
        each = {
            f"{role}_support": self.link_support[p].support for role, p in parents.items() if p in self.link_support
        }
        return self.link_facts() | each


@dataclass(frozen=True, eq=False)
class Pedigree:
    """`plants` holds every accession of the run, oldest first. An accepted one adds those that decisions name."""

    version: Version
    model: str
    created: str
    plants: Mapping[str, Plant]
    meaning_of_support: str = ""
    """Empty for a run without support."""
    markers: str = "bands"
    """What the run was scored from: `bands`, `genotypes`, or for both `markers`."""

    def __repr__(self) -> str:
        return f"<Pedigree of {len(self.plants)} plants and {len(self.links)} links, from {self.version}>"

    @property
    def provenance(self) -> Row:
        return {**asdict(self.version), "model": self.model}

    @property
    def meaning_of_mu(self) -> str:
        return POSTERIOR_MU if self.model == "mendel" else MU

    @cached_property
    def links(self) -> list[tuple[Plant, Plant]]:
        """Each link as the older plant and the younger. A selfing is one link."""
        return [(self.plants[source], plant) for plant in self.plants.values() for source in plant.sources]

    @cached_property
    def offspring(self) -> Mapping[str, list[Plant]]:
        """The children and sports of each plant that has any."""
        found = defaultdict(list)
        for source, plant in self.links:
            found[source.id].append(plant)
        return dict(found)

    @cached_property
    def index(self) -> NameIndex:
        return NameIndex(plant.accession for plant in self.plants.values())

    def parentage_frame(self) -> pd.DataFrame:
        """A row for each accession that is not a founder. The first columns are those of `kinband score`."""
        roles = ("child", "parent1", "parent2", "sport_of")
        columns = ["child", "parent1", "parent2", "mu", "relation", "sport_of", *(f"{role}_name" for role in roles)]
        columns += ["candidates", "ties", *self.provenance, "basis"]
        columns += ["support", "doubt", "parent1_support", "parent2_support"]
        columns += dict.fromkeys(name for plant in self.plants.values() for name in plant.review)
        rows = []
        for plant in self.plants.values():
            if plant.parentage:
                row = {"child": plant.id, **asdict(plant.parentage), "relation": plant.relation}
                names = {f"{role}_name": self.plants[row[role]].name if row[role] else "" for role in roles}
                rows.append(
                    {
                        **row,
                        **names,
                        **plant.support,
                        **plant.parentage_facts(),
                        **self.provenance,
                        "basis": plant.basis,
                        **plant.review,
                    }
                )
        frame = pd.DataFrame(rows, columns=columns)
        return frame.astype({"candidates": "Int64", "ties": "Int64"}) if self.version.accepted else frame

    def accessions_frame(self) -> pd.DataFrame:
        rows = [
            (
                *(plant.id, plant.name, plant.accession.date.text, plant.accession.taxon),
                *("; ".join(plant.accession.synonyms), plant.relation),
                "; ".join(voucher.link or voucher.key for voucher in plant.vouchers),
            )
            for plant in self.plants.values()
        ]
        frame = pd.DataFrame(rows, columns=["accession", "name", "date", "taxon", "synonyms", "relation", "vouchers"])
        return with_attributes(frame, [plant.accession for plant in self.plants.values()])


def caveat(accepted: bool | None, markers: str = "bands") -> str:
    """What every reader of a pedigree is to be told."""
    return worded(f"{ACCEPTED} {UNORDERED}" if accepted else CAVEAT, markers)


def read_pedigree(graph: Graph, version: Version) -> Pedigree:
    """The whole of a version, even while runs are being stored or deleted."""
    return read_whole(graph, version, lambda: graph.reading(lambda tx: pedigree_in(tx, version)))


def pedigree_in(tx: Transaction, version: Version) -> Pedigree:
    """For a caller that reads more of the version inside a `read_whole` of its own."""
    (run,) = tx.run(
        """MATCH (r:Run {collection: $collection, name: $run, kinband: true})
        RETURN r.model AS model, r.created AS created, r.accessions AS accessions, r.markers AS markers,
            r.support_version AS support_version, r.prior_records <> '[]' AS with_records""",
        **asdict(version),
    )
    plants = {row["id"]: _plant(row) for row in tx.run(_PLANTS, **asdict(version))}
    if len(plants) != run["accessions"]:
        raise IncompleteRunError(version)
    if version.accepted:
        plants = _accepted(tx, version, plants)
    if (noun := noun_of(run["markers"])) != "bands":
        plants = {id_: replace(plant, markers=noun) for id_, plant in plants.items()}
    meaning = f"{SUPPORT} {WITH_RECORDS}" if run["with_records"] else SUPPORT
    return Pedigree(version, run["model"], run["created"], plants, meaning if run["support_version"] else "", noun)


def _accepted(tx: Transaction, version: Version, inferred: Mapping[str, Plant]) -> dict[str, Plant]:
    """The plants with the links of accepted.cypher."""
    standing, before = standing_decisions(tx, version.collection), None
    # Neo4j gives a reader no snapshot, and a decision made meanwhile must be in both readings or in neither.
    while standing != before:
        rows = tx.run(query_text("accepted"), **asdict(version))
        before, standing = standing, standing_decisions(tx, version.collection)
    links: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        links[row["child"]][row["parent"]] = row
    decided = {one.child: one for one in standing if one.settles}
    rejected = {(one.child, frozenset(one.named)) for one in standing if one.kind == "reject_inferred"}
    plants = {
        id_: plant if id_ in decided else _well_supported(plant, links[id_], rejected)
        for id_, plant in inferred.items()
    }
    for row in tx.run(_MERGED, ids=[id_ for id_, plant in plants.items() if plant.left_out], **asdict(version)):
        plants[row["id"]] = replace(plants[row["id"]], left_out="merged into another plant")
    if unscored := {id_ for one in decided.values() for id_ in (one.child, *one.named)} - plants.keys():
        catalogue = read_catalogue(tx, version.collection).accessions
        plants |= {id_: Plant(catalogue[id_], left_out="no bands in this run") for id_ in sorted(unscored)}
    for id_, one in decided.items():
        parentage = Parentage(one.parent1, one.parent2, math.nan, one.sport_of) if one.named else None
        plants[id_] = Plant(plants[id_].accession, parentage, vouchers=plants[id_].vouchers, decision=one)
    return _parents_first(plants)


def _well_supported(plant: Plant, links: Mapping[str, Row], rejected: Container[tuple[str, frozenset[str]]]) -> Plant:
    if not plant.parentage:
        return plant
    sound = [source for source, link in plant.link_support.items() if link.support >= WELL_SUPPORTED]
    kept = [source for source in plant.sources if source in links]
    if len(kept) < len(plant.sources):
        refused = not kept and any((plant.id, frozenset(ids)) in rejected for ids in (plant.sources, sound))
        plant = replace(plant, left_out="rejected" if refused else LOOPING if kept != sound else "not well supported")
    if not kept:
        return replace(plant, parentage=None, link_support={})
    link = links[kept[0]]
    first, second, *_ = [*kept * (2 if link["relation"] == "selfing" else 1), ""]
    parentage = plant.parentage if link["relation"] == "sport" else Parentage(first, second, link["mu"])
    return replace(plant, parentage=parentage, link_support={source: plant.link_support[source] for source in kept})


def _parents_first(plants: Mapping[str, Plant]) -> dict[str, Plant]:
    """Oldest first, but for a decision that goes against the dates."""
    waiting = sorted(plants, key=lambda id_: plants[id_].accession.date.t)[::-1]
    ordered: dict[str, Plant] = {}
    while waiting:
        if earlier := [source for source in plants[waiting[-1]].sources if source not in ordered]:
            waiting += earlier
        else:
            ordered.setdefault(waiting[-1], plants[waiting.pop()])
    return ordered


def _plant(row: Row) -> Plant:
    parentage = Parentage(*row["parentage"]) if row["parentage"] else None
    links = map(LinkSupport, row["support"] or (), row["doubt"] or ())
    return Plant(
        accession_from(row["id"], row["today"] | row["as_scored"]),
        parentage,
        row["candidates"],
        row["ties"],
        tuple(Voucher(*voucher) for voucher in row["vouchers"]),
        dict(zip(parentage.sources if parentage else (), links, strict=False)),
        unsampled_parent=row["unsampled_parent"] or "",
    )
