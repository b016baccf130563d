"""Array types, apart from the kernels so that reading a stored run needs no numba."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]
Singles = NDArray[np.float32]
Table = NDArray[Any]
"""A structured array. Compiled code reads a row's fields as attributes."""


def fields(whole: str, real: str = "") -> np.dtype[np.void]:
    """The type of a `Table` with these integer and floating-point fields."""
    return np.dtype([(name, np.intp) for name in whole.split()] + [(name, np.float64) for name in real.split()])


def aligned_zeros(rows: int, columns: int) -> Singles:
    """They start at a cache line, or every load of a whole vector would touch two."""
    room = np.zeros(rows * columns + 16, np.float32)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + rows * columns].reshape(rows, columns)
