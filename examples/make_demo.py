"""Write the simulated demo collection as CSV files: `python examples/make_demo.py [FOLDER]`.

Without a folder, this rewrites the copy that kinband bundles, in `ingest/demo/`.
"""

import argparse
from pathlib import Path

from kinband.engine.demo import build_demo
from kinband.engine.records import records_frame

BUNDLED = Path(__file__).resolve().parents[1] / "ingest" / "demo"


def write_demo(folder: Path) -> None:
    demo = build_demo()
    tables = {
        "bands": demo.simulation.collection.bands_frame(),
        "accessions": demo.simulation.collection.accessions_frame(),
        "records": records_frame(demo.records),
        "true_pedigree": demo.simulation.truth_frame(),
        "test_cross": demo.test_cross.bands_frame(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        path = folder / f"{name}.csv"
        table.to_csv(path, index=False, encoding="utf-8", lineterminator="\n")
        print(f"Wrote {len(table)} rows to {path}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=BUNDLED)
    write_demo(parser.parse_args().folder)
