"""What the operating system can do for a process's timing. Each is taken where it is allowed."""

import ctypes
import os
import resource
import sys
from contextlib import suppress

_PR_SET_TIMERSLACK = 29
# Below the kernel's interrupt threads, which are at 50 and carry the transfers.
_PRIORITY = 40


def sharpen_sleep() -> None:
    """Ask to be woken on time. By default a sleep may end 50 µs late, which is 25 grey levels."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_TIMERSLACK, ctypes.c_ulong(1), 0, 0, 0)
        with suppress(OSError):
            os.nice(-10)


def set_real_time(is_real_time: bool) -> bool:
    """Take or give up real-time priority. Returns whether that was allowed."""
    if sys.platform != "linux":
        return False
    policy, priority = (os.SCHED_FIFO, _PRIORITY) if is_real_time else (os.SCHED_OTHER, 0)
    try:
        os.sched_setscheduler(0, policy, os.sched_param(priority))
    except OSError:
        return False
    return True


def may_be_real_time() -> bool:
    """Whether this user's processes may take real-time priority."""
    return os.geteuid() == 0 or resource.getrlimit(resource.RLIMIT_RTPRIO)[0] not in range(
        _PRIORITY
    )
