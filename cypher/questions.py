"""The curator's questions. Each gives the answer of one file of the query library, and takes identifiers or names.

Those about ancestry take a `min_support`, and then follow only the links that have so much. Given
`version.as_accepted()`, they answer from the accepted pedigree, with a further column `basis`.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from kinband.cypher.accepted_questions import AcceptedQuestions
from kinband.cypher.accessions import find_plant, read_plants
from kinband.cypher.connection import Graph
from kinband.cypher.descent import descendants_in
from kinband.cypher.library import query_text
from kinband.cypher.pedigree import read_pedigree
from kinband.cypher.records import judge_anew
from kinband.cypher.support import has_support, how_to_add_support
from kinband.cypher.transaction import Transaction
from kinband.cypher.versions import NotFoundError, Version, find_collection, find_run, find_version
from kinband.engine.decisions import SETTLING
from kinband.engine.errors import InputError
from kinband.engine.names import fold
from kinband.engine.option_names import option
from kinband.engine.reporting import SILENT, Reporter

# Columns are only ever added at the end, so these follow the version's.
_AFTER_THE_VERSION = ("support", "support_before", "well_supported", "line_support", "parent1_verdict", "basis")

# A file that named another parameter would fail for those who run it with the parameters that it always had.
_ANY_SUPPORT, _GIVEN_SUPPORT = "WITH 0.0 AS min_support", "WITH $min_support AS min_support"


def ancestors(graph: Graph, version: Version, accession: str, *, min_support: float = 0.0) -> pd.DataFrame:
    """Each ancestor once, at its nearest generation. `line_support` is the least support on the line shown."""
    start = find_member(graph, version, accession)
    return _with_line_support(ask(graph, version, "ancestors", accession=start, min_support=min_support))


def descendants(graph: Graph, version: Version, accession: str, *, min_support: float = 0.0) -> pd.DataFrame:
    """Each descendant once, at its nearest generation. `line_support` is the least support on the line shown."""
    start = find_member(graph, version, accession)
    return _with_line_support(ask(graph, version, "descendants", accession=start, min_support=min_support))


def path(graph: Graph, version: Version, a: str, b: str, *, min_support: float = 0.0) -> pd.DataFrame:
    """The chain from the older of the two down to the younger. Empty when neither descends from the other."""
    a, b = (find_member(graph, version, one) for one in (a, b))
    return ask(graph, version, "path", a=a, b=b, min_support=min_support)


def siblings(graph: Graph, version: Version, accession: str, *, min_support: float = 0.0) -> pd.DataFrame:
    """Full siblings, then half siblings."""
    return ask(graph, version, "siblings", accession=find_member(graph, version, accession), min_support=min_support)


def common_ancestors(graph: Graph, version: Version, a: str, b: str, *, min_support: float = 0.0) -> pd.DataFrame:
    """The ancestors that two accessions share. `line_support` is the least on the lines that `ancestors` shows."""
    a, b = (find_member(graph, version, one) for one in (a, b))
    rows = ask(graph, version, "common_ancestors", a=a, b=b, min_support=min_support)
    lines = pd.concat(ancestors(graph, version, one, min_support=min_support) for one in (a, b))
    least = lines.groupby("accession")["line_support"].min()
    return _in_order(rows.assign(line_support=rows["accession"].map(least)))


def families(graph: Graph, version: Version, *, min_support: float = 0.0) -> pd.DataFrame:
    """Each pair of parents with two or more children."""
    return ask(graph, version, "families", min_support=min_support)


def founders(graph: Graph, version: Version) -> pd.DataFrame:
    """The accessions that have no parent in this version, and why."""
    if version.accepted:
        inferred = founders(graph, version.as_inferred()).set_index("accession").to_dict("index")
        return ask(graph, version, "founders", inferred=inferred)
    return ask(graph, version, "founders")


def top_parents(graph: Graph, version: Version, limit: int = 20) -> pd.DataFrame:
    """The accessions with the most children."""
    return ask(graph, version, "top_parents", limit=limit)


def conflicts(graph: Graph, version: Version, *, reporter: Reporter = SILENT) -> pd.DataFrame:
    """Each historical record's verdict, with any decision on it. An earlier release's verdicts are renewed.

    Reopened cases come first and decided ones last, and otherwise the strongest refutation first.
    """
    rows = stored_conflicts(graph, version)
    if rows["parent1_verdict"].isna().any() and judge_anew(graph, version.collection, version.run, reporter=reporter):
        return stored_conflicts(graph, version)
    return rows


def stored_conflicts(graph: Graph, version: Version) -> pd.DataFrame:
    """As `conflicts`, for a caller that may only read."""
    return ask(graph, version.as_inferred(), "conflicts")


def diff(graph: Graph, before: Version, after: Version, *, min_change: float = 0.01) -> pd.DataFrame:
    """Links gained, lost and changed from one version to another of the same collection."""
    check_comparable(before, after)
    other: dict[str, Any] = {"to_run": after.run, "to_threshold": after.threshold}
    return _with_columns(ask(graph, before, "diff", min_change=min_change, **other), other)


def check_comparable(before: Version, after: Version) -> None:
    if before.collection != after.collection:
        raise InputError("Only versions of one collection can be compared.")
    if before.accepted or after.accepted:
        raise InputError("Only the versions of runs can be compared, not accepted pedigrees.")


def stability(
    graph: Graph,
    collection: str | None = None,
    accession: str | None = None,
    *,
    run: str | None = None,
    threshold: float | None = None,
) -> pd.DataFrame:
    """For each link, or each link to one child, the versions that hold it."""

    def read(tx: Transaction) -> pd.DataFrame:
        node = find_run(tx, collection, run)
        name, only = node["collection"], None if run is None else node["name"]
        child = None if accession is None else _find(tx, name, accession)
        return tx.frame(query_text("stability"), collection=name, accession=child, run=only, threshold=threshold)

    return graph.reading(read)


def find_accession(graph: Graph, text: str, collection: str | None = None) -> str:
    """The identifier that an identifier, name or synonym means. Anything else is an error with suggestions."""
    return graph.reading(lambda tx: _find(tx, find_collection(tx, collection), text))


def find_scored(graph: Graph, version: Version, text: str) -> str:
    """As `find_accession`, for an accession of this run: silence about any other would read as "no relatives"."""

    def read(tx: Transaction) -> str:
        query = "MATCH (:Evidence {collection: $collection, run: $run, accession: $id, kinband: true}) RETURN 1"
        # A run that scored a plant beside the one that it was later merged into still tells the two apart.
        if tx.run(query, id=str(text), **asdict(version)):
            return str(text)
        id_ = _find(tx, version.collection, text)
        if not tx.run(query, id=id_, **asdict(version)):
            raise NotFoundError(f"{id_} has no bands in the run {version.run!r}. Choose another run with --run.")
        return id_

    return graph.reading(read)


def find_member(graph: Graph, version: Version, text: str) -> str:
    """As `find_scored`, but the accepted pedigree also has the plants without bands that its decisions name."""
    if version.accepted:
        id_ = find_accession(graph, text, version.collection)
        if graph.read(
            """MATCH (d:Decision {status: 'standing'})-[:DECIDES_ON|CHOOSES]->
                (:Accession {collection: $collection, id: $id})
            WHERE d.kind IN $settling RETURN 1 LIMIT 1""",
            collection=version.collection,
            id=id_,
            settling=list(SETTLING),
        ):
            return id_
    return find_scored(graph, version, text)


def ask(graph: Graph, version: Version, name: str, /, min_support: float = 0.0, **parameters: Any) -> pd.DataFrame:
    """Run a file of the library on a version."""
    if not 0 <= min_support <= 1:
        raise InputError(f"{option('min_support')} must lie between 0 and 1, such as 0.9, not {min_support:g}.")
    if version.accepted:
        questions = AcceptedQuestions(read_pedigree(graph, version), min_support)
        return _with_columns(getattr(questions, name)(**parameters), asdict(version))
    if min_support and not has_support(graph, version.collection, version.run):
        find_version(graph, version.collection, version.run, version.threshold)
        raise InputError(
            f"{option('min_support')} cannot be used. {how_to_add_support(version.collection, version.run)}"
        )
    text = query_text(name).replace(_ANY_SUPPORT, _GIVEN_SUPPORT)

    def read(tx: Transaction) -> pd.DataFrame:
        if name == "descendants":
            return descendants_in(tx, version, parameters["accession"], min_support)
        return tx.frame(text, **asdict(version), **parameters, min_support=min_support)

    return answered(graph, version, graph.reading(read))


def answered(graph: Graph, version: Version, frame: pd.DataFrame) -> pd.DataFrame:
    """An answer with its version's columns, if the version is still there: one deleted meanwhile has no links."""
    find_version(graph, version.collection, version.run, version.threshold)
    return _with_columns(frame, asdict(version))


