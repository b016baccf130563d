"""A version's pedigree in the formats of other programs."""

from kinband.publish.exports.formats import export, export_bytes
from kinband.publish.exports.pedigree import Pedigree, read_pedigree

__all__ = ["Pedigree", "export", "export_bytes", "read_pedigree"]
