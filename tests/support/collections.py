"""Small collections for tests, and reading a graph back."""

import numpy as np

from kinband.engine import MISSING, Accession, Collection, parse_date


def collection_of(rows, **names):
    """From {identifier: (date, calls such as "10?1")}, with any cultivar names as keywords."""
    accessions = tuple(Accession(id_, parse_date(date), names.get(id_, "")) for id_, (date, _) in rows.items())
    calls = np.array([[MISSING if c == "?" else int(c) for c in text] for _, text in rows.values()], dtype=np.int8)
    return Collection(accessions, tuple(f"b{n}" for n in range(calls.shape[1])), calls)


def random_collection(seed, size=12, bands=20, missing=0.1):
    """Unrelated accessions, some wild, some undated, many of one year."""
    rng = np.random.default_rng(seed)
    dates = rng.choice(["wild", "", "1950", "1950s", "1960", "1960", "1960-05-03", "before 1970", "1980"], size)
    calls = (rng.random((size, bands)) < rng.random(bands)).astype(np.int8)
    calls[rng.random(calls.shape) < missing] = MISSING
    accessions = tuple(Accession(f"A{n:03}", parse_date(str(date))) for n, date in enumerate(dates))
    return Collection(accessions, tuple(f"b{n}" for n in range(bands)), calls)


def write_files(folder, data):
    """The plainest CSV files, as arguments for a command."""
    data.bands_frame().astype(object).to_csv(folder / "bands.csv", index=False)
    data.accessions_frame().to_csv(folder / "accessions.csv", index=False)
    return [folder / "bands.csv", "--accessions", folder / "accessions.csv"]


def edges(graph, collection, run, threshold):
    """{(parent, child, mu, selfed)} of a version, by the design's schema alone."""
    rows = graph.read(
        """MATCH (p:Accession {collection: $collection})-[r:PARENT_OF {run: $run, threshold: $threshold}]->(c)
        RETURN p.id AS parent, c.id AS child, r.mu AS mu, r.selfed AS selfed""",
        collection=collection,
        run=run,
        threshold=threshold,
    )
    found = {tuple(row.values()) for row in rows}
    assert len(found) == len(rows), "a link is stored twice"
    return found


def edges_of_rows(frame):
    """The same set from the rows that `score` prints."""
    return {
        (parent, row.child, row.mu, row.parent1 == row.parent2)
        for row in frame.itertuples()
        for parent in (row.parent1, row.parent2)
        if parent
    }


def snapshot(graph, collection):
    """Every node and relationship of a collection, to show that nothing changed."""
    nodes = graph.read(
        "MATCH (n {collection: $collection}) RETURN labels(n) AS labels, properties(n) AS node", collection=collection
    )
    links = graph.read(
        """MATCH (a {collection: $collection})-[r]->(b)
        RETURN coalesce(a.id, a.key, a.name) AS start, type(r) AS type, coalesce(b.id, b.key, b.name) AS end,
            properties(r) AS node""",
        collection=collection,
    )
    return sorted(repr({**row, "node": sorted(row["node"].items())}) for row in nodes + links)
