"""Links from one parent to one child, gathered into a record for each child."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from kinband.engine.records import Record

Role = Literal["parent", "mother", "father", "self", "sport", "note"]


@dataclass(frozen=True)
class Link:
    """A `note` says something of a plant's origin that is not a parentage, or cannot be read as one."""

    child: str
    parent: str
    role: Role
    source: str
    wording: str = ""


def records_from(links: Iterable[Link]) -> list[Record]:
    """A link that is given twice counts once. Links that cannot all be true are kept as a note."""
    links = list(dict.fromkeys(links))
    records = [Record(link.child, source=link.source, wording=link.wording) for link in links if link.role == "note"]
    families: dict[tuple[str, str], list[Link]] = defaultdict(list)
    for link in links:
        if link.role != "note":
            families[link.child, link.source].append(link)
    for (child, source), family in families.items():
        family.sort(key=lambda link: {"mother": 0, "father": 2}.get(link.role, 1))
        parents = list(dict.fromkeys(link.parent for link in family))
        roles = {link.role for link in family}
        wording = "; ".join(dict.fromkeys(link.wording for link in family if link.wording))
        circular = any(back.parent == child for parent in parents for back in families.get((parent, source), ()))
        same_sex = any(len({link.parent for link in family if link.role == sex}) > 1 for sex in ("mother", "father"))
        if circular or same_sex or len(parents) > (1 if roles & {"self", "sport"} else 2):
            records.append(Record(child, source=source, wording=wording or f"parents: {'; '.join(parents)}"))
            continue
        selfed = len(parents) == 1 and ("self" in roles or {"mother", "father"} <= roles)
        kind = "sport" if "sport" in roles else "selfing" if selfed else ""
        records.append(Record(child, parents[0], "".join(parents[1:]), kind, source, wording))
    return records
