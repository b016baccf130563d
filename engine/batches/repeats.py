"""Several readings of one plant as one, for bands and genotypes alike."""

import numpy as np

from kinband.engine.collection import MISSING, Calls, Collection, Replicates, merge_lanes
from kinband.engine.genotypes import loci_of


class Repeats:
    """Merges readings that have the columns of `data`, and counts how well they agree."""

    def __init__(self, data: Collection) -> None:
        self._plain = np.array([kind == "bands" for kind in data.markers], dtype=bool)
        self._loci = [list(locus.columns) for locus in loci_of(data)]
        self.bands = Replicates()
        """Of the plain bands only, since the model learns their error rates from it."""
        self.genotypes = self.disagreeing = 0

    def merged(self, lanes: Calls) -> Calls:
        """A band on which the rows disagree is missing. A genotype keeps the alleles that all have, as in `151/?`."""
        calls: Calls = lanes.max(axis=0)
        calls[self._plain], counts = merge_lanes(lanes[:, self._plain])
        self.bands = self.bands.plus(counts)
        for columns in self._loci if len(lanes) > 1 else ():
            read = lanes[:, columns][(lanes[:, columns] == 1).any(axis=1)]
            self.genotypes += len(read) > 1
            if ((read == 1).any(axis=0) & (read == 0).any(axis=0)).any():
                common = (read == 1).all(axis=0)
                calls[columns] = np.where(common, 1, 0 if common.sum() > 1 else MISSING)
                self.disagreeing += 1
        return calls
