"""Runs to draw, and measuring what is drawn."""

from dataclasses import replace

import numpy as np

from kinband import cypher
from kinband.engine import Accession, Evidence, Parentage, Record, Settings, parse_date, score
from kinband.ingest import read_collection, read_records
from kinband.ingest.bundled import demo_folder
from kinband.publish.pictures.scope import Member
from support.collections import collection_of
from support.pedigrees import supported

AWKWARD = {
    "W1": 'Shepherd\'s "Fire" `x`',
    "W2": "</script><script>window.ran=1</script>",
    "cross": "=SUM(A1) $a_b$ $\\frac$",
    "self": "C. × praecox <img src=x onerror=window.ran=1>",
    "half": "back\\N &amp; <!-- {{ 7*7 }} \\",
    "sport": "Étincelle Øresund",
    "__proto__": "constructor",
}
HEADING, BEDS = "Bed <i>", {"W1": "<b>north</b>", "cross": "<b>north</b>", "self": "$south$"}
KINDS = {
    "cross": Parentage("W1", "W2", 0.999),
    "self": Parentage("cross", "cross", 0.25),
    "half": Parentage("undated", "", 0.6),
    "undated": Parentage("W1", "cross", 0.7),
    "sport": Parentage("", "", 0.9, "cross"),
    "__proto__": Parentage("self", "half", 0.15),
    "alone": Parentage("", "", 0.8),
}


def store_every_kind(graph, collection):
    """A run with each kind of parentage and an undated parent, under names that are easily taken for code."""
    dates = {"W1": "wild", "W2": "wild", "cross": "1900", "self": "1920", "half": "1950", "undated": ""}
    dates |= {"sport": "1900", "__proto__": "1990", "alone": "1995"}
    rng = np.random.default_rng(0)
    data = collection_of({id_: (date, "".join(rng.choice(["0", "1"], 40))) for id_, date in dates.items()}, **AWKWARD)
    described = [
        replace(
            one,
            taxon=f"Cytisus {'albus' if one.id == 'W1' else 'scoparius'}",
            attributes=((HEADING, BEDS.get(one.id, "")),),
        )
        for one in data.accessions
    ]
    scores = score(replace(data, accessions=tuple(described)))
    evidence = {
        id_: Evidence(status="scored", candidates=2, best=(best,), parent_mu=dict.fromkeys(best.parents, best.mu))
        for id_, best in KINDS.items()
    }
    evidence |= {id_: replace(evidence[id_], unsampled_parent="U1") for id_ in ("half", "alone")}
    records = [
        Record("self", "W1", kind="sport", source=AWKWARD["W2"], wording=AWKWARD["self"]),
        Record(AWKWARD["W2"] + "?", "W1"),
    ]
    scores = replace(scores, evidence={**scores.evidence, **evidence})
    scores = supported(scores, lambda *link: {("W2", "cross"): 0.02, ("W1", "undated"): 0.6}.get(link, 0.97))
    cypher.save_run(
        graph, scores, AWKWARD["W2"], collection=collection, records=records, digests={AWKWARD["self"]: "0"}
    )
    return cypher.find_version(graph, collection, threshold=0.1)


def store_folder(graph, collection, folder=None, bands="bands.csv", model="paper"):
    """The demo, or another folder of bands, accessions and records, without support."""
    folder = folder or demo_folder()
    data = read_collection(folder / bands, folder / "accessions.csv").collection
    records = read_records(folder / "records.csv")
    cypher.ingest(
        graph, data, model, collection=collection, records=records, settings=Settings(model=model), support=False
    )
    return cypher.find_version(graph, collection)


def plants(**parentages):
    """A picture's members of 1900 onwards, a year apart, from each one's two parents or None."""
    return {
        id_: Member(Accession(id_, parse_date(str(1900 + n))), parents and Parentage(*parents, 0.95))
        for n, (id_, parents) in enumerate(parentages.items())
    }


def overlaps(boxes, others=None):
    """How many pairs of (left, top, right, bottom) boxes overlap."""
    a, b = np.array(boxes)[:, None], np.array(boxes if others is None else others)[None]
    meet = (np.minimum(a[..., 2:], b[..., 2:]) > np.maximum(a[..., :2], b[..., :2])).all(axis=-1)
    return int(np.triu(meet, 1).sum() if others is None else meet.sum())


def specks(points):
    """Points on a link as tiny boxes, for `overlaps`."""
    return np.hstack([points, np.add(points, 1e-6)])
