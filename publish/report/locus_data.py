"""What the report knows of SSRs and SNPs: their alleles, and the loci that exclude each parentage that it shows."""

from collections.abc import Iterator, Sequence

from kinband.engine.collection import Collection
from kinband.engine.exclusions import Exclusions
from kinband.publish.report.picture_data import Data

MOST_LOCI = 24
"""A plant's page lists all its loci up to so many, and of a larger panel so many of those that exclude."""


def locus_data(collection: Collection, accessions: Sequence[Data], records: Sequence[Data]) -> Data | None:
    """`accessions` and `records` are the page's, in which the scored plants come first and in their order."""
    if not collection.codominant:
        return None
    exclusions, scored, found = Exclusions(collection), len(collection.ids), {}
    number = {locus: n for n, locus in enumerate(exclusions.loci)}
    for child, named, sport in _parentages(accessions, records):
        parents = sorted(parent for parent in named if parent is not None and parent < scored)
        if child is not None and child < scored and parents:
            loci = exclusions.of_source(child, parents[0]) if sport else exclusions.of_parents(child, parents)
            found[" ".join(map(str, (child, *parents, *["sport"] * sport)))] = {
                "count": len(loci),
                "compared": exclusions.compared(child, parents),
                "loci": [(number[one.locus], " or ".join(one.excuses)) for one in loci[:MOST_LOCI]],
            }
    loci_ = [{"name": locus.name, "alleles": locus.alleles, "bands": locus.columns} for locus in exclusions.loci]
    return {"all": loci_, "most": MOST_LOCI, "excluding": found}


def _parentages(
    accessions: Sequence[Data], records: Sequence[Data]
) -> Iterator[tuple[int | None, list[int | None], bool]]:
    for child, accession in enumerate(accessions):
        for one in filter(None, (*accession["best"], accession.get("accepted"))):
            yield child, one["parents"], one["sport"]
    for record in records:
        yield record["child"], [one["accession"] for one in record["recorded"]], record["kind"] == "sport"
