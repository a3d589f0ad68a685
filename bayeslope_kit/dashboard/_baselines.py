"""Run the slow baselines without holding up any page."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from bayeslope_kit.evaluation import BASELINES, Outcome, baseline_peaks, score
from bayeslope_kit.recording import Cohort

# What the new process does first, on systems that have such a call.
_GIVE_WAY: tuple[Any, ...] = (os.nice, (19,)) if hasattr(os, "nice") else ()


async def run_baselines(cohort: Cohort, progress: Callable[[float], None]) -> tuple[Outcome, ...]:
    """In another process, at low priority: GQRS is pure Python, so a thread would slow sliders."""
    loop, outcomes = asyncio.get_running_loop(), []
    worker = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), *_GIVE_WAY)
    try:
        for done, recording in enumerate(cohort):
            progress(done / len(cohort))
            for name in BASELINES:
                peaks = await loop.run_in_executor(worker, baseline_peaks, name, recording)
                outcomes.append(
                    Outcome(recording, name, score(peaks, recording.beats, recording.fs))
                )
    finally:
        worker.shutdown(wait=False, cancel_futures=True)
    return tuple(outcomes)
