"""GraphML, for Gephi, Cytoscape, yEd, igraph and NetworkX. Every edge runs from the older plant to the younger."""

from xml.etree.ElementTree import Element, SubElement

from kinband.cypher.pedigree import Pedigree, caveat
from kinband.cypher.transaction import Row
from kinband.engine.reporting import Reporter
from kinband.publish.exports.substitution import Substitutions
from kinband.publish.exports.xmltext import add_text, document, legal

_KEYS = {
    "graph": ("collection", "run", "threshold", "model", "basis"),
    "node": ("label", "name", "taxon", "date", "wild", "founder"),
    "edge": ("relation", "selfed", "mu", "candidates", "ties", "run", "threshold", "inferred", "support", "doubt"),
}
_TYPES = {
    **dict.fromkeys(("threshold", "mu", "support"), "double"),
    **dict.fromkeys(("candidates", "ties"), "long"),
    **dict.fromkeys(("wild", "founder", "selfed", "inferred"), "boolean"),
}


def graphml(pedigree: Pedigree, reporter: Reporter) -> bytes:
    mended = Substitutions("GraphML", legal)
    ids = mended.labels(pedigree)
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    attributes = dict.fromkeys(name for plant in pedigree.plants.values() for name in plant.attributes)
    keys = {
        **_KEYS,
        "node": (*_KEYS["node"], *attributes),
        "edge": (*_KEYS["edge"], *["basis"] * pedigree.version.accepted),
    }
    for kind, names in keys.items():
        for name in names:
            key = {"id": f"{kind}_{name}", "for": kind, "attr.name": name, "attr.type": _TYPES.get(name, "string")}
            SubElement(root, "key", key)

    def describe(element: Element, facts: Row) -> None:
        for name in keys[element.tag]:
            if (value := facts.get(name, "")) != "":
                text = mended(value) if isinstance(value, str) else str(value).lower()
                add_text(element, "data", text, key=f"{element.tag}_{name}")

    told = caveat(pedigree.version.accepted, pedigree.markers)
    basis = f"{told} {pedigree.meaning_of_mu} {pedigree.meaning_of_support}"
    graph = SubElement(root, "graph", id="pedigree", edgedefault="directed")
    describe(
        graph,
        {**pedigree.provenance, "basis": basis.strip()},
    )
    for plant in pedigree.plants.values():
        when = plant.accession.date
        facts = {"taxon": plant.accession.taxon, "date": when.text, "wild": when.wild, "founder": not plant.parentage}
        facts |= plant.attributes
        describe(SubElement(graph, "node", id=ids[plant.id]), {"label": plant.name, "name": plant.name, **facts})
    for source, plant in pedigree.links:
        link = {"relation": plant.relation, "selfed": plant.relation == "selfing", "inferred": not plant.decision}
        edge = SubElement(graph, "edge", source=ids[source.id], target=ids[plant.id])
        if pedigree.version.accepted:
            link["basis"] = plant.basis
        of_run = {} if plant.decision else {**plant.support, **pedigree.provenance, **plant.link_facts(source.id)}
        describe(edge, link | of_run)
    mended.report(reporter)
    return document(root)
