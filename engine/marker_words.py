"""What to call a collection's markers in a message: a curator with genotypes has loci, and no bands."""

import re
from collections import Counter
from collections.abc import Iterable

from kinband.engine.collection import Collection
from kinband.engine.reporting import counted


def marker_counts(kinds: Iterable[str], primers: Iterable[str]) -> Counter[str]:
    """How many plain `bands`, and how many `ssr` and `snp` loci, the columns of these kinds and primers are."""
    columns = list(zip(kinds, primers, strict=True))
    loci = {column for column in columns if column[0] != "bands"}
    return Counter(kind for kind, _ in columns if kind == "bands") + Counter(kind for kind, _ in loci)


def counted_loci(number: int, what: str = "") -> str:
    return " ".join(filter(None, (f"{number:,}", what, "locus" if number == 1 else "loci")))


def counts_text(counts: Counter[str]) -> str:
    """
    >>> counts_text(Counter(ssr=9, bands=168)), counts_text(Counter(snp=1)), counts_text(Counter())
    ('9 SSR loci and 168 bands', '1 SNP locus', '0 bands')
    """
    parts = [counted_loci(counts[kind], kind.upper()) for kind in ("ssr", "snp") if counts[kind]]
    if counts["bands"] or not parts:
        parts.append(counted(counts["bands"], "band"))
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def markers_text(collection: Collection) -> str:
    """Such as `9 SSR loci` or `168 bands`."""
    return counts_text(marker_counts(collection.markers, collection.primers))


def marker_names(collection: Collection, without: Collection | None = None) -> list[str]:
    """Its plain bands and its loci, but for those that `without` has too."""
    known = set(without.bands if without else ())
    columns = zip(collection.bands, collection.primers, collection.markers, strict=True)
    return list(dict.fromkeys(band if kind == "bands" else locus for band, locus, kind in columns if band not in known))


def calls_noun(collection: Collection) -> str:
    return noun_of(collection.markers)


def noun_of(kinds: Iterable[str] | None) -> str:
    """`bands`, `genotypes`, or for both `markers`. A stored run of plain bands has no kinds."""
    found = set(kinds or ["bands"])
    return "bands" if found == {"bands"} else "markers" if "bands" in found else "genotypes"


def worded(text: str, noun: str) -> str:
    """One of our own sentences on bands, for a run of what `noun_of` names. Never for text with a user's words in it.

    >>> worded("Inferred from dominant markers. The bands agree.", "genotypes")
    'Inferred from genotypes. The genotypes agree.'
    """
    return text if noun == "bands" else re.sub(r"\b(?:bands|dominant markers)\b", noun, text)
