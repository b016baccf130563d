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
    """Neo4j's driver, cut off in mid-message, can fail in any way, or wait for ever for a reply.

    Leaving it is safe: every change is one transaction, and every file is moved into place whole.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    deadline = threading.Timer(SECONDS_TO_TIDY_UP, os._exit, [INTERRUPTED])
    deadline.daemon = True

    def interrupt(number: int, frame: FrameType | None) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        deadline.start()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except (Exception, KeyboardInterrupt):
        if deadline.is_alive():
            raise SystemExit(INTERRUPTED) from None
        raise
    finally:
        # The work is over, so a Ctrl-C while Python shuts down needs no traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
