"""The domain types and the mathematics. No files, no database, no printing."""

from kinband.engine.claims import Claim, Weight
from kinband.engine.collection import MISSING, Accession, Collection
from kinband.engine.dates import Dating, parse_date
from kinband.engine.errors import InputError, KinbandError
from kinband.engine.records import Record, records_frame
from kinband.engine.reporting import Reporter
from kinband.engine.scores import Evidence, Parentage, Scores
from kinband.engine.scoring import score, weigher
from kinband.engine.settings import DEFAULT_THRESHOLDS, Settings

__all__ = [
    "DEFAULT_THRESHOLDS",
    "MISSING",
    "Accession",
    "Claim",
    "Collection",
    "Dating",
    "Evidence",
    "InputError",
    "KinbandError",
    "Parentage",
    "Record",
    "Reporter",
    "Scores",
    "Settings",
    "Weight",
    "parse_date",
    "records_frame",
    "score",
    "weigher",
]
