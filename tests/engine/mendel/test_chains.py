"""Independent chains: where they run, and what is said when they disagree."""

from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import Settings, score, with_support
from kinband.engine.mendel import sampling, workers
from kinband.engine.mendel.convergence import UNSURE, convergence_warning
from kinband.engine.mendel.model import score_mendel
from kinband.engine.mendel.summary import summarise
from kinband.engine.mendel.tally import SLOT, Tally
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.reporting import SILENT
from kinband.engine.simulation import Scenario, simulate
from support.collections import collection_of
from support.reporting import Warnings

pytestmark = pytest.mark.slow

MENDEL = Settings(model="mendel")
DATA = simulate(Scenario(size=24, founders=6, bands=64, unsampled=0.2)).collection.in_order()


def test_the_number_of_cores_changes_nothing(monkeypatch):
    results = []
    for cores in (1, 3):
        monkeypatch.setattr(workers, "cores", lambda cores=cores: cores)
        results.append(score_mendel(DATA, MENDEL, (), SILENT))
    assert results[0] == results[1]


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_port": 0, "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as cluster:
        there = score_mendel(DATA, MENDEL, (), SILENT, cluster.scheduler_address)
    assert there == score_mendel(DATA, MENDEL, (), SILENT)


def test_the_monte_carlo_error_is_the_size_of_what_a_seed_changes():
    one, other = (score(DATA, replace(MENDEL, seed=seed)).frame() for seed in (0, 1))
    ratio = np.sqrt(((one.mu - other.mu) ** 2).sum() / (one.mu_error**2 + other.mu_error**2).sum())
    assert 0.5 < ratio < 2
    assert "mu_error" not in score(DATA).frame()


def row_of_chains(chances):
    """C's evidence, when each chain finds it a cross of A and B with one of these chances."""
    data = collection_of({"A": ("wild", "10"), "B": ("wild", "01"), "C": ("1950", "11")})
    tallies = []
    for chance in chances:
        slots = np.array([[(-1, -1, 1), (0, 0, 0)]] * 2 + [[(1, 0, chance), (0, -1, 1 - chance)]], SLOT)
        tallies.append(Tally(slots, 1, parents=[np.full((3, 2), -1)]))
    return summarise(data, Timeline(data.accessions, 0), tallies, np.zeros(3), 10)[2]


def test_a_row_on_which_the_chains_disagree_is_never_sure():
    agreed, disputed = row_of_chains([0.9, 0.95] * 4), row_of_chains([1] * 7 + [0.4])
    assert (agreed.best[0].mu, agreed.chains_disagree) == (pytest.approx(0.925), False)
    assert (disputed.best[0].mu, disputed.chains_disagree) == (UNSURE, True)
    assert disputed.mu_error == pytest.approx(0.075)


def test_chains_that_disagree_use_their_budget_and_the_run_warns(monkeypatch):
    monkeypatch.setattr(sampling.Plan, "for_size", lambda _: sampling.Plan(1, 8, 1, 1, 2))
    data, warnings = simulate(Scenario(size=60, bands=96, unsampled=0.4)).collection, Warnings()
    scores = score(data, MENDEL, reporter=warnings)
    assert scores.estimates["sweeps"] == 16
    assert convergence_warning(scores.estimates) in warnings.given
    assert "the chains disagree" in " ".join(scores.frame().note)
    with_support(score(data), reporter=warnings)
    assert warnings.given[-1].startswith("Support is rough")
