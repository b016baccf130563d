"""The overviews' groups, the colourings, and the notes on records."""

from dataclasses import replace

import pytest

from kinband.cypher.pedigree import Plant
from kinband.engine import Accession, Parentage
from kinband.engine.scores import LinkSupport
from kinband.publish.pictures.colouring import by_values, find_colouring
from kinband.publish.pictures.groups import overview_of
from kinband.publish.pictures.notes import recorded_notes
from support.collections import collection_of, random_collection
from support.pictures import plants


def groups(members, by, data=None):
    overview = overview_of(members, by, data)
    return {group.name: "".join(group.ids) for group in (*overview.groups, overview.rest._replace(name="rest"))}


def test_a_family_has_both_parents_in_common():
    members = plants(P=None, Q=None, **dict.fromkeys("abc", ("P", "Q")), **dict.fromkeys("defg", ("P", "")))
    members |= {id_: replace(members[id_], unsampled="U1") for id_ in "de"}
    assert groups(members, "family") == {"P × Q": "abc", "P × U1 (not sampled)": "de", "rest": "PQfg"}


def test_the_main_founder_gave_most_and_not_by_a_doubtful_link():
    members = plants(P=None, Q=None, R=None, a=("P", "Q"), b=("P", "a"), c=("R", "b"), d=("R", "b"), e=("P", "P"))
    members["d"] = replace(members["d"], link_support={"R": LinkSupport(0.1, "why"), "b": LinkSupport(0.99)})
    assert groups(members, "founder") == {"P": "Pabde", "R": "Rc", "rest": "Q"}


def test_a_clone_group_is_like_profiles_and_their_sports():
    data = random_collection(0, size=6, bands=200, missing=0)
    data.calls[3] = data.calls[1]
    members = plants(**dict.fromkeys(data.ids))
    members["A005"] = replace(members["A005"], parentage=Parentage("", "", 0.99, "A003"))
    assert groups(members, "clone", data) == {"A001": "A001A003A005", "rest": "A000A002A004"}


def meanings(values):
    colouring = by_values("x", dict(enumerate(values)))
    assert len({swatch.sign for swatch in colouring.legend}) == len({swatch.colour for swatch in colouring.legend})
    return [colouring.swatches[n].meaning for n in range(len(values))]


def test_values_are_coloured_by_kind_or_by_range():
    assert meanings(["Red", "red", "Red", "blue", "2"]) == ["Red", "Red", "Red", "blue", "2"]
    assert meanings([*"aabbccddeeffgghh", "i", "j"])[-3:] == ["h", "any other value (2)", "any other value (2)"]
    *ranges, word = meanings([*map(str, range(20)), "dead"])
    assert word == "not a number" and len(set(ranges)) == 5
    assert all(int(text.split()[0]) <= n <= int(text.split()[-1]) for n, text in enumerate(ranges))


def test_a_band_is_coloured_by_its_calls_even_under_a_columns_name():
    data = collection_of({"A": ("wild", "01"), "B": ("wild", "10"), "C": ("wild", "1?")})
    listed = [Accession("A", attributes=(("b1", "yes"),))]
    assert [one.meaning for one in find_colouring("b1", listed, data).swatches.values()] == ["yes"]
    swatches = find_colouring("band:b1", listed, data).swatches
    assert [swatches[id_].meaning for id_ in "ABC"] == ["present", "absent", "not read"]


@pytest.mark.parametrize(
    ("kind", "first", "second", "notes"),
    [
        ("cross", "P confirmed", "Q confirmed", []),
        ("cross", "P confirmed", "R refuted", [("refuted", "recorded, refuted: R", ("R",))]),
        ("seedling", "Q refuted", "", [("refuted", "recorded, refuted: Q", ())]),
        (
            "cross",
            "R compatible",
            "Lost untestable",
            [("recorded", "recorded: Lost", ()), ("recorded", "recorded: R", ("R",))],
        ),
        ("cross", "P confirmed", "taxon:Rosa untestable", []),
        ("selfing", "R confirmed", "R refuted", [("refuted", "recorded, refuted: selfing of R", ())]),
        ("sport", "R refuted", "", [("refuted", "recorded, refuted: sport of R", ())]),
        ("sport", "P confirmed", "", [("recorded", "recorded, confirmed: sport of P", ())]),
    ],
)
def test_a_record_is_noted_where_it_differs_and_only_a_refuted_parent_is_crossed_out(kind, first, second, notes):
    known = {id_: Plant(Accession(id_, taxon="Rosa gallica")) for id_ in "PQR"}
    record = {"kind": kind, "decision": None}
    for side, said in (("parent1", first), ("parent2", second)):
        name, _, verdict = said.partition(" ")
        record |= {f"recorded_{side}": name, f"recorded_{side}_id": name * (name in known), f"{side}_verdict": verdict}
    child = Plant(Accession("C"), Parentage("P", "Q", 0.9))
    assert recorded_notes(child, [record], known) == notes
    assert recorded_notes(child, [record | {"decision": "reject_record"}], known) == []
