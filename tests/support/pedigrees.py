"""Pedigrees for tests: accuracy on the real ones, and runs made to order."""

import pandas as pd

from kinband.engine import Evidence, Scores, Settings
from support.collections import collection_of


def right_trios(rows, folder):
    """(right, all) among the marked trios. Accessions of one clone group count as the same parent."""
    groups = pd.read_csv(folder / "clone_groups.csv", dtype=str)
    group = dict(zip(groups.iloc[:, 0], groups.iloc[:, 1], strict=True))
    found = {row.child: sorted(group.get(p, p) for p in (row.parent1, row.parent2)) for row in rows.itertuples()}
    trios = pd.read_csv(folder / "trios.csv", dtype=str).query("marked == '1'")
    right = sum(
        found.get(t.child) == sorted(group.get(p, p) for p in (t.parent1, t.parent2)) for t in trios.itertuples()
    )
    return right, len(trios)


def scores_of(parentages, labels=None):
    """A run that concluded these {child: Parentage or None}, oldest first, without any scoring."""
    data = collection_of({id_: (str(1000 + n), "10") for n, id_ in enumerate(parentages)})
    evidence = {
        id_: Evidence(
            status="scored",
            candidates=n,
            best=(best,),
            parent_mu=dict.fromkeys(best.parents, best.mu),
            unsampled_parent=(labels or {}).get(id_, ""),
        )
        if best
        else Evidence(status="no_candidate")
        for n, (id_, best) in enumerate(parentages.items())
    }
    return Scores(collection=data, settings=Settings(), evidence=evidence)
