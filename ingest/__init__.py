"""Outside files and services, read into the engine's types."""

from kinband.ingest.reading import Reading, read_collection, read_records

__all__ = ["Reading", "read_collection", "read_records"]
