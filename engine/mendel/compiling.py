"""How this package's loops are compiled. They allocate nothing, and so run without the GIL or reference counts."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np

from kinband.engine.compiling import Function, compiler

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "no_rewrites": True}
_FILES = {path.stem: path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))}
_SOURCES = hashlib.sha256(
    b"".join(
        text
        for name, text in _FILES.items()
        if b"mendel.compiling" in text or name in ("inheritance", "layout", "references")
    )
)
"""Of the files that have compiled code, or constants that it reads."""
_INNER: dict[str, Any] = {"cache": False, "no_cpython_wrapper": True, **_OPTIONS}

# Sums and products keep their order, so that a run repeats on another processor.
inner = compiler(fastmath=False, **_INNER)
"""For a function that only compiled code calls."""
spliced = compiler(inline="always", **_INNER)
"""The same, for one with a single caller. numba optimises all that a function calls anew at each level of calls."""
pruned = compiler(**_INNER | {"no_rewrites": False})
"""The same, for one with a branch that need not be compiled when an argument is None."""
reducing = compiler(fastmath={"reassoc"}, **_INNER)
"""As `inner`, where a product in double precision may be taken in any order."""

# numba compiles a function anew for each plain constant that it is given, and not for a NumPy one.
whole = cast(Callable[[float], int], np.intp)
flag = cast(Callable[[bool], bool], np.bool_)


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached with all that it calls."""
    # numba would see only a change to the function's own file. The name is that of its cache.
    function.__qualname__ += "_" + _SOURCES.hexdigest()[:12]
    return compiler(nogil=True, fastmath=False, **_OPTIONS)(function)
