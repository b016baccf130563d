import subprocess
import sys

import pytest

INTERRUPTED = """
import signal, threading
from kinband.cli.interrupts import prompt_interrupts

signal.signal(signal.SIGINT, signal.default_int_handler)
with prompt_interrupts():
    try:
        signal.raise_signal(signal.SIGINT)
    finally:
        {tidying_up}
"""


@pytest.mark.parametrize("tidying_up", ["pass", "threading.Event().wait()", "raise BufferError"])
def test_ctrl_c_ends_quietly_even_if_tidying_up_hangs_or_fails(tidying_up):
    code = INTERRUPTED.format(tidying_up=tidying_up)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (130, b"")
