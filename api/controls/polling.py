"""The thread that reads the buttons or the light sensor. A failure never stops the sign."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ...config.errors import UserError
from ...daemon.problems import Problems


@asynccontextmanager
async def polling(
    problems: Problems, table: str, poll: Callable[[threading.Event], None], period_s: float
) -> AsyncIterator[None]:
    """Call `poll` again and again. The event that it is given is set when it must end."""
    stopping = threading.Event()

    def repeat() -> None:
        while not stopping.is_set():
            try:
                poll(stopping)
            except UserError as error:
                problems.report(table, str(error))
            except Exception as error:
                problems.report(table, f"[{table}] cannot be read, and is tried again: {error}")
            else:
                problems.clear(table)
            stopping.wait(period_s)
        problems.clear(table)

    thread = problems.start_thread(table, repeat)
    try:
        yield
    finally:
        stopping.set()
        await asyncio.to_thread(thread.join)
