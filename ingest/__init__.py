"""Outside files and services, read into the engine's types."""

from kinband.ingest.checking import Check, check_files
from kinband.ingest.error_rates import read_error_rates
from kinband.ingest.exchange.options import SourceOptions
from kinband.ingest.exchange.source import read_source
from kinband.ingest.reading import Reading, read_accessions, read_collection, read_records
from kinband.ingest.tables.options import ReadOptions

__all__ = [
    "Check",
    "ReadOptions",
    "Reading",
    "SourceOptions",
    "check_files",
    "read_accessions",
    "read_collection",
    "read_error_rates",
    "read_records",
    "read_source",
]
