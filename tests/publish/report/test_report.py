"""The report, driven in a browser that has no network."""

import re
import uuid
from dataclasses import replace
from functools import cache

import pytest
from playwright.sync_api import expect

from kinband import cypher
from kinband.cypher.accessions import save_accessions
from kinband.engine import Accession, Settings, parse_date
from kinband.engine.names import fold
from kinband.publish.pictures.scope import load_members
from kinband.publish.report.document import write_report
from support import deciding
from support.browser import chromium_page, serious_findings
from support.collections import collection_of, edges
from support.genotyped import genotyped
from support.pictures import AWKWARD, BEDS, HEADING, overlaps, specks, store_every_kind, store_folder

BOXES = """(selector) => [...document.querySelectorAll(selector)].map((node) => node.getBoundingClientRect())
    .filter((box) => box.width).map((box) => [box.left, box.top, box.right, box.bottom])"""

# Each stretch of a drawn link, as points on the screen.
POINTS = """() => [...document.querySelectorAll("#links .link")].flatMap((path) => {
    const [length, matrix] = [path.getTotalLength(), path.getScreenCTM()];
    return Array.from({ length: length / 6 }, (_, n) => path.getPointAtLength(6 * n).matrixTransform(matrix));
}).map(({ x, y }) => [x, y])"""

LINKS = """scene.links.filter((link) => isDescent(link) && link.source.members.length).flatMap((link) =>
    link.target.members.filter(reaches).map((child) => [link.source.members[0].id, child.id]))"""


@pytest.fixture(scope="module")
def demo(shared_graph):
    return store_folder(shared_graph, f"test-{uuid.uuid4().hex}")


@pytest.fixture(scope="module")
def kinds(shared_graph):
    return store_every_kind(shared_graph, f"test-{uuid.uuid4().hex}")


@pytest.fixture(scope="module")
def browser_page():
    with chromium_page(offline=True) as page:
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:")) or page.errors.append(request.url)
        )
        yield page


@pytest.fixture(scope="module")
def written(shared_graph, tmp_path_factory):
    @cache
    def write(version):
        write_report(shared_graph, version, file := tmp_path_factory.mktemp("report") / "report.html")
        return file.as_uri()

    return write


@pytest.fixture
def report(graph, browser_page, written):
    def open_(version, address="#/pedigree", width=1440):
        # A change of the address alone would keep the last test's page.
        browser_page.goto("about:blank")
        browser_page.set_viewport_size({"width": width, "height": 900})
        browser_page.goto(written(version) + address)
        return browser_page

    browser_page.errors.clear()
    yield open_
    assert browser_page.errors == []


def go(page, address):
    page.evaluate("(to) => new Promise((done) => { onhashchange = () => done(); location.hash = to; })", address)


def column(page, place):
    return page.locator(f"#plant-rows td:nth-child({place})").all_text_contents()


def find(page, text):
    page.fill("#search", text)
    page.keyboard.press("Enter")


def drawn(page, selector=".plant:not([hidden])"):
    return set(page.eval_on_selector_all(selector, "(cells) => cells.map((cell) => cell.dataset.id)"))


def assert_labels_stand_clear(page):
    boxes = page.evaluate(BOXES, ".cell .box, .tag rect")
    assert overlaps(boxes) == 0
    labels = page.evaluate(BOXES, ".title, .detail, .line, .tag text")
    assert overlaps(labels, boxes) == len(labels), "each label lies on its own box only"
    inside = [(left, top + 1, right, bottom - 1) for left, top, right, bottom in boxes]
    assert overlaps(specks(page.evaluate(POINTS)), inside) == 0


def test_the_demos_labels_are_legible_and_none_overlap(report, demo):
    page = report(demo)
    assert_labels_stand_clear(page)
    assert overlaps(page.evaluate(BOXES, "#picture :is(.title, .tag text, #periods text)")) == 0
    sizes = page.eval_on_selector_all(".title", "(all) => all.map((t) => t.getAttribute('font-size') * t.getCTM().a)")
    assert min(sizes) >= 10
    find(page, "Harlequin")
    page.click("#to-family")
    page.select_option("#down", "all")
    assert len(drawn(page)) > 20
    assert_labels_stand_clear(page)


