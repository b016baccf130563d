"""Test crosses drawn from the paper's own law of reproduction."""

import numpy as np

from kinband.engine import Accession, Collection

PRIMERS = {"ISSR890": 34, "ISSR891": 22, "ISSRa": 31, "ISSR5": 32, "ISSR7": 27, "ISSR13": 22}
BAND_PRIMERS = tuple(primer for primer, count in PRIMERS.items() for _ in range(count))


def paper_cross(seed, delta=0.15, epsilon=0.05, offspring=33, odd=None):
    """(collection, cross) of the paper's size. `odd` is the (delta, epsilon) of ISSR5, where that differs."""
    rng = np.random.default_rng(seed)
    primers = BAND_PRIMERS
    bands = tuple(f"{primer}_{100 + n}" for n, primer in enumerate(primers))
    calls = (rng.random((85, len(bands))) < rng.uniform(0.05, 0.95, len(bands))).astype(np.int8)
    delta, epsilon = np.array([odd if odd and primer == "ISSR5" else (delta, epsilon) for primer in primers]).T
    q = 1 / (1 + np.sqrt((calls == 0).mean(axis=0)))
    chance = np.choose(calls[0] + calls[1], [epsilon, q - delta, q * (2 - q) - delta])
    family = np.vstack([calls[:2], rng.random((offspring, len(bands))) < chance]).astype(np.int8)
    plants = tuple(Accession(f"G{n}") for n in range(85))
    seedlings = tuple(Accession(f"T{n}") for n in range(offspring))
    return Collection(plants, bands, calls, primers), Collection(plants[:2] + seedlings, bands, family, primers)
