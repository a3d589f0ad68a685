"""Run the slow baselines without holding up any page."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from bayeslope_kit.dashboard._session import Session
from bayeslope_kit.evaluation import METHOD_NAMES, Outcome, baseline_peaks, scored
from bayeslope_kit.ui import errors_shown_in

_QUICKEST_FIRST = ("sleepecg", "gqrs")  # a day of ECG takes the one seconds, and the other minutes
# What the new process does first, on systems that have such a call.
_GIVE_WAY: tuple[Any, ...] = (os.nice, (19,)) if hasattr(os, "nice") else ()


def missing_baselines(session: Session) -> list[str]:
    return [name for name in _QUICKEST_FIRST if name not in session.with_baselines.methods]


async def add_baselines(session: Session) -> None:
    """Score each as the designs are, and show it as soon as it has been through the cohort."""
    cohort, rule = session.findings.cohort, session.findings.comparison.rule
    loop = asyncio.get_running_loop()
    # GQRS is pure Python, so on a thread it would slow the sliders.
    worker = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), *_GIVE_WAY)
    names = missing_baselines(session)
    try:
        with errors_shown_in(session.alert):
            for name in names:
                doing, outcomes = f"Running {METHOD_NAMES[name]} on {cohort.name}", []
                for done, recording in enumerate(cohort):
                    session.show_progress("baselines", doing, 20 * done // len(cohort) / 20)
                    peaks = await loop.run_in_executor(worker, baseline_peaks, name, recording)
                    outcomes.append(Outcome(recording, name, scored(peaks, recording, rule)))
                session.baselines[cohort] = (*outcomes, *session.baselines.get(cohort, ()))
                session.changed()
    finally:
        session.show_progress("baselines")
        worker.shutdown(wait=False, cancel_futures=True)
