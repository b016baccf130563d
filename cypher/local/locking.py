"""Taking turns between commands. The system frees these locks when their holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kinband.engine.reporting import Reporter


@contextmanager
def exclusively(path: Path, reporter: Reporter, waiting: str) -> Iterator[None]:
    """Hold the lock at `path`, showing `waiting` for as long as another command has it."""
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        with reporter.task(waiting):
            lock.acquire()
    try:
        yield
    finally:
        lock.release()
