"""Neo4j Browser on the local server, as a curator uses it."""

import re

import pytest
from playwright.sync_api import expect

from kinband import cypher
from kinband.cypher.library import favourites
from kinband.engine import score
from kinband.engine.simulation.demo import build_demo
from support.browser import chromium_page
from support.collections import edges
from support.pedigrees import supported

PATIENCE_MS = 90_000
COLLECTION, RUN = 'Zoë\'s <b>"garden"</b>; &amp; \\u0022', "2024"
DROP = """bytes => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "kinband.zip", {type: "application/zip"}));
    return transfer;
}"""


@pytest.mark.long
def test_browser_logs_in_draws_one_version_and_runs_a_favourite(spare_server, empty_graph, kinband):
    server, graph = spare_server, empty_graph
    with chromium_page() as page:
        scores = supported(score(build_demo().simulation.collection), lambda parent, child: 0.25)
        assert "Its guide" not in kinband("db", "browser", "--no-open").out
        cypher.save_run(graph, scores, RUN, collection=COLLECTION)
        graph.write(lambda tx: tx.run("MATCH (a)-[link:PARENT_OF]->() REMOVE link.caption, a:Founder"))
        assert "the plant Last Light (G085)" in kinband("db", "browser", "--no-open").out
        page.set_default_timeout(PATIENCE_MS)
        # Browser asks its maker's servers for news, which a test has no business with.
        page.route(re.compile(r"^https?://(?!localhost:|127\.0\.0\.1:)"), lambda route: route.abort())
        page.goto(server.status().browser_url)
        for field, value in zip(("username", "password"), server.credentials(), strict=True):
            page.get_by_test_id(field).fill(value)
        page.get_by_test_id("connect").click()

        def run(offered, words):
            offered.click()
            expect(page.locator("#monaco-main-editor")).to_contain_text(words, timeout=PATIENCE_MS)
            page.get_by_test_id("editor-Run").click()

        expect(page.get_by_test_id("frame").first).to_contain_text("Choose a version", timeout=PATIENCE_MS)
        run(page.locator("pre.runnable", has_text=":param"), ":param")
        page.get_by_text("Successfully set your parameters").first.wait_for()
        page.get_by_test_id("nextSlide").first.click()
        run(page.locator("pre.runnable", has_text="SPORT_OF").first, "MATCH")
        links = edges(graph, COLLECTION, RUN, 0.2)
        expect(page.locator("g.relationship")).to_have_count(len(links), timeout=PATIENCE_MS)
        assert "Paprika" in "".join(page.locator("g.node").all_text_contents())
        assert "0.25 ?" in page.locator("g.relationship").all_text_contents()
        assert page.locator("g.node circle[fill='#16181D' i]").count() > 10

        page.dispatch_event(
            "[data-testid=main]", "drop", {"dataTransfer": page.evaluate_handle(DROP, list(favourites()))}
        )
        page.get_by_test_id("navigationFavorites").click()
        page.get_by_test_id("expandFolder-kinband").click()
        run(page.get_by_test_id("scriptTitle-Founders"), "Founders")
        expect(page.get_by_test_id("frameContents").first).to_contain_text("Masquerade", timeout=PATIENCE_MS)