def test_any_threshold_shows_what_the_database_would_store_for_it(report, graph, collection):
    version = store_folder(graph, collection)
    page = report(replace(version, threshold=0.3))
    assert page.inner_text("#version") == "Run paper, threshold 0.3 stored version"
    lowest = load_members(graph, replace(version, threshold=0.1))
    aside = {(parent, id_) for id_, member in lowest.items() for parent in member.noted_parents}
    for threshold in (0.1, 0.3, 0.47, 0.99):
        page.fill("#threshold", str(threshold))
        assert page.inner_text("#standing") == ("stored version" if threshold < 0.4 else "preview, not stored")
        cypher.add_threshold(graph, "paper", threshold, collection=collection)
        version = replace(version, threshold=threshold)
        stored = {link[:2] for link in edges(graph, collection, "paper", threshold)}
        assert set(map(tuple, page.evaluate(LINKS))) == stored
        founders, judged = cypher.founders(graph, version), cypher.conflicts(graph, version)
        assert drawn(page) == {id_ for link in stored | aside for id_ in link}
        assert drawn(page, ".founder:not([hidden])") == set(founders.accession) & drawn(page)
        reasons = page.evaluate("accessions.filter(isFounder).map((one) => [one.id, founderReason(one)])")
        assert dict(reasons) == dict(zip(founders.accession, founders.reason, strict=True))
        rows = page.eval_on_selector_all(
            "#records tbody tr", "(all) => all.map((r) => [r.dataset.key, r.cells[1].textContent])"
        )
        verdicts = list(judged.verdict.str.replace("_", " "))
        assert dict(rows) == dict(zip(judged.key, verdicts, strict=True))
        assert [verdict for _, verdict in rows] == verdicts
        assert drawn(page, ".plant.conflicts") == set(judged.query("verdict == 'conflicts'").child) & drawn(page)
    page.click("#stored button:text-is('0.2')")
    assert page.inner_text("#version") == "Run paper, threshold 0.2 stored version"


def test_a_click_shows_the_evidence_that_explain_gives(report, graph, demo):
    page = report(demo)
    for id_ in ("G047", "G050", "G065"):
        page.click(f".plant[data-id={id_}] .box")
        shown = [row.split("\t") for row in page.locator("#hypotheses tbody tr").all_inner_texts()]
        explained = cypher.explain(graph, demo, id_).head(5)
        for (names, mu, gained, lost), row in zip(shown, explained.itertuples(), strict=True):
            assert all(name in names for name in row.names)
            assert float(mu.strip().lstrip(">")) == pytest.approx(row.mu, abs=0.0011)
            assert (int(gained), int(lost)) == (len(row.gained_bands), len(row.lost_bands))
    page.click("#to-page")
    for band in explained.gained_bands[0]:
        assert band in page.text_content(".gel details")


def test_the_records_filter_and_lead_to_their_plant(report, demo):
    page = report(demo, "#records")
    page.click("#filters .date_conflict")
    assert page.locator("#records tbody tr").count() == 1
    page.click("#records .name:text-is('Copper Bell')")
    assert "is younger than the child" in page.inner_text("#plant .record")
    assert drawn(page, ".plant.chosen") == {"G040"}


