"""Slow work that leaves the page usable. Widgets are touched only on the event loop."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar

#: Takes the share of the work that is done, from 0 to 1.
Report: TypeAlias = Callable[[float], None]
_T = TypeVar("_T")
_TICK_S = 0.25  # work that is quicker than this shows no progress
_SENDING_S = 0.05


class AbandonedError(Exception):
    """Nobody wants the result any more."""


def start(work: Coroutine[Any, Any, None]) -> asyncio.Task[None] | None:
    """Go on beside the page's events. Where there is no page, as in a script, finish first."""
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        loop = None
    if loop:
        return loop.create_task(work)
    asyncio.run(_with_all_that_it_starts(work))
    return None


def soon(call: Callable[[], None]) -> None:
    """Once the page has been sent what is waiting for it. Where there is no page, never."""
    with suppress(RuntimeError):
        asyncio.get_running_loop().call_later(_SENDING_S, call)


async def _with_all_that_it_starts(work: Coroutine[Any, Any, None]) -> None:
    await work
    await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})


async def on_a_thread(work: Callable[[Report], _T], progress: Report) -> _T:
    """If this is cancelled, or `progress` raises, the work stops at its next report."""
    share, wanted = 0.0, True

    def report(done: float) -> None:
        nonlocal share
        if not wanted:
            raise AbandonedError
        share = done

    future = asyncio.get_running_loop().run_in_executor(None, work, report)
    try:
        while not (await asyncio.wait([future], timeout=_TICK_S))[0]:
            progress(share)
        return future.result()
    finally:
        wanted = False
        future.cancel()
