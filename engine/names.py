"""Finding an accession by identifier, name or synonym, without ever guessing."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from kinband.engine.collection import Accession
from kinband.engine.errors import InputError

_QUOTES = dict.fromkeys(map(ord, "'\"`\u00b4\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb\u2039\u203a\u02bc"))
# Letters whose accent Unicode does not split off.
_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i", "×": " x "})


@lru_cache(maxsize=1 << 16)
def fold(name: str) -> str:
    """A name without its case, quotes, accents and extra spaces.

    >>> fold("Cytisus ×praecox 'Émeraude'")
    'cytisus x praecox emeraude'
    """
    letters = unicodedata.normalize("NFKD", name.translate(_QUOTES)).casefold().translate(_LETTERS)
    return " ".join(re.sub("[\u0300-\u036f]", "", letters).split())


class NameIndex:
    """An identifier as written wins. Otherwise identifiers, names and synonyms count alike, once folded."""

    def __init__(self, accessions: Iterable[Accession]) -> None:
        self.accessions = {accession.id: accession for accession in accessions}
        self._ids: dict[str, set[str]] = defaultdict(set)
        for accession in self.accessions.values():
            for key in folded_names(accession):
                self._ids[key].add(accession.id)

    def matches(self, text: str) -> list[str]:
        """The identifiers that `text` could mean: none, one, or several when it is ambiguous."""
        return [text] if text in self.accessions else sorted(self._ids.get(fold(text), ()))

    def suggestions(self, text: str) -> list[str]:
        from rapidfuzz import fuzz, process

        wanted = fold(text)
        near = process.extract(wanted, sorted(self._ids), scorer=fuzz.WRatio, score_cutoff=75, limit=20)
        # A very short name lies inside many others by chance.
        keys = [key for key, _, _ in near if min(len(key), len(wanted)) > 3 or fuzz.ratio(key, wanted) >= 75]
        return list(dict.fromkeys(id_ for key in keys for id_ in sorted(self._ids[key])))[:5]

    def label(self, id_: str) -> str:
        name = self.accessions[id_].name
        return f"{name} ({id_})" if name and name != id_ else id_

    def find(self, text: str) -> str:
        """The one identifier that `text` means, or an error that lists the matches or near misses."""
        matches = self.matches(text)
        if len(matches) == 1:
            return matches[0]
        if matches:
            listed = ", ".join(map(self.label, matches))
            raise InputError(f"{text!r} could be any of {listed}. Give the identifier.")
        near = ", ".join(map(self.label, self.suggestions(text)))
        raise InputError(f"No accession is called {text!r}." + (f" Did you mean {near}?" if near else ""))


def folded_names(accession: Accession) -> list[str]:
    """Everything that the accession answers to."""
    names = [accession.id, accession.name, *accession.synonyms]
    if accession.name and accession.taxon:
        names += [f"{accession.taxon} {accession.name}", f"{accession.taxon.split()[0]} {accession.name}"]
    return sorted({fold(name) for name in names} - {""})