def test_it_opens_on_what_to_do_and_each_plant_has_an_address(report, graph, demo):
    page, judged = report(demo, ""), cypher.conflicts(graph, demo)
    wanted = [["agrees"], ["conflicts", "date_conflict"], ["partly_agrees", "unresolved"], ["untestable"]]
    keys = [list(judged.key[judged.verdict.isin(verdicts)]) for verdicts in wanted]
    assert page.locator("#tally dd").all_inner_texts() == [str(len(some)) for some in keys]
    assert page.eval_on_selector_all("#cases tbody tr", "(all) => all.map((r) => r.dataset.key)") == keys[1] + keys[2]
    assert "Ivory Arch: refuted" in page.inner_text("#cases-conflicts") and page.is_visible("#plant-rows")

    page.click("#cases .name:text-is('Copper Bell')")
    page.click("#conclusion .name:text-is('Ember')")
    expect(page).to_have_title(re.compile(r"^Ember \(G027\) · Pedigree of"))
    page.go_back()
    expect(page.locator("#chosen-name")).to_have_text("Copper Bell")
    page.go_back()
    expect(page.locator("#cases .name:text-is('Copper Bell')")).to_be_in_viewport()
    page.go_forward()
    expect(page).to_have_url(re.compile("#G040$"))
    go(page, "#G999%")
    assert "G999%" in page.inner_text("#lost") and page.is_visible("#tasks")


def test_the_plants_sort_and_are_found_by_taxon(report, graph, demo):
    page = report(demo, "#/plants")
    assert len(column(page, 1)) == 85
    page.click("#plant-columns >> text=Children")
    assert column(page, 6)[:5] == list(map(str, cypher.top_parents(graph, demo, 5).children))
    for _ in range(2):
        page.click("#plant-columns >> text=Date")
    assert (column(page, 3)[0], column(page, 3)[-1]) == ("2021", "wild")
    find(page, "oromediterraneus")
    expect(page.locator("#plant-rows tr")).to_have_count(3)
    page.fill("#sieve", "ridge 2")
    assert column(page, 2) == ["Cytisus oromediterraneus"]


def test_the_lanes_show_the_calls_and_mark_the_bands_that_explain_names(report, graph, demo):
    page, data = report(demo, "#G056"), cypher.load_collection(graph, collection=demo.collection)
    best, *_, recorded = cypher.explain(graph, demo, "G056", ["G027", "G045"]).itertuples()
    assert page.locator(".gel figcaption b").all_inner_texts() == ["inferred: ", "recorded: "]
    for gel, row in zip(page.locator(".gel").all(), (best, recorded), strict=True):
        for finding in ("gained", "lost"):
            assert sorted(gel.locator(f"g.{finding} title").all_text_contents()) == sorted(
                getattr(row, f"{finding}_bands")
            )
        lanes = """(all) => d3.rollups(all, (some) => some.map((band) => band.parentNode.textContent),
            (band) => band.x.baseVal.value)"""
        calls = (data.calls[data.row_of[id_]] for id_ in (row.parent1, "G056", row.parent2))
        present = [[band for band, call in zip(data.bands, own, strict=True) if call == 1] for own in calls]
        assert [bands for _, bands in sorted(gel.locator(".band").evaluate_all(lanes))] == present


def test_genotypes_are_listed_with_the_loci_that_exclude_the_parents(report, graph, collection):
    data = genotyped(A="150/152 200/204 90", B="154 202/206 92/94", C="150/154 200/204 ?")
    dates = {"A": "wild", "B": "wild", "C": "1950"}
    data = replace(data, accessions=tuple(Accession(id_, parse_date(date)) for id_, date in dates.items()))
    cypher.ingest(graph, data, "run", collection=collection, settings=Settings(), support=False)
    page = report(cypher.Version(collection, "run", 0.2), "#C", width=360)
    rows = [row.locator("td").all_inner_texts() for row in page.locator(".loci tbody tr").all()]
    assert [row[:4] for row in rows] == [
        ["L1", "150/152", "150/154", "154/154"],
        ["L2", "200/204", "200/204", "202/206"],
        ["L3", "90/90", "–", "92/94"],
    ]
    assert ["excludes" in row[4] for row in rows] == [False, True, False]
    assert page.locator("#hypotheses th").all_text_contents()[-1] == "excluding loci"
    assert page.locator(".strips").count() == 0 and page.evaluate("document.documentElement.scrollWidth") <= 360


