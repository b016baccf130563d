"""A simulated collection as the tables that a curator would have, and the truth beside them."""

from collections.abc import Sequence

import pandas as pd

from kinband.engine.genotypes import genotypes_frame
from kinband.engine.records import Record, records_frame
from kinband.engine.simulation.breeding import Simulation
from kinband.engine.simulation.collections import simulate, simulate_test_cross
from kinband.engine.simulation.demo import build_demo
from kinband.engine.simulation.scenario import Scenario


def example_tables(scenario: Scenario | None = None) -> tuple[Simulation, dict[str, pd.DataFrame]]:
    """The simulation and its tables by name. Without a scenario it is the demo, some of whose records are wrong.

    SSRs and SNPs have `genotypes` in the place of `bands`, and no `test_cross`, since only bands are calibrated.
    """
    if scenario is None:
        demo = build_demo()
        simulation, records, cross = demo.simulation, demo.records, demo.test_cross
    else:
        simulation = simulate(scenario)
        if simulation.collection.codominant:
            genotypes = genotypes_frame(simulation.collection)
            return simulation, {"genotypes": genotypes, **_lists(simulation, simulation.records)}
        first, second = simulation.collection.ids[:2]
        records, cross = simulation.records, simulate_test_cross(simulation, first, second, seed=scenario.seed)
    return simulation, {
        "bands": simulation.collection.bands_frame(),
        **_lists(simulation, records),
        "test_cross": cross.bands_frame(),
    }


def _lists(simulation: Simulation, records: Sequence[Record]) -> dict[str, pd.DataFrame]:
    return {
        "accessions": simulation.collection.accessions_frame(),
        "records": records_frame(records),
        "true_pedigree": simulation.truth_frame(),
    }
