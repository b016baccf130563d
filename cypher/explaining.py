"""Why a run gives an accession the parents it does."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict

import pandas as pd

from kinband.cypher.connection import Graph
from kinband.cypher.evidence import child_support, read_calls
from kinband.cypher.library import query_text
from kinband.cypher.questions import answered, find_scored
from kinband.cypher.run_ids import scored_ids
from kinband.cypher.runs import load_scores
from kinband.cypher.transaction import Row, frame_of
from kinband.cypher.versions import Version
from kinband.cypher.whole import VersionGoneError
from kinband.engine.claims import Claim
from kinband.engine.collection import Collection
from kinband.engine.errors import InputError
from kinband.engine.exclusions import Exclusions
from kinband.engine.scores import ChildSupport, LinkSupport, Parentage
from kinband.engine.scoring import weigher

COLUMNS = [
    "accession",
    "rank",
    "parent1",
    "parent2",
    "sport_of",
    "names",
    "relation",
    "mu",
    "named",
    "gained_bands",
    "lost_bands",
    "candidates",
    "ties",
    "unsampled_parent",
    "copy_of",
    "founder_reason",
    "support",
    "doubt",
    "parent1_support",
    "parent2_support",
    "parent1_doubt",
    "parent2_doubt",
    "joint_parent1",
    "joint_parent2",
    "joint_sport_of",
    "joint_names",
    "joint_mu",
    "loci",
    "excluding_loci",
    "exclusions",
]
_ROLES = ("parent1", "parent2", "sport_of")
_JOINT_ROLES = tuple(f"joint_{role}" for role in _ROLES)


def explain(graph: Graph, version: Version, accession: str, parents: Sequence[str] = ()) -> pd.DataFrame:
    """The best hypotheses with the bands against each, and last, with `named` true, the `parents` asked about.

    One parent stands for every hypothesis that has it. Parents that the run's dates exclude get no mu. A row's
    `support` is that of its weakest link, and the `joint_` columns give the joint model's own best answer.

    With genotypes, `excluding_loci` are those of the `loci` compared that exclude a parent or the pair, or at which a
    sport differs. `exclusions` has each one's genotypes, whom it `excludes` alone, and the faults that it `could_be`.
    """
    if len(parents) > 2:
        raise InputError("Name one parent or two.")
    version = version.as_inferred()
    child = find_scored(graph, version, accession)
    rows = [{**row, "named": False} for row in graph.read(query_text("explain"), accession=child, **asdict(version))]
    if not rows:
        raise VersionGoneError(version)
    if parents:
        ids = [find_scored(graph, version, parent) for parent in parents]
        scale = weigher(load_scores(graph, version.run, collection=version.collection))
        scored = graph.reading(lambda tx: scored_ids(tx, version.collection, version.run))
        then = [scored[id_] for id_ in ids]
        weight = scale.weigh(Claim(scored[child], frozenset(then[:1]), frozenset(then[1:]) or None))
        named = {"parent1": ids[0], "parent2": "".join(ids[1:]), "sport_of": "", "unsampled_parent": None}
        rows.append({**rows[0], **named, "named": True, "mu": None, "rank": None, **(asdict(weight) if weight else {})})
    names = _names(graph, version, {row[role] for row in rows for role in _ROLES + _JOINT_ROLES} - {None, ""})
    if support := _support(graph, version, child):
        joint = [names[id_] for role in _JOINT_ROLES if (id_ := rows[0][role])]
        rows = [{**row, **_supported(row, support), "joint_names": joint} for row in rows]
    ids = [child, *names]
    calls = graph.reading(lambda tx: next(read_calls(tx, version.collection, ids, version.run), None))
    if calls is None or not set(ids) <= set(calls.ids):
        raise VersionGoneError(version)
    finder = Exclusions(calls)
    plain = {band for band, kind in zip(calls.bands, calls.markers, strict=True) if kind == "bands"}
    described = [_described(graph, version, row, names, plain) | _excluded(row, calls, finder) for row in rows]
    return answered(graph, version, frame_of(COLUMNS, [[row.get(column) for column in COLUMNS] for row in described]))


def _support(graph: Graph, version: Version, child: str) -> ChildSupport | None:
    rows = graph.read(
        """MATCH (e:Evidence {collection: $collection, run: $run, accession: $child, kinband: true})
        WHERE e.joint_mu IS NOT NULL RETURN properties(e) AS node""",
        child=child,
        **asdict(version),
    )
    return child_support(rows[0]["node"]) if rows else None


def _supported(row: Row, support: ChildSupport) -> Row:
    """Only the run's best hypothesis has reasons for doubt, and what the dates exclude has no support."""
    known = support.links if row["rank"] == 1 and not row["named"] else {}
    links = {
        role: known.get(id_, LinkSupport(row["mu"] if role == "sport_of" else support.parents.get(id_, 0.0)))
        for role in _ROLES
        if (id_ := row[role]) and row["mu"] is not None
    }
    prefixed = {"": min(links.values(), default=None), **{f"{role}_": links.get(role) for role in _ROLES[:2]}}
    found: Row = {}
    for prefix, link in prefixed.items():
        found[f"{prefix}support"], found[f"{prefix}doubt"] = (
            (link.support, link.doubt or None) if link else (None, None)
        )
    return found


def _names(graph: Graph, version: Version, ids: Iterable[str]) -> dict[str, str]:
    rows = graph.read(
        """UNWIND $ids AS id MATCH (a:Accession {collection: $collection, id: id, kinband: true})
        RETURN id, a.name AS name""",
        collection=version.collection,
        ids=list(ids),
    )
    return {row["id"]: row["name"] for row in rows}


def _described(graph: Graph, version: Version, row: Row, names: Mapping[str, str], plain: set[str]) -> Row:
    if row["parent1"] is None:
        return row
    hypothesis = Parentage(row["parent1"], row["parent2"], row["mu"], row["sport_of"])
    first, second = row["sport_of"] or row["parent1"], row["sport_of"] or row["parent2"]
    row = {**row, "relation": hypothesis.relation, "names": [names[row[role]] for role in _ROLES if row[role] in names]}
    if not second or not plain:
        # A parent that is unknown could have given any band.
        return row
    bands = graph.read(
        query_text("bands_against"), accession=row["accession"], parent1=first, parent2=second, **asdict(version)
    )
    return row | {
        f"{finding}_bands": [band["band"] for band in bands if band["finding"] == finding and band["band"] in plain]
        for finding in ("gained", "lost")
    }


def _excluded(row: Row, calls: Collection, finder: Exclusions) -> Row:
    plants = {role: row[role] for role in _ROLES if row[role]}
    if not plants or not calls.codominant:
        return {}
    child, others = calls.row_of[row["accession"]], [calls.row_of[id_] for id_ in plants.values()]
    found = finder.of_source(child, others[0]) if row["sport_of"] else finder.of_parents(child, others)
    different = dict.fromkeys(plants.values())
    exclusions = [
        {
            "locus": one.locus.name,
            "child": one.genotypes[0],
            **{role: one.locus.spelt(calls.calls[calls.row_of[id_]]) for role, id_ in plants.items()},
            "excludes": [id_ for id_, alone in zip(different, one.alone, strict=True) if alone],
            "could_be": list(one.excuses),
        }
        for one in found
    ]
    loci = [one.locus.name for one in found]
    return {"loci": finder.compared(child, others), "excluding_loci": loci, "exclusions": exclusions}