def test_colours_have_a_legend_and_the_overview_leads_to_its_plants(report, graph, demo):
    page, data = report(demo), cypher.load_collection(graph, collection=demo.collection)
    page.select_option("#colour-by", "band")
    page.select_option("#band", data.bands[5])
    signs = dict(
        page.eval_on_selector_all(
            ".plant", "(all) => all.map((one) => [one.dataset.id, one.querySelector('.badge, .sign').textContent])"
        )
    )
    assert len(signs) > 70 and signs == {id_: "\u2212+?"[data.calls[data.row_of[id_], 5]] for id_ in signs}
    page.select_option("#colour-by", label="taxon")
    page.select_option("#rows", "generation")
    assert "Cytisus scoparius" in page.inner_text("#legend") and "gen. 1" in page.text_content("#periods")
    page.click("#view-overview")
    page.select_option("#grouping", "family")
    families = cypher.families(graph, demo)
    assert page.locator(".groups:first-child td:nth-child(3)").all_inner_texts() == list(map(str, families.siblings))
    page.click(".groups a")
    expect(page.locator("#plant-rows tr")).to_have_count(int(families.siblings[0]))
    assert drawn(page, "#plant-rows tr") in [set(children) for children in families.children]


def test_a_phone_needs_no_sideways_scrolling_and_a_plant_prints_on_one_sheet(report, demo):
    page = report(demo, "", width=360)
    for address in ("#/plants", "#/records", "#/guide", "#/provenance", "#/tasks", "#/pedigree", "#G056"):
        go(page, address)
        assert (
            max(right for _, _, right, _ in page.evaluate(BOXES, "main :is(td, th, p, dd, select, .card, .strips svg)"))
            <= 360
        )
        assert address not in ("#/pedigree", "#G056") or page.evaluate("magnification()") >= 1
    sheets = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", sheets)) == 1 and re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", sheets)


@pytest.mark.long
@pytest.mark.parametrize("width", [1440, 390])
def test_axe_finds_nothing_serious(report, demo, kinds, width):
    for version, plant in ((demo, "#G056"), (kinds, "#self")):
        page = report(version, "", width)
        for address in ("#/tasks", "#/plants", "#/records", "#/guide", "#/provenance", plant, "#/pedigree"):
            go(page, address)
            assert serious_findings(page) == [], address
        for selector in (".plant", "#view-overview"):
            page.locator(selector).first.dispatch_event("click")
            assert serious_findings(page) == [], selector


def test_it_can_be_used_by_keyboard_alone(report, demo):
    page = report(demo)
    page.keyboard.press("/")
    page.keyboard.type("'MOORGOLD'")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.inner_text("#chosen-name") == "Moorgold Compact"
    page.keyboard.press("Escape")
    assert page.is_visible("#summary")
    before = page.locator(".plant:focus").bounding_box()["y"] + page.evaluate("scrollY")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert page.locator(".plant.chosen:focus").bounding_box()["y"] + page.evaluate("scrollY") > before + 40
    page.keyboard.press("+")
    assert page.evaluate("magnification() / fitted") == pytest.approx(1.5)


def test_search_finds_synonyms_and_plants_without_links(report, graph, demo):
    page = report(demo)
    find(page, "or des landes")
    assert page.inner_text("#chosen-name") == "Moorgold"
    alone = cypher.founders(graph, demo).query("children == 0 and reason == 'wild'").accession.iloc[0]
    find(page, alone)
    assert drawn(page) == {alone}
    assert "It is wild" in page.inner_text("#conclusion")
    page.fill("#search", "zzz")
    assert page.inner_text("#matches") == "No accession has such a name or taxon"
    for text in ("C. ×praecox ‘Émeraude’", "Straße  Øst Łódź", "ΚΉΠΟΣ", "Œil d`Or", "İzmir ﬁre"):
        assert page.evaluate("(text) => fold(text)", text) == fold(text)


