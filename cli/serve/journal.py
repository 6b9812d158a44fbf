"""The daemon's log: plain lines on standard error, with their priority if that is the journal."""

import asyncio
import logging
import os

# From syslog(3).
_PRIORITIES = {logging.CRITICAL: 2, logging.ERROR: 3, logging.WARNING: 4, logging.INFO: 6}


class _WithPriority(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = f"<{_PRIORITIES.get(record.levelno, 7)}>"
        return "\n".join(prefix + line for line in super().format(record).splitlines())


def _is_journal() -> bool:
    """Return whether standard error goes to systemd's journal.

    A child of a service inherits the variable even when its output goes elsewhere.
    """
    try:
        stream = os.fstat(2)
    except OSError:
        return False
    return os.environ.get("JOURNAL_STREAM") == f"{stream.st_dev}:{stream.st_ino}"


def _is_news(record: logging.LogRecord) -> bool:
    """uvicorn reports as errors the requests that a stop or a reload cuts off."""
    is_cut_off = record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError)
    return not (is_cut_off or "graceful shutdown" in str(record.msg))


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_WithPriority() if _is_journal() else logging.Formatter())
    logging.basicConfig(level=logging.INFO, handlers=[handler])
    logging.getLogger("uvicorn.error").addFilter(_is_news)
