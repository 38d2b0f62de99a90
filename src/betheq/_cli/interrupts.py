"""The command stops soon after Ctrl-C or SIGTERM, wherever it is.

Python acts on a signal only between its own steps, and one call of FLINT can take minutes. So a thread of the kernel
watches too, and ends the process if Python has not done so in time.
"""

import importlib
import os
import signal

INTERRUPTED = 130  # the exit status
_SECONDS_TO_CLEAN_UP = 1.0


def stop_on_signals() -> None:
    try:
        kernel = importlib.import_module("betheq._kernel_baseline")
    except ImportError:  # the system then ends the process at once, without cleaning up
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        return
    # A batch system ends a job with SIGTERM: clean up as after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    signal.set_wakeup_fd(writing)
    kernel.start_watchdog(reading, _SECONDS_TO_CLEAN_UP, INTERRUPTED)