def _with_columns(frame: pd.DataFrame, version: Mapping[str, Any]) -> pd.DataFrame:
    columns = list(frame.columns)
    place = next((n for n, column in enumerate(columns) if column in _AFTER_THE_VERSION), len(columns))
    return _in_order(frame.assign(**version)[[*columns[:place], *version, *columns[place:]]])


def _with_line_support(rows: pd.DataFrame) -> pd.DataFrame:
    """A sure link is worth little to the asker if a doubtful one lies between them."""
    least = rows["support"].to_numpy(float, na_value=np.nan)
    above = pd.Index(rows["accession"]).get_indexer(pd.Index(rows["via"]))
    # Each round doubles the stretch of line that `least` covers. fmin passes over a decided link, which has no support.
    for _ in range(len(rows).bit_length()):
        going = above >= 0
        least, above = np.where(going, np.fmin(least, least[above]), least), np.where(going, above[above], -1)
    return _in_order(rows.assign(line_support=least))


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """Columns are only ever added at the end: `basis`, and after it the taxa."""
    return rows[sorted(rows.columns, key=lambda column: (column.endswith("taxon"), column == "basis"))]


def _find(tx: Transaction, collection: str, text: str) -> str:
    text = str(text)
    # Reading the whole catalogue is slow, so it is kept for wording a refusal.
    for fits in ("a.id = $text AND a.merged_into IS NULL", "$text IN a.former_ids", "$folded IN a.search_names"):
        found = tx.run(
            f"MATCH (a:Accession {{collection: $collection, kinband: true}}) WHERE {fits} RETURN a.id AS id",
            collection=collection,
            text=text,
            folded=fold(text),
        )
        if len(found) == 1:
            return str(found[0]["id"])
    return find_plant(read_plants(tx, collection), text)
