"""A few cases of benchmarks/crashes.py, which runs the whole series."""

import random
import runpy
import sys
from types import SimpleNamespace

import pytest

from support import ROOT
from support.servers import SHORT_LIVED

crashes = SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "crashes.py")))

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def series(spare_server, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KINBAND_HOME", str(spare_server.status().home))
        return crashes.Series(spare_server, tmp_path_factory.mktemp("crashes"))


@pytest.fixture(autouse=True)
def _use_the_spare_server(_own_home, spare_server, monkeypatch):
    for name, value in {**SHORT_LIVED, "KINBAND_HOME": str(spare_server.status().home)}.items():
        monkeypatch.setenv(name, value)


def test_a_killed_command_leaves_its_work_whole_or_absent(series):
    cases = list(series.round("cli", random.Random(0)))
    assert [(case.command, case.faults) for case in cases] == [(command, []) for command in crashes.COMMANDS]


@pytest.mark.parametrize(
    "victim", [pytest.param("server", marks=pytest.mark.long), *["ctrl-c"] * (sys.platform != "win32")]
)
def test_an_ingest_cut_off_midway_leaves_nothing(series, victim):
    series.reset()
    series.repeat("import")
    case = series.case("ingest", victim, crashes.Moment(step=len(series.durations["ingest"]) // 2, delay=0))
    assert (case.phase, case.whole, case.faults) == ("in the write", False, [])


def test_the_series_notices_a_half_written_graph(series):
    series.reset()
    series.repeat("import")
    with series.graph() as graph:
        graph.write(lambda tx: tx.run("MATCH (:Accession {collection: 'crashes'})-[r:PARENT_OF]->() LIMIT 1 DELETE r"))
    assert "neither whole nor absent" in series.case("ingest", "cli", crashes.Moment(step=0, delay=0)).faults[0]
