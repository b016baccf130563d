"""The simulated collection that ships with kinband."""

from pathlib import Path


def demo_folder() -> Path:
    """Holds bands.csv, accessions.csv, records.csv, true_pedigree.csv and test_cross.csv."""
    return Path(__file__).parent / "demo"
