"""Array types, apart from the kernels so that reading a stored run needs no numba."""

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]
Singles = NDArray[np.float32]
