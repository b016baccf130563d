"""Reading the catalogue: all its plants, one plant's facts, and the log of changes."""

import pandas as pd

from kinband.cypher.accessions import find_plant, read_plants
from kinband.cypher.change_log import log_frame
from kinband.cypher.connection import Graph
from kinband.cypher.renumbering import runs_holding
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import find_collection
from kinband.engine.collection import list_frame, with_attributes
from kinband.engine.names import fold


def list_accessions(graph: Graph, collection: str | None = None, *, taxon: str = "") -> pd.DataFrame:
    """Today's catalogue, by identifier, as an accession list with its `former_ids` and a column for each attribute.

    With `taxon`, only the plants whose taxon holds that text, whatever its case or accents.
    """
    plants = graph.reading(lambda tx: read_plants(tx, find_collection(tx, collection)))
    rows = [one for _, one in sorted(plants.accessions.items()) if fold(taxon) in fold(one.taxon)]
    return with_attributes(
        list_frame(rows).assign(former_ids=["; ".join(plants.former_ids_of(a.id)) for a in rows]), rows
    )


def describe_accession(graph: Graph, accession: str, *, collection: str | None = None) -> Row:
    """What the catalogue holds of a plant: its names, attributes, runs, vouchers, records and `changes`."""

    def read(tx: Transaction) -> Row:
        name = find_collection(tx, collection)
        plants = read_plants(tx, name)
        plant = plants.accessions[find_plant(plants, accession)]
        (linked,) = tx.run(
            """MATCH (a:Accession {collection: $collection, id: $id, kinband: true})
            RETURN COLLECT { MATCH (s:Specimen)-[:VOUCHER_OF]->(a) RETURN s.key ORDER BY s.key } AS vouchers,
                COUNT { (:Record)-[:ABOUT]->(a) } AS records,
                COUNT { (:Record)-[:NAMES_PARENT]->(a) } AS records_as_parent""",
            collection=name,
            id=plant.id,
        )
        return {
            "collection": name,
            "accession": plant.id,
            "name": plant.name,
            "date": plant.date.text,
            "taxon": plant.taxon,
            "synonyms": list(plant.synonyms),
            "former_ids": plants.former_ids_of(plant.id),
            "attributes": dict(plant.attributes),
            "runs": runs_holding(tx, name, plant.id),
            **linked,
            "changes": log_frame(tx, name, plant.id).to_dict("records"),
        }

    return graph.reading(read)


def catalogue_changes(graph: Graph, collection: str | None = None) -> pd.DataFrame:
    """Every change to the collection's plants, oldest first, with its date and what made it."""
    return graph.reading(lambda tx: log_frame(tx, find_collection(tx, collection)))
