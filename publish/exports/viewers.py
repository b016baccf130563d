"""The text files of two pedigree viewers, Helium and Pedimap."""

import re

from kinband.cypher.pedigree import ACCEPTED, INFERRED, UNORDERED, WEAKEST, Pedigree
from kinband.engine.errors import InputError
from kinband.engine.marker_words import worded
from kinband.engine.reporting import Reporter, listed
from kinband.publish.exports.substitution import Substitutions, one_line

_UNKNOWN = "-"
# Pedimap takes these for the end of the pedigree or for a kind of descent, and not for a name.
_PEDIMAP_WORDS = re.compile(
    r"[-$]?|(?-i:null)|\*(CROSS|SELF|DH|MUT|VP)|POPULATION|UNKNOWN|NULLHOMOZ|CONFIRMEDNULL|NALLELES|PLOIDY|PEDIGREE|NAME"
    r"|(LINKAGE)?GROUP|MAP|LOCUS|ALLELENAMES|(FOUNDER)?ALLELES|IBDPOSITIONS?",
    re.IGNORECASE,
)


def helium(pedigree: Pedigree, reporter: Reporter, *, names: bool = False) -> bytes:
    """Helium has no column for mu and no word for a sport, so both go in comments."""
    mended = Substitutions("Helium", _helium_word)
    labels = mended.labels(pedigree, names=names)
    remarks, rows = [], []
    for plant in pedigree.plants.values():
        parents = [labels[source] for source in plant.sources] * (2 if plant.relation == "selfing" else 1)
        rows.append("\t".join([labels[plant.id], *parents, "", ""][:3]))
        if plant.parentage:
            facts = [labels[plant.id], plant.relation, plant.support.get("mu", "decided"), *plant.link_facts().values()]
            remarks.append("\t".join(["#", *map(str, facts)]))
    lines = [
        "# heliumInput = PEDIGREE",
        *(f"# {line}" for line in (*_preamble(pedigree), *mended.notes())),
        "# A sport has the plant on which it arose as its only parent. Each line's relation and mu:"
        + " then its weakest link's support, and any reason for doubt." * bool(pedigree.meaning_of_support),
        *remarks,
        "LineName\tFemaleParent\tMaleParent",
        *rows,
    ]
    mended.report(reporter)
    return "".join(f"{line}\n" for line in lines).encode()


def pedimap(pedigree: Pedigree, reporter: Reporter, *, names: bool = False, encoding: str = "utf-8") -> bytes:
    """The caption PARENT1 PARENT2 is Pedimap's own for parents of unknown sex."""
    mended = Substitutions("Pedimap", lambda text: _pedimap_word(text, encoding))
    labels = mended.labels(pedigree, names=names)
    rows = [["NAME", "PARENT1", "PARENT2", "Accession" if names else "Cultivar", "Date", "Relation", "mu"]]
    supported = ("support", "doubt") if pedigree.meaning_of_support else ()
    rows[0] += [*supported, *["Basis"] * pedigree.version.accepted]
    for plant in pedigree.plants.values():
        first, second = [*(labels[source] for source in plant.sources), _UNKNOWN, _UNKNOWN][:2]
        if plant.relation == "cross" and first.upper() == second.upper():
            raise InputError(
                f"Pedimap would take {plant.id!r} for a selfing, because its parents {first!r} and {second!r} "
                "differ only in case. Export another format."
            )
        second = {"selfing": "*SELF", "sport": "*MUT"}.get(plant.relation, second)
        texts = (plant.id if names else plant.accession.name, plant.accession.date.text)
        traits = [mended(text) if text else _UNKNOWN for text in texts]
        rows.append([labels[plant.id], first, second, *traits, plant.relation, str(plant.support.get("mu", _UNKNOWN))])
        rows[-1] += [str(plant.link_facts().get(name, _UNKNOWN)) for name in supported]
        if pedigree.version.accepted:
            rows[-1].append("decided" if plant.decision else "inferred" if plant.parentage else _UNKNOWN)
    population = _quoted(mended(pedigree.version.collection))
    lines = [
        *(f"; {line}" for line in (*_preamble(pedigree), *mended.notes())),
        "",
        f"POPULATION = {population}",
        f"UNKNOWN = {_UNKNOWN}",
        "",
        "PEDIGREE",
        *("\t".join(map(_quoted, row)) for row in rows),
    ]
    mended.report(reporter)
    accented = [word for word in dict.fromkeys(word for row in rows for word in row) if not word.isascii()]
    if accented and encoding == "utf-8":
        reporter.warn(
            f"Pedimap reads text in the encoding of Windows, and may garble {listed(accented, 5)}. "
            "On a Western European or American system, export with --encoding cp1252."
        )
    return "".join(f"{line}\r\n" for line in lines).encode(encoding, "backslashreplace")


def _preamble(pedigree: Pedigree) -> list[str]:
    basis = ACCEPTED if pedigree.version.accepted else INFERRED
    caveats = (worded(text, pedigree.markers) for text in (basis, UNORDERED))
    lines = [one_line(f"From {pedigree.version}, model {pedigree.model}."), *caveats, pedigree.meaning_of_mu]
    return [*lines, f"{pedigree.meaning_of_support} {WEAKEST}"] if pedigree.meaning_of_support else lines


def _helium_word(text: str) -> str:
    word = one_line(text)
    return f"_{word}" if word[:1] in ("", "#") else word


def _pedimap_word(text: str, encoding: str) -> str:
    word = one_line(text).encode(encoding, "replace").decode(encoding)
    if _PEDIMAP_WORDS.fullmatch(word) or word.startswith(";"):
        word = f"_{word}"
    # Nothing escapes a quotation mark inside quotation marks.
    return word if _quoted(word) == word else word.replace('"', "'")


def _quoted(word: str) -> str:
    """Outside quotation marks, Pedimap ends a word at any byte that is not printable ASCII."""
    return word if re.fullmatch(r'(?!")[!-:<-~]+', word) else f'"{word}"'
