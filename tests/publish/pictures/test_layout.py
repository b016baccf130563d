import math
import random
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import pytest

from kinband.cypher import Version
from kinband.engine import Accession, Parentage, parse_date
from kinband.engine.reporting import short_probability
from kinband.engine.scores import LinkSupport
from kinband.publish.pictures.crossings import count_crossings, untangled
from kinband.publish.pictures.diagram import diagram_of
from kinband.publish.pictures.labels import BOX_TOP, CHIP_HEIGHT
from kinband.publish.pictures.layout import lay_out
from kinband.publish.pictures.notes import Note
from kinband.publish.pictures.periods import ROWS
from kinband.publish.pictures.scope import COMFORTABLE_FAMILY, Member, family, whole
from support.pictures import overlaps, plants

VERSION = Version("c", "r", 0.2)


def random_members(seed, size=45, loose_dates=False):
    """With `loose_dates`, parents may be undated or dated after their children."""
    rng, members = random.Random(seed), {}
    for n in range(size):
        date = "wild" if n < 5 else rng.choice(["", "1900", "1950s", "1990"]) if loose_dates else str(1900 + n // 3)
        first, second = (f"A{rng.randrange(max(1, n))}" for _ in range(2))
        kinds = [Parentage(first, second, 0.5)] * 4 + [Parentage(first, "", 0.5), Parentage("", "", 0.5, first), None]
        accession = Accession(f"A{n}", parse_date(date), "W" * rng.randrange(25))
        members[accession.id] = Member(accession, rng.choice(kinds) if n >= 5 else None)
    return members


def names(diagram):
    return ["".join(member.accession.id for member in cell.members) for cell in diagram.cells]


@pytest.mark.parametrize("seed", range(6))
def test_cells_stand_apart_and_links_run_down_between_them(seed):
    members = random_members(seed, loose_dates=seed % 2)
    for n in range(5, 45, 4):
        members[f"A{n}"] = replace(members[f"A{n}"], notes=(Note("refuted", "recorded: x", (f"A{n * 7 % 45}",)),))
    members |= {
        f"S{n}": replace(members["A44"], accession=Accession(f"S{n}"), verdict="conflicts" * (n > 2)) for n in range(5)
    }
    diagram = diagram_of(members)
    layout = lay_out(diagram, ROWS[seed // 3])
    boxes = {}
    for n, (x, row) in layout.places.items():
        label, top = diagram.cells[n].label, layout.rows[row].top
        boxes[n] = (x - label.width / 2, top + BOX_TOP, x + label.width / 2, top + BOX_TOP + label.height)
        boxes[n, "tag"] = (x - label.tag_width / 2, top, x + label.tag_width / 2, top + BOX_TOP * bool(label.tag))
    assert sorted(member.accession.id for n in layout.places for member in diagram.cells[n].members) == sorted(members)
    assert overlaps(list(boxes.values())) == 0
    assert {link for link in diagram.links if not link.aside} < set(layout.routes)
    for link, steps in layout.routes.items():
        steps = steps + ([] if link.aside else layout.stems.get(link.target, []))
        assert all(one[1] == next_[0] for one, next_ in pairwise(steps)) and all(a[1] < b[1] for a, b in steps)
        (start, _), (_, end) = steps[0], steps[-1]
        assert start[1] == boxes[link.source][3] and boxes[link.target][0] < end[0] < boxes[link.target][2]
        spans = [(min(a[0], b[0]) - 1, a[1], max(a[0], b[0]) + 1, b[1]) for a, b in steps]
        assert overlaps(spans, list(boxes.values())) == 0
    ends = [steps[-1][1] for link, steps in layout.routes.items() if link.target not in layout.stems]
    assert all(math.dist(one, other) >= 7 for one, other in combinations(ends, 2)), "no two links end as one"


def test_time_runs_down_and_a_wild_plant_stands_above_its_first_child():
    diagram = diagram_of(random_members(0))
    layout = lay_out(diagram, "date")
    years = defaultdict(list)
    for n, (_, row) in layout.places.items():
        children = [layout.places[link.target][1] for link in diagram.links if link.source == n]
        if diagram.cells[n].t == 0 and children:
            assert not any(between.height for between in layout.rows[row + 1 : min(children)])
        else:
            years[row].append(diagram.cells[n].members[0].accession.date.text)
    dated = [own for _, own in sorted(years.items()) if own[0] != "wild"]
    assert len(dated) > 5 and all(max(upper) <= min(lower) for upper, lower in pairwise(dated))
    for row, own in years.items():
        assert (layout.rows[row].caption[:4], layout.rows[row].caption[-4:]) == (min(own), max(own))


def test_a_breeding_trial_has_a_row_for_each_generation():
    members = {f"F{n}": Member(Accession(f"F{n}", parse_date("2001"))) for n in range(20)}
    for n in range(40):
        members[f"A{n}"] = Member(Accession(f"A{n}", parse_date("2002")), Parentage(f"F{n % 4}", f"F{4 + n % 16}", 1))
    for n in range(160):
        members[f"B{n}"] = Member(Accession(f"B{n}", parse_date("2003")), Parentage(f"A{n % 4}", f"A{4 + n % 36}", 1))
    diagram = diagram_of(members)
    assert len(diagram.cells) == 20 + 40 + 36
    assert [row.caption for row in lay_out(diagram).rows if row.height] == ["founders", "gen. 1", "gen. 2"]


def test_full_siblings_are_drawn_once_unless_they_have_more_to_show():
    members = plants(P=None, Q=None, **dict.fromkeys("abcdef", ("P", "Q")), g=("P", ""), h=("P", ""), x=("c", "c"))
    members["d"] = replace(members["d"], verdict="conflicts")
    members["e"] = replace(members["e"], link_support={"P": LinkSupport(0.99), "Q": LinkSupport(0.1, "why")})
    members["b"] = replace(members["b"], parentage=Parentage("P", "Q", 0.91))
    diagram = diagram_of(members, focus="f")
    assert names(diagram) == ["P", "Q", "ab", "c", "d", "e", "f", "g", "h", "x"]
    assert diagram.cells[2].label.tag == "0.91"
    stems = lay_out(diagram).stems
    assert sorted(names(diagram)[n] for n in stems) == ["ab", "c", "d", "f"]
    assert len({steps[0][0] for steps in stems.values()}) == 1


def test_a_large_brood_is_one_compact_box():
    members = plants(P=None, **{f"C{n}": ("P", "P") for n in range(100)})
    _, brood = diagram_of(members).cells
    chips = [(c.x - c.width / 2, c.y, c.x + c.width / 2, c.y + CHIP_HEIGHT) for c in brood.label.chips]
    assert len(chips) == 100 and overlaps(chips) == 0 and max(brood.label.width, brood.label.height) < 500
    assert all(-brood.label.width / 2 < left and bottom <= brood.label.height for left, _, _, bottom in chips)


def layered(seed, parents):
    rng = random.Random(seed)
    rows = [list(range(start, start + 8)) for start in range(0, 40, 8)]
    above = [rng.sample(rows[node // 8 - 1], parents) if node >= 8 else [] for node in range(40)]
    return rows, above, [[child for child in range(40) if node in above[child]] for node in range(40)]


@pytest.mark.parametrize("seed", range(3))
def test_crossings_are_counted_as_by_trying_every_pair_and_made_fewer(seed):
    rows, above, below = layered(seed, parents=2)
    links = [(upper, lower) for lower in range(40) for upper in above[lower]]
    naive = sum(b // 8 == d // 8 and (a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(links, 2))
    assert count_crossings(rows, above) == naive
    better = untangled(rows, above, below)
    assert list(map(sorted, better)) == rows
    assert count_crossings(better, above) < naive / 2


def test_trees_are_drawn_without_crossings():
    rows, above, below = layered(0, parents=1)
    assert count_crossings(untangled(rows, above, below), above) == 0


@pytest.mark.parametrize("generations", [1, 2, 99])
def test_a_family_is_ancestors_descendants_and_their_other_parents(generations):
    members = random_members(1)
    links = nx.DiGraph((source, id_) for id_, member in members.items() for source in member.sources)
    for focus in links:
        up, down = (set(nx.ego_graph(way, focus, generations)) for way in (links.reverse(), links))
        drawn = family(VERSION, members, focus, generations).members
        assert set(drawn) == up | down | {parent for id_ in down for parent in links.predecessors(id_)}
        for id_, member in drawn.items():
            assert member.founder == members[id_].founder
            assert member.sources == (() if member.cut else members[id_].sources)
            assert not (member.cut and id_ in down)


def test_a_family_by_default_fits_a_page_and_says_what_it_leaves_out():
    drawn = family(VERSION, random_members(2, size=400), "A0")
    assert 10 < len(drawn.members) <= COMFORTABLE_FAMILY
    assert drawn.scope.startswith("Ancestors: none. Descendants: ")
    assert drawn.scope.endswith(" generations.")


def test_accessions_without_links_are_left_out_and_counted():
    members = {"P": Member(Accession("P")), "C": Member(Accession("C"), Parentage("P", "P", 1))}
    drawn = whole(VERSION, members | {"X": Member(Accession("X")), "Y": Member(Accession("Y"), verdict="conflicts")})
    assert drawn.members == members
    assert drawn.scope == "2 accessions; 2 with no link left out (1 with a disputed record)."


def test_mu_is_never_rounded_to_certainty():
    assert [short_probability(mu) for mu in (1.0, 0.996, 0.994, 0.004)] == [">0.99", ">0.99", "0.99", "<0.01"]
