"""Ctrl-C that always ends the command soon, and without a traceback."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

SECONDS_TO_TIDY_UP = 1.5
INTERRUPTED = 130


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """Neo4j's driver, cut off in mid-message, can wait for ever for a reply that it has already read.

    Leaving it is safe: every change is one transaction, and every file is moved into place whole.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, _interrupt)
    try:
        yield
    finally:
        # The work is over, so a Ctrl-C while Python shuts down needs no traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def _interrupt(number: int, frame: FrameType | None) -> None:
    deadline = threading.Timer(SECONDS_TO_TIDY_UP, os._exit, [INTERRUPTED])
    deadline.daemon = True
    deadline.start()
    raise KeyboardInterrupt