def test_names_stay_text_and_every_kind_of_parentage_is_worded(report, kinds):
    page = report(kinds)
    assert set(AWKWARD.values()) <= set(page.locator(".title").all_text_contents())
    assert page.locator("#links path.sport").count() == 1
    assert_labels_stand_clear(page)
    for id_, conclusion in {
        "cross": f"{AWKWARD['W1']} × {AWKWARD['W2']}",
        "self": f"{AWKWARD['cross']}, selfed",
        "half": "undated × an unsampled plant",
        "sport": f"a sport of {AWKWARD['cross']}",
        "alone": "A founder. Most likely neither",
        "__proto__": f"{AWKWARD['self']} × {AWKWARD['half']}",
    }.items():
        find(page, AWKWARD.get(id_, id_))
        assert page.text_content("#conclusion").startswith(conclusion)
    assert_labels_stand_clear(page)
    for section in ("#records", "#provenance"):
        go(page, section)
        assert AWKWARD["W2"] in page.inner_text(section)
        assert AWKWARD["self"] in page.inner_text(section)
    for id_ in ("__proto__", "cross"):
        go(page, f"#{id_}")
        assert page.title().startswith(f"{AWKWARD[id_]} ({id_})")
    assert page.locator("#attributes > *").all_inner_texts() == [HEADING, BEDS["cross"]]
    assert page.evaluate("[window.ran, document.images.length]") == [None, 0]


def test_a_run_of_the_mendel_model(report, graph, collection):
    version = store_folder(graph, collection, model="mendel")
    page = report(version)
    sports = cypher.describe_run(graph, collection=collection)["versions"][1]["sports"]
    assert page.locator(".cell.child .tag", has_text="sport").count() == sports > 0
    assert_labels_stand_clear(page)
    panels = page.evaluate("accessions.map((one) => (choose(one), byId('evidence').textContent))")
    pages = page.evaluate(
        """accessions.filter((one) => one.number % 4 == 0 || one.sport)
        .map((one) => element('div', {}, gels(one)).textContent)"""
    )
    assert not re.findall(r"null|undefined|NaN|\[object", " ".join([*panels, *pages, page.text_content("main")]))
    assert page.locator(".cell.unsampled").count() == 2
    find(page, "Harlequin")
    for part in ("#summary", "#evidence", "#guide"):
        assert "posterior probability" in page.text_content(part) and "relative to" not in page.text_content(part)


def test_the_papers_mu_is_called_relative(report, demo):
    page = report(demo)
    assert "kinband runs add-support paper" in page.text_content("#support-notice")
    find(page, "Harlequin")
    for part in ("#summary", "#evidence", "#guide"):
        assert "relative to the pairs" in page.text_content(part) and "posterior" not in page.text_content(part)


def test_a_doubtful_link_is_marked_and_says_why(report, kinds):
    page = report(kinds)
    assert page.locator("#links path.doubtful").count() == 1 and drawn(page, ".cell:has(.tag.doubtful) .plant") == {
        "cross"
    }
    assert page.locator("#key .pill.dark").count() == page.locator("#links path.likely").count() == 1
    page.click(".plant[data-id=cross] .box")
    assert "support 0.020, doubtful" in page.text_content("#support .warning")
    assert "its parents are probably not in the collection" in page.text_content("#support .warning")


def test_the_mouse_zooms_and_drags(report, demo):
    page = report(demo)
    page.hover(".plant[data-id=G047] .box")
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_function("() => magnification() > fitted")
    assert page.evaluate("magnification() / fitted") == pytest.approx(2**0.2)
    before = page.locator(".plant[data-id=G047] .box").bounding_box()
    page.mouse.down()
    page.mouse.move(before["x"] + before["width"] / 2 - 30, before["y"] + before["height"] / 2)
    page.mouse.up()
    assert page.locator(".plant[data-id=G047] .box").bounding_box()["x"] == pytest.approx(before["x"] - 30, abs=3)


VOUCHERS = """MATCH (a:Accession {collection: $collection, id: '/plants'})
UNWIND [['1', 'https://herbarium.example/1'], ['2', 'javascript:window.ran=1']] AS one
CREATE (:Specimen {collection: $collection, kinband: true, institution: 'K', key: one[0], link: one[1]})
    -[:VOUCHER_OF]->(a)"""


