"""The kernels of both models, with and without a folder for numba's cache."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from kinband.engine import Settings, score
from kinband.engine.mendel import sampler
from kinband.engine.paper import kernels as paper_kernels
from kinband.engine.paper import model as paper
from kinband.engine.simulation import Scenario, simulate
from support import ROOT

pytestmark = pytest.mark.slow

SCORING = """
import json, sys
from numba.extending import is_jitted
from kinband.engine import Settings, score
from kinband.engine.paper import model as paper
from kinband.engine.simulation import Scenario, simulate

paper.SMALL_JOB = -1
scores = score(simulate(Scenario(size=20, bands=60)).collection, Settings(model=sys.argv[1]))
modules = [module for name, module in sys.modules.items() if name.startswith("kinband.engine." + sys.argv[1])]
used = [one for module in modules for one in vars(module).values() if is_jitted(one) and one.signatures]
print(json.dumps({"evidence": repr(scores.evidence), "caches": [kernel.stats.cache_path for kernel in used]}))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="no variable moves the user's cache folder on Windows")
@pytest.mark.parametrize("model", ["paper", pytest.param("mendel", marks=pytest.mark.long)])
def test_scores_are_the_same_where_no_cache_folder_is_writable(model, tmp_path, monkeypatch):
    # A file in each folder's place stops root too, which permissions would not.
    engine = shutil.copytree(ROOT / "engine", tmp_path / "kinband/engine", ignore=shutil.ignore_patterns("__pycache__"))
    for package in list(engine.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    variables = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    command = [sys.executable, "-c", SCORING, model]
    ended = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")
    found = json.loads(ended.stdout)
    assert set(found["caches"]) == {None}

    monkeypatch.setattr(paper, "SMALL_JOB", -1)
    expected = score(simulate(Scenario(size=20, bands=60)).collection, Settings(model=model))
    assert found["evidence"] == repr(expected.evidence)


def test_kernels_are_cached_where_a_folder_is_writable():
    assert paper_kernels.sweep.stats.cache_path and sampler.sweep.stats.cache_path
