"""A Darwin Core Archive: the accessions as occurrences, the links as resource relationships, and EML."""

import csv
import io
import json
import re
import uuid
import zipfile
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from kinband.cypher.pedigree import Pedigree, Plant, caveat
from kinband.engine.reporting import Reporter
from kinband.publish.exports.substitution import Substitutions
from kinband.publish.exports.xmltext import add_text, document, legal
from kinband.publish.reviews import in_sentences

_TERMS = "http://rs.tdwg.org/dwc/terms/"
_EML = "eml://ecoinformatics.org/eml-2.1.1"
_DIALECT = {
    "encoding": "UTF-8",
    "fieldsTerminatedBy": ",",
    "linesTerminatedBy": r"\n",
    "fieldsEnclosedBy": '"',
    "ignoreHeaderLines": "1",
}
_OCCURRENCE = (
    *("occurrenceID", "basisOfRecord", "institutionCode", "collectionCode", "catalogNumber", "scientificName"),
    *("cultivarEpithet", "organismName", "associatedOccurrences", "dynamicProperties", "occurrenceRemarks"),
)
_RELATIONSHIP = (
    *("resourceRelationshipID", "resourceID", "relationshipOfResource", "relatedResourceID"),
    *("relationshipAccordingTo", "relationshipEstablishedDate", "relationshipRemarks"),
)


def darwin_core_archive(pedigree: Pedigree, reporter: Reporter, *, institution: str = "") -> bytes:
    """Cells are quoted, so every name is written exactly as it is."""
    occurrences = [_occurrence(pedigree, plant, institution) for plant in pedigree.plants.values()]
    relationships = [_relationship(pedigree, source, plant) for source, plant in pedigree.links]
    meta = Element("archive", xmlns="http://rs.tdwg.org/dwc/text/", metadata="eml.xml")
    members = {}
    for tag, key, kind, terms, rows in (
        ("core", "id", "Occurrence", _OCCURRENCE, occurrences),
        ("extension", "coreid", "ResourceRelationship", _RELATIONSHIP, relationships),
    ):
        name = f"{kind.lower()}.txt"
        table = SubElement(meta, tag, _DIALECT, rowType=_TERMS + kind)
        add_text(table, "files/location", name)
        SubElement(table, key, index="0")
        for index, term in enumerate(terms, start=1):
            SubElement(table, "field", index=str(index), term=_TERMS + term)
        members[name] = _table([(key, *terms), *rows])
    members |= {"meta.xml": document(meta), "eml.xml": _eml(pedigree, institution, reporter)}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            # A ZipInfo has a fixed date, so that the same pedigree gives the same bytes.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _occurrence(pedigree: Pedigree, plant: Plant, institution: str) -> Sequence[str]:
    accession = plant.accession
    quoted = re.fullmatch(r"(?:.* )?['‘](.+)['’]", accession.name)
    cultivar = "" if accession.date.wild else quoted[1] if quoted else accession.name
    scientific = f"{accession.taxon} '{cultivar}'" if accession.taxon and cultivar else accession.taxon
    vouchers = " | ".join(f'"voucher":"{voucher.link or voucher.key}"' for voucher in plant.vouchers)
    # Darwin Core has no term for a date of origin: eventDate would claim that the plant was collected then.
    more = {"dateOfOrigin": accession.date.text, "synonyms": accession.synonyms, "relation": plant.relation}
    more |= plant.attributes | {name: text for name, text in plant.review.items() if text}
    if plant.decision:
        more["basis"] = plant.basis
    properties = json.dumps({**more, **plant.support, **pedigree.provenance, **plant.link_facts()}, ensure_ascii=False)
    return (
        *(plant.id, plant.id, "LivingSpecimen", institution, pedigree.version.collection, plant.id, scientific),
        *(cultivar, accession.name, vouchers, properties, " ".join(in_sentences(plant))),
    )


def _relationship(pedigree: Pedigree, source: Plant, plant: Plant) -> Sequence[str]:
    if plant.relation == "sport":
        statement = (plant.id, "sport of", source.id)
    else:
        statement = (source.id, "selfed parent of" if plant.relation == "selfing" else "parent of", plant.id)
    facts = {"relation": plant.relation, **plant.support, **pedigree.provenance, **plant.link_facts(source.id)}
    according_to, established = f"kinband, run {pedigree.version.run}", pedigree.created
    if plant.decision:
        facts = {"relation": plant.relation, "decision": plant.decision.key}
        according_to, established = plant.decision.decided_by, plant.decision.decided_at
    # Only fixed words, so that the remarks can still be split. The occurrence has the rest.
    facts |= {name: word for name in ("record_verdict", "curator") if (word := plant.review.get(name))}
    remarks = f"{plant.basis} " + "; ".join(f"{name}={value}" for name, value in facts.items())
    return (statement[0], _identifier(pedigree, *statement), *statement, according_to, established, remarks)


def _identifier(pedigree: Pedigree, *parts: str) -> str:
    """The same in every export of this version."""
    of = [pedigree.provenance, pedigree.created, *parts, *["accepted"] * pedigree.version.accepted]
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(of)))


def _table(rows: Sequence[Sequence[str]]) -> bytes:
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    return out.getvalue().encode()


def _eml(pedigree: Pedigree, institution: str, reporter: Reporter) -> bytes:
    """No licence and no person is named, since only the holder of the collection can supply those."""
    version, mended = pedigree.version, Substitutions("The archive's eml.xml", legal)
    holder = institution or f"The holder of the collection {version.collection}"
    abstract = (
        f"{len(pedigree.plants)} accessions and {len(pedigree.links)} links from {version}. "
        f"{caveat(version.accepted, pedigree.markers)} "
        "Each relationship reads: resourceID is the relationshipOfResource relatedResourceID."
    )
    method = (
        f"The {pedigree.markers} were scored with kinband's {pedigree.model} model. {pedigree.meaning_of_mu} "
        "An accession's best parentage is kept "
        f"when its mu is at least {version.threshold}. relationshipRemarks gives the mu of each link."
    )
    if version.accepted:
        method = f"A decided link is according to the curator who decided it. As for the others: {method}"
    if pedigree.meaning_of_support:
        method += f" It also gives its support. {pedigree.meaning_of_support}"
    root = Element(
        "eml:eml",
        {
            "xmlns:eml": _EML,
            "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
            "xsi:schemaLocation": f"{_EML} http://rs.gbif.org/schema/eml-gbif-profile/1.1/eml.xsd",
            "packageId": _identifier(pedigree),
            "system": "kinband",
            "scope": "system",
            "xml:lang": "eng",
        },
    )
    dataset = SubElement(root, "dataset")
    for path, text in (
        ("title", f"{'Accepted' if version.accepted else 'Inferred'} pedigree of {version.as_inferred()}"),
        ("creator/organizationName", holder),
        ("metadataProvider/organizationName", holder),
        ("pubDate", pedigree.created[:10]),
        ("language", "eng"),
        ("abstract/para", abstract),
        ("contact/organizationName", holder),
        ("methods/methodStep/description/para", method),
    ):
        add_text(dataset, path, mended(text))
    mended.report(reporter)
    return document(root)