def test_namesakes_are_told_apart_and_any_identifier_opens_a_page_with_its_vouchers(report, graph, collection):
    rows = {"A": ("wild", "1100"), "B": ("wild", "0011"), "/plants": ("1950", "1111"), "records": ("wild", "0000")}
    cypher.ingest(graph, collection_of(rows, A="Twin", B="Twin"), "r", collection=collection, support=False)
    graph.write(lambda tx: tx.run(VOUCHERS, collection=collection))
    page = report(cypher.find_version(graph, collection), "#records")
    assert page.inner_text("#chosen-name") == "records"
    find(page, "/plants")
    expect(page.locator("#conclusion")).to_contain_text("Twin (A) × Twin (B)")
    assert page.locator("#vouchers li").all_inner_texts() == ["K: 1", "K: 2"]
    assert page.eval_on_selector_all("#vouchers a", "(all) => all.map((a) => a.href)") == [
        "https://herbarium.example/1"
    ]


def test_a_run_with_no_links_and_no_records_says_so(report, graph, collection):
    cypher.ingest(
        graph, collection_of({"A": ("wild", "10"), "B": ("wild", "01")}), "r", collection=collection, support=False
    )
    page = report(cypher.find_version(graph, collection))
    assert page.inner_text("#notice") == "No link reaches this threshold."
    assert "no historical records" in page.text_content("#records")
    page.click("#view-family")
    assert drawn(page) == {"A"}


@pytest.mark.long
def test_a_thousand_accessions(report, graph, collection, outside_data):
    version = store_folder(graph, collection, outside_data / "pedigrees" / "cassava", "bands168.csv")
    page = report(version)
    assert page.is_visible("#overview")
    find(page, cypher.top_parents(graph, version).accession[0])
    assert len(drawn(page)) > 20
    assert_labels_stand_clear(page)
    page.select_option("#down", "all")
    assert "too many" in page.inner_text("#notice")
    page.click("#view-whole")
    page.click("#stored button:text-is('0.1')")
    assert set(map(tuple, page.evaluate(LINKS))) == {link[:2] for link in edges(graph, collection, "paper", 0.1)}
    assert overlaps(page.evaluate(BOXES, ".cell .box")) == 0
    go(page, "#/records")
    page.click("#records .more")
    assert page.locator("#records tbody tr").count() == len(cypher.conflicts(graph, version))


def test_the_command_writes_one_file_with_the_libraries_notices(graph, demo, kinband, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    refused = kinband("report", "--collection", demo.collection, "-o", "report.pdf")
    assert (refused.code, "End its name in .html" in refused.err) == (2, True)
    assert kinband("report", "--collection", demo.collection).code == 0
    (file,) = tmp_path.iterdir()
    assert file.name == "report.html"
    for notice in ("Copyright 2010-2026 Mike Bostock", "Copyright (c) 2012-2014 Chris Pettitt"):
        assert notice in file.read_text("utf-8")
    file.write_text("mine")
    assert "report-2.html" in kinband("report", "--collection", demo.collection).out
    assert file.read_text() == "mine"


def test_the_accepted_pedigree_shows_decisions_without_a_mu(graph, collection, report):
    version = deciding.store(graph, collection).as_accepted()
    graph.write(lambda tx: save_accessions(tx, collection, [Accession("Dead")]))
    cypher.decide(graph, "D", parents=["C", "Dead"], reason="<b>The label</b>", by="Curator", collection=collection)
    page = report(version)
    links = {tuple(link) for link in page.evaluate(LINKS)}
    assert links == {("C", "D"), ("Dead", "D"), ("C", "E"), ("D", "E"), ("E", "F"), ("A", "007")}
    assert page.is_hidden("#threshold")
    page.click('.plant[data-id="D"]')
    assert page.inner_text("#conclusion") == "C × Dead"
    assert re.search("Decided by Curator.*<b>The label</b>", page.inner_text("#decision"), re.DOTALL)
    page.click('.plant[data-id="Dead"]')
    assert "no bands" in page.inner_text("#conclusion")
    for address in ("#Dead", "#D"):
        go(page, address)
    assert page.locator(".gel figcaption b").all_inner_texts()[0] == "decided: "
    go(page, "#/tasks")
    assert page.inner_text("#tally .settled dd") == "2"
