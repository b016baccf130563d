"""An accession's descendants, as `descendants.cypher` finds them, in a fraction of its time on a large graph.

To follow one version's links, Neo4j reads each plant's links of every version. A run's evidence has them once.
"""

from collections import defaultdict
from dataclasses import asdict

import pandas as pd

from kinband.cypher.transaction import Transaction, frame_of
from kinband.cypher.versions import Version
from kinband.engine.scores import DOUBTFUL

COLUMNS = ("generation", "accession", "name", "date", "relation", "via", "via_name", "mu", "support", "doubt", "taxon")

# Each gives whole columns, since the driver takes longer over a row than the server does. `collect` skips a null.
_LINKS = """
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
WITH e, e.mu[0] AS mu WHERE mu >= $threshold
WITH e, mu, e.parents AS parents, e.link_support AS support
RETURN collect(e.accession) AS children, collect(mu) AS mu,
    [collect(coalesce(parents[0], e.sport_of[0])), collect(coalesce(parents[1], e.parent2[0]))] AS sources,
    [collect(coalesce(support[0], -1)), collect(coalesce(support[1], -1))] AS support,
    collect(CASE WHEN size(parents) = 0 THEN e.accession END) AS sports,
    collect(CASE WHEN support[0] < $doubtful OR support[1] < $doubtful THEN [e.accession, e.link_doubt] END)
        AS doubts"""

_PLANTS = """
UNWIND $ids AS id
MATCH (a:Accession {collection: $collection, id: id}) USING INDEX a:Accession(collection, id)
RETURN collect(id) AS ids, collect(a.name) AS names, collect(coalesce(a.date, '')) AS dates,
    collect(coalesce(a.taxon, '')) AS taxa"""


def descendants_in(tx: Transaction, version: Version, accession: str, min_support: float) -> pd.DataFrame:
    (links,) = tx.run(_LINKS, **asdict(version), doubtful=DOUBTFUL)
    children, sources, support = links["children"], links["sources"], links["support"]
    sports, doubts = set(links["sports"]), dict(links["doubts"])
    below: dict[str, list[int]] = defaultdict(list)
    for side in (0, 1):
        for row, source in enumerate(sources[side]):
            if not min_support or support[side][row] >= min_support:
                below[source].append(row)

    found: dict[str, tuple[int, str, int]] = {}
    generation, front = 0, [accession]
    while front:
        seedlings = []
        for via in sorted(front):
            for row in below.get(via, ()):
                if (child := children[row]) in sports:
                    found[child] = generation, via, row
                elif child not in found:
                    found[child] = generation + 1, via, row
                    seedlings.append(child)
        generation, front = generation + 1, seedlings

    (plants,) = tx.run(_PLANTS, collection=version.collection, ids=[accession, *sorted(found)])
    names, rows = dict(zip(plants["ids"], plants["names"], strict=True)), []
    for id_, date, taxon in zip(plants["ids"], plants["dates"], plants["taxa"], strict=True):
        if id_ in found:
            generation, via, row = found[id_]
            side = int(sources[0][row] != via)
            relation = "sport" if id_ in sports else "selfing" if sources[0][row] == sources[1][row] else "parent"
            figure = support[side][row] if support[side][row] >= 0 else None
            link = links["mu"][row], figure, (id_ in doubts and doubts[id_][side]) or None
            rows.append((generation, id_, names[id_], date or None, relation, via, names[via], *link, taxon or None))
    return frame_of(COLUMNS, sorted(rows, key=lambda row: row[0]))
