"""The manual's examples run, print what it shows, and name only what exists."""

import doctest
import importlib
import re
import runpy
import subprocess
import sys
import tomllib
import webbrowser
from pathlib import Path

import pandas as pd
import pytest
import yaml

from kinband.engine.simulation.demo import build_demo
from support import ROOT, surface
from support.manual import DOCS, PAGES, assert_shows, blocks, commands, words
from support.years import write_years

NOT_RUN = {
    r"garden\.csv|next-year\.csv": "the reader's own files",
    r"^kinband power": "40 pedigrees take too long; the page's Python example runs 5",
}
"""Commands whose flags are checked, but which their own subjects' tests run."""

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def follow(kinband, graph, tmp_path, monkeypatch):
    """Do what a page says, in an empty folder. `prefix` keeps its collections apart from other tests'."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(webbrowser, "open", lambda *_: True)

    def run(line, shown, prefix):
        program, *arguments = words(line.replace("--collection ", f"--collection {prefix}"))
        if program == "cat":
            Path(*arguments).write_text(shown.strip() + "\n", "utf-8")
            return
        done = kinband(*arguments)
        assert done.code == (2 if shown.startswith("Error:") else 0), f"{line}\n{done.err}"
        if shown:
            printed = done.err + done.out
            if "From collection" not in shown:
                printed = re.sub("From collection .*", "", printed)
            assert_shows(shown, printed.replace(prefix, ""))

    def follow(page, prefix=""):
        names = {}
        for language, block in blocks(DOCS / page):
            if language == "python":
                exec(re.sub('"(notebook|settled|garden)"', rf'"{prefix}\1"', block), names)
            elif language == "diff":
                edit(Path("brooms/accessions.csv"), block)
            else:
                for line, shown in commands(block):
                    if not re.search("|".join(NOT_RUN), line):
                        run(line, shown, prefix)
        return names

    return follow


def edit(file, diff):
    text = file.read_text("utf-8")
    changes = re.findall(r"^-(.*)\n\+(.*)", diff, re.MULTILINE)
    assert changes
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    file.write_text(text, "utf-8")


def test_the_tutorial_prints_what_it_shows_and_decides_rightly(follow, kinband, collection):
    follow("tutorial.md", collection)
    assert Path("report.html").stat().st_size
    text = (DOCS / "tutorial.md").read_text("utf-8")
    decisions = re.findall(r"^\| (.+?) \|.+\| \*\*(?:Change|Reject|Mark as doubtful|Keep)", text, re.MULTILINE)
    doubted = sorted(name for names in decisions for name in names.split(", "))
    demo = build_demo()
    names = {plant.id: plant.name for plant in demo.simulation.collection.accessions}
    assert doubted == sorted(names.get(record.child, record.child) for record in demo.wrong_records)

    asked = ("explain", "Red Admiral", "Sea Fret", "Honeycomb", "--collection", f"{collection}brooms")
    best, *_, registered = kinband(*asked, "--format", "json").json()
    counts = re.search(r"needs (\d+) misreadings .*? needs (\d+)", text).groups()
    assert [len(best["gained_bands"]), len(registered["gained_bands"])] == list(map(int, counts))
    truth = pd.read_csv("brooms/true_pedigree.csv", index_col="child")
    assert set(truth.loc["G050", ["parent1", "parent2"]]) == {best["parent1"], best["parent2"]}


@pytest.mark.long
def test_the_page_on_decisions_runs(follow, collection):
    assert set(follow("decisions.md", collection)["ancestors"].basis) == {"decided", "inferred"}


@pytest.mark.long
def test_the_page_on_the_years_runs(follow, kinband, collection):
    write_years(kinband)
    names = follow("years.md", collection)
    assert list(names["pots"].accession) == ["G072", ""] and (names["changes"].change == "new_plant").sum() == 20


def test_the_python_page_runs(follow, collection):
    assert "conflicts" in set(follow("python.md", collection)["verdicts"].verdict)


@pytest.mark.parametrize(
    ("page", "written"),
    [
        ("export.md", {"demo-paper-0.2.xlsx", "pedigree.zip"}),
        ("files.md", {"my-plants"}),
        ("genotypes.md", {"my-plants"}),
        ("import.md", {"herbarium.csv"}),
        ("pictures.md", {"pedigree.png", "overview.png", "family.pdf", "family.svg", "report.html"}),
        ("support.md", set()),
        ("verdicts.md", set()),
        ("trust.md", {"demo", "trial", "errors.csv", "urn.png", "power.png"}),
    ],
)
def test_a_pages_examples_run(follow, kinband, tmp_path, page, written):
    if "--collection demo" in (DOCS / page).read_text("utf-8"):
        assert kinband("demo").code == 0
    follow(page)
    assert {file.name for file in tmp_path.iterdir()} == written


def test_each_question_is_answered(kinband, graph):
    assert kinband("demo").code == 0
    lines = re.findall(r"^\| `kinband (.+?)` \|", (DOCS / "questions.md").read_text("utf-8"), re.MULTILINE)
    assert lines
    for line in lines:
        where = () if line.startswith("cypher") else ("--collection", "demo")
        assert kinband(*words(line), *where, "--format", "json").json(), line


@pytest.mark.parametrize(
    "printed", ["Ember (mu 0.990) of 12", "Amber (mu 0.995) of 12", "Ember (mu 0.995) of 13", "Ember (mu 0.995)"]
)
def test_other_output_than_is_shown_is_noticed(printed):
    assert_shows("Ember (mu 0.995) ... 12", "Ember  (mu 0.996)\nof 12")
    with pytest.raises(AssertionError):
        assert_shows("Ember (mu 0.995) ... 12", printed)


def test_every_command_and_flag_that_is_named_exists():
    known = surface.commands()
    lines = [line for page in PAGES for _, block in blocks(page) for line, _ in commands(block)]
    lines += [line for page in PAGES for line in re.findall(r"`(kinband [^`]+)`", page.read_text("utf-8"))]
    assert len(lines) > 100
    for line in (line for line in lines if line.startswith("kinband ")):
        command, *rest = words(line)
        while rest and any(name.startswith(f"{command} ") for name in known) and re.match("[a-z]", rest[0]):
            command += f" {rest.pop(0)}"
            assert command in known, line
        flags = {word.partition("=")[0] for word in rest if re.match("--?[a-z]", word)}
        assert flags <= {*known[command]["options"], *known["kinband"]["options"], "--help"}, line


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_page
def test_the_files_that_are_named_exist(page):
    text = page.read_text("utf-8")
    files = re.findall(r"[` ]((?:engine|ingest|cypher|publish|cli|tests|benchmarks|examples)/[\w/.-]*\w)", text)
    assert [file for file in files if not (ROOT / file).exists()] == []


def test_the_site_builds_with_no_broken_link(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    assert {page.stem for page in DOCS.glob("*.md")} <= {page.stem for page in tmp_path.glob("*.html")}


def test_the_api_reference_is_current():
    reference = runpy.run_path(str(DOCS / "write_api.py"))["reference"]()
    current = (DOCS / "api.md").read_text("utf-8") == reference
    assert current, "Run `python docs/write_api.py`."
    for package in ("engine", "ingest", "cypher", "publish"):
        for name in importlib.import_module(f"kinband.{package}").__all__:
            assert f"### `{name}`" in reference


def test_the_citation_is_valid_and_of_this_release():
    file = ROOT / "CITATION.cff"
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.citation-file-format"]
    checked = subprocess.run([*command, "--default-filetype", "yaml", file], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert yaml.safe_load(file.read_text("utf-8"))["version"] == version
    assert f"version {version}." in (DOCS / "citing.md").read_text("utf-8")


def test_the_examples_in_docstrings():
    files = [file for package in ("engine", "ingest", "cypher", "publish") for file in (ROOT / package).rglob("*.py")]
    names = [".".join(f.relative_to(ROOT).with_suffix("").parts) for f in files if ">>> " in f.read_text("utf-8")]
    results = [doctest.testmod(importlib.import_module(f"kinband.{name}")) for name in names]
    assert results and not any(result.failed for result in results)
