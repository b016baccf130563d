"""The domain types and the mathematics. No files, no database, no printing."""

from kinband.engine.calibration import Calibration, ErrorRates, calibrate
from kinband.engine.catalogue import Catalogue, Passport, Specimen
from kinband.engine.claims import Claim, Weight
from kinband.engine.collection import MISSING, Accession, Collection
from kinband.engine.dates import Dating, parse_date
from kinband.engine.errors import InputError, KinbandError
from kinband.engine.importing import ImportPlan, ImportRules
from kinband.engine.independence import dependent_bands, dependent_bands_frame
from kinband.engine.quality import Quality, assess
from kinband.engine.records import Record, records_frame
from kinband.engine.reporting import Reporter
from kinband.engine.scores import Evidence, Parentage, Scores
from kinband.engine.scoring import score, weigher
from kinband.engine.settings import DEFAULT_THRESHOLDS, Settings
from kinband.engine.simulation import Scenario, simulate

__all__ = [
    "DEFAULT_THRESHOLDS",
    "MISSING",
    "Accession",
    "Calibration",
    "Catalogue",
    "Claim",
    "Collection",
    "Dating",
    "ErrorRates",
    "Evidence",
    "ImportPlan",
    "ImportRules",
    "InputError",
    "KinbandError",
    "Parentage",
    "Passport",
    "Quality",
    "Record",
    "Reporter",
    "Scenario",
    "Scores",
    "Settings",
    "Specimen",
    "Weight",
    "assess",
    "calibrate",
    "dependent_bands",
    "dependent_bands_frame",
    "parse_date",
    "records_frame",
    "score",
    "simulate",
    "weigher",
]
