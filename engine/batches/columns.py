"""A stored collection and a new table with each marker under one name, whatever its kind."""

from dataclasses import replace

import numpy as np

from kinband.engine.batches.alleles import check_codings, on_same_alleles
from kinband.engine.batches.gels import Gel
from kinband.engine.batches.naming import under_stored_names
from kinband.engine.batches.sizes import with_near_sizes_settled
from kinband.engine.collection import Collection, Marker
from kinband.engine.genotypes import plain_bands
from kinband.engine.reporting import Reporter


def matched(
    stored: Collection, new: Collection, title: str, join_bands: bool, reporter: Reporter
) -> tuple[Collection, Collection]:
    """Both, so that columns of one name are one band or allele. `title` stands for the primer of bands that have none.

    Only a gel's bands are matched by primer and near size. Alleles 1 bp apart are different alleles.
    """
    check_codings(stored, new, reporter)
    stored, new = on_same_alleles(stored, new)
    old, added = plain_bands(stored), plain_bands(new)
    if not added.bands:
        return stored, new
    gels = [Gel.of(old), under_stored_names(old, added, title, reporter)]
    if old.bands:
        gels, _ = with_near_sizes_settled(gels, join=join_bands, reporter=reporter)
    return _with_gel(stored, gels[0]), _with_gel(new, gels[1])


def _with_gel(data: Collection, gel: Gel) -> Collection:
    """With these plain bands in the place of its own."""
    loci = data.take_bands([column for column, kind in enumerate(data.markers) if kind != "bands"])
    plain: Marker = "bands"
    return replace(
        data,
        bands=(*gel.bands, *loci.bands),
        primers=(*gel.primers, *loci.primers),
        markers=(*(plain for _ in gel.bands), *loci.markers),
        calls=np.hstack([gel.calls, loci.calls]),
    )
