"""Accuracy on the real pedigrees under KINBAND_TEST_DATA."""

import pandas as pd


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
