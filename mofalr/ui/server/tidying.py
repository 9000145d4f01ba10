"""Giving back the memory of visitors who have left."""

import asyncio
import ctypes
import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

_SECONDS = 15


def tidy() -> None:
    gc.collect()
    if sys.platform == "linux":
        # glibc keeps what each thread has freed, so a server would look as large as its busiest moment.
        with suppress(AttributeError):  # other C libraries have no such function
            ctypes.CDLL(None).malloc_trim(0)


@asynccontextmanager
async def tidying(app: object) -> AsyncIterator[None]:
    async def repeat() -> None:
        while True:
            await asyncio.sleep(_SECONDS)
            tidy()

    task = asyncio.create_task(repeat())
    yield
    task.cancel()
