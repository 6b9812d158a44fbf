"""What every real-time process does around its work: it ends dark, and tells the daemon why."""

import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress

from ...config.errors import UserError
from ..buses.device_faults import device_fault
from ..buses.wiring import Wiring
from .link import LoopEnd, Report

REPORT_MS = 100


def run_child(link_fd: int, wiring: Wiring, work: Callable[[LoopEnd], None]) -> None:
    """Run `work` until the daemon hangs up, a signal comes, or it fails.

    Each of these raises an exception in `work`, which must darken the panel on its way out.
    """
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, _exit)
    link = LoopEnd(socket.socket(fileno=link_fd))
    try:
        work(link)
    except EOFError:
        return
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = str(device_fault(wiring, error))
    except Exception as error:
        cause = f"The loop failed with {error!r}."
    else:
        return
    with suppress(OSError, EOFError):
        link.report(Report(error=cause))


def _exit(*_: object) -> None:
    # A second signal must not cut short the blanking that this one starts.
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals() - {signal.SIGALRM})
    sys.exit()
