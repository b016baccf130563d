"""A headless Chromium for tests of pages."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from kinband.cypher.local.download import fetch
from kinband.cypher.local.folders import cache_folder
from kinband.publish.report.libraries import Package, unpacked

AXE = Package(
    "e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745",
    708405,
    "axe-core/-/axe-core-4.14.1.tgz",
    "axe.min.js",
)
PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
# Without these Chromium calls its maker's servers at every start.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium_page(width=1440, height=900, **options):
    """A Playwright page, whose console errors and uncaught exceptions gather in `page.errors`.

    `options` go to Playwright's `new_page`, as in `offline=True`.
    """
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        pytest.skip("Neither Chromium nor Chrome is on PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=FLAGS) as browser:
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        page.errors = []
        page.on("console", lambda message: page.errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page


def serious_findings(page):
    """What axe-core finds of serious or critical impact on the page as it stands."""
    if not page.evaluate("'axe' in window"):
        (file,) = fetch([AXE], cache_folder() / "tests", title="Downloading axe-core")
        page.add_script_tag(content=unpacked(AXE, file).script)
    found = page.evaluate("axe.run().then((results) => results.violations)")
    return [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
