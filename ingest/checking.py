"""How a set of files reads, and what in them deserves a look: `kinband check` as a function."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any

from kinband.engine.batches.effects import batch_effects, batch_warning
from kinband.engine.batches.shifts import Shift
from kinband.engine.collection import Collection
from kinband.engine.names import NameIndex
from kinband.engine.parentage import names_in_use
from kinband.engine.quality import Quality, assess
from kinband.engine.records import Record
from kinband.engine.reporting import listed
from kinband.engine.verdicts.record_names import copies_among, match_records, shared_names
from kinband.ingest.io.grid import Source
from kinband.ingest.reading import NO_DATES, survey, survey_records


@dataclass(frozen=True)
class Check:
    """What `kinband check` reports: how the files were read, and what in them deserves a look."""

    quality: Quality
    primers: list[str]
    only_in_bands: list[str]
    only_in_accessions: list[str]
    records: int | None
    how_read: list[str]
    warnings: list[str]
    """Guesses of the reader that could be wrong, and gels that differ."""
    remarks: list[str]
    """What deserves a look in the data themselves."""
    before_scoring: list[str]
    record_kinds: dict[str, int] = field(default_factory=dict)
    not_understood: list[dict[str, str]] = field(default_factory=list)
    """The `child` and `wording` of each record from which no parents could be read."""
    near_sizes: list[list[str]] = field(default_factory=list)
    """Groups of bands whose sizes are near-equal on different gels, and which were not joined."""
    shifts: list[Shift] = field(default_factory=list)
    """The SSRs whose sizes differ by a constant between two batches."""

    def __repr__(self) -> str:
        return (
            f"<Check with {len(self.warnings):,} warnings and {len(self.remarks):,} remarks. {self.quality.summary()}>"
        )

    def counts(self) -> dict[str, int]:
        """The numbers of accessions, bands, calls that are present, and calls that are missing."""
        return {name: getattr(self.quality, name) for name in ("accessions", "bands", "present", "missing")}

    def how_read_by_file(self) -> dict[str, list[str]]:
        """The sentences of `how_read`, under the name of the file that each is about."""
        grouped: dict[str, list[str]] = {}
        for line in self.how_read:
            name, _, sentence = line.partition(": ") if ": " in line else ("Also", "", line)
            grouped.setdefault(name, []).append(sentence[:1].upper() + sentence[1:])
        return grouped

    def as_dict(self) -> dict[str, Any]:
        """Every field, with those of `quality` at the top level. Those for genotypes are there only if it has some."""
        fields = asdict(self)
        fields = {**fields.pop("quality"), **fields}
        diversity, _ = fields.pop("diversity"), fields.pop("shifts")
        return fields | diversity | {"shifts": [shift._asdict() for shift in self.shifts]} if diversity else fields


def check_files(
    bands: Source | Sequence[Source],
    accessions: Source | None = None,
    records: Source | None = None,
    *,
    records_sheet: str | None = None,
    **options: Any,
) -> Check:
    """`options` are those of `read_collection`."""
    found = survey(bands, accessions, **options)
    collection, notes = found.reading.collection, found.notes
    quality = assess(collection, date.today())
    remarks = quality.remarks()
    if unscored := found.only_in_accessions:
        what = "genotypes" if collection.codominant else "bands"
        remarks.append(
            f"In the accession list but without {what}, so left out ({len(unscored):,}): {listed(unscored, 10)}."
        )
    if effects := batch_effects(collection):
        notes.warn(batch_warning(effects))
    history, unread = None, list[Record]()
    if records is not None:
        history, unread = survey_records(
            records, known=names_in_use(collection.accessions), reporter=notes, **{**options, "sheet": records_sheet}
        )
        remarks += _strangers(history, collection)
    undated = len(quality.undated_accessions) == quality.accessions
    return Check(
        quality,
        list(dict.fromkeys(filter(None, collection.primers))),
        found.only_in_bands,
        found.only_in_accessions,
        None if history is None else len(history),
        notes.account,
        notes.warnings,
        remarks,
        found.unsettled + [NO_DATES] * undated,
        dict(Counter(record.kind for record in history or ())),
        [{"child": record.child, "wording": record.wording} for record in unread],
        found.near_sizes,
        found.shifts,
    )


def _strangers(records: Sequence[Record], collection: Collection) -> list[str]:
    index = NameIndex(collection.accessions)
    matched = match_records(records, index)
    mentions = dict.fromkeys(mention for record in matched for mention in record.mentions)
    remarks = []
    if strange := list(dict.fromkeys(m.text for m in mentions if not m.ids and not m.unnamed)):
        told = f"In the records but not among the accessions, so taken as taxa or unsampled plants ({len(strange):,})"
        remarks.append(f"{told}: {listed(strange, 10)}.")
    copies = copies_among(shared_names(matched), collection)
    if shared := [f"{m.text} ({' or '.join(m.ids)})" for m in mentions if len(m.ids) > 1 and m.ids not in copies]:
        told = f"In the records, names of several plants that are not near-identical ({len(shared):,})"
        remarks.append(f"{told}: {listed(shared, 10)}. Give the identifier.")
    return remarks
