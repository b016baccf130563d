import subprocess
import sys

STUCK_TIDYING_UP = """
import signal, threading
from kinband.cli.interrupts import prompt_interrupts

signal.signal(signal.SIGINT, signal.default_int_handler)
with prompt_interrupts():
    try:
        signal.raise_signal(signal.SIGINT)
    finally:
        threading.Event().wait()
"""


def test_ctrl_c_ends_a_command_whose_tidying_up_never_would():
    done = subprocess.run([sys.executable, "-c", STUCK_TIDYING_UP], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (130, b"")
