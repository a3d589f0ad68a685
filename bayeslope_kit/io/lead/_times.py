"""A column of times, freed of what is garbled, wrapped or started again."""

from __future__ import annotations

import numpy as np

from bayeslope_kit.recording import Bools, Floats

SETTLING_S = 10.0  #: times that stray, late or early, are back on course within this
_RESTART_GAP_S = 1.0  # the true length is unknown; this keeps an RR interval from spanning it
_LONGEST_STEP_BACK_S = 5.0  # a clock that is set back further than this has started again
_LONE_ROW_STEPS = 100  # a first or last row this far from the others has a false time
_LONGEST_FOOTER = 20  # rows


def typical_step(times: Floats) -> float:
    """The time per row, to a few per cent, whatever the rounding, packets and gaps."""
    rows = np.flatnonzero(np.isfinite(times[:100_000]))
    if len(rows) < 2:
        return 0.0
    steps = np.diff(times[rows])
    changes = int(np.count_nonzero(steps))
    reach = max(1, min(len(rows) // 5, max(500, 8 * len(rows) // max(changes, 1))))
    spans = times[rows[reach:]] - times[rows[:-reach]]
    return float(np.median(spans / (rows[reach:] - rows[:-reach])))


def rows_with_samples(times: Floats, values: Floats, step: float) -> Bools:
    """All but a footer, and the incomplete rows that take up no time: they are not samples."""
    timed, valued = np.isfinite(times), np.isfinite(values)
    stop = len(timed) - int(np.argmax(timed[::-1]))
    if np.count_nonzero(valued[stop:]) > _LONGEST_FOOTER:  # the times give out before the samples
        stop = len(valued) - int(np.argmax(valued[::-1]))
    elif (np.abs(np.diff(times[:stop][-3:])) > _LONE_ROW_STEPS * step).tolist() == [False, True]:
        stop -= 1  # a row of totals, or one cut short
    keep = np.ones(len(times), dtype=bool)
    keep[stop:] = False
    sure = timed & valued
    if sure[:stop].all() or sure.sum() < 3:
        return keep
    first = times[sure][:100_000]
    if np.mean(np.diff(first) != 0) > 0.9:  # each row has its own time
        step = step if np.mean(sure) > 0.99 else abs(float(np.median(np.diff(first))))
    else:
        sure = timed | valued
    rows, doubtful = np.flatnonzero(sure), np.flatnonzero(~sure)
    doubtful = doubtful[(doubtful > rows[0]) & (doubtful < rows[-1])]
    at = np.searchsorted(rows, doubtful)
    before, after = rows[at - 1], rows[at]
    room = np.rint(np.abs(times[after] - times[before]) / step) - 1
    keep[doubtful[doubtful - before > room]] = False
    return keep


def mended(times: Floats, step: float, unit_s: float) -> tuple[Floats, int]:
    """Times from zero without garbled cells or wraps, and the number of times they restart."""
    times = _filled(times, step)
    slack = max(min(20 * step, _LONGEST_STEP_BACK_S / unit_s), 0.1 / unit_s)
    if (np.diff(times) < -3 * step).any():
        from scipy.ndimage import median_filter

        # A running median leaves rising times as they are, and replaces a few wild ones.
        wild = np.abs(times - median_filter(times, 9, mode="nearest")) > 8 * step
        times = _filled(np.where(wild, np.nan, times), step)
    if abs(times[1] - times[0]) > _LONE_ROW_STEPS * step:  # a log may start in the middle of a row
        times[0] = times[1] - step
    steps = np.diff(times)
    periods = np.array([2.0**16, 2.0**24, 2.0**32, *np.array([60, 3600, 43200, 86400]) / unit_s])
    restarts = 0
    backward = np.flatnonzero(steps < -slack).tolist()
    for row in backward:
        wrapped = steps[row] + periods
        longest = np.maximum(np.minimum(1.01 / unit_s, periods / 50), 2 * step)
        wrapped = wrapped[(wrapped >= 0) & (wrapped <= longest)]
        if len(wrapped):
            steps[row] = wrapped[0]
        elif _starts_again(times, row, step, unit_s):
            steps[row] = step + _RESTART_GAP_S / unit_s
            restarts += 1
    if len(backward):
        return np.concatenate([[0], np.cumsum(steps)]), restarts
    times -= times[0]
    return times, 0


def _starts_again(times: Floats, row: int, step: float, unit_s: float) -> bool:
    """Whether the clock was reset after this row, and did not just misplace a packet."""
    back, reach = times[row] - times[row + 1], round(SETTLING_S / unit_s / step) + 1
    first, last = max(row - reach, 0), min(row + reach, len(times) - 1)
    lasts = abs(times[last] - times[first] - (last - first) * step) > back / 2
    to_the_start = abs(times[row + 1] - times[0]) < 1.5 * step
    return bool(lasts and (to_the_start or back > _LONGEST_STEP_BACK_S / unit_s))


def _filled(times: Floats, step: float) -> Floats:
    """The times, with each missing one placed between its neighbours."""
    missing = np.flatnonzero(np.isnan(times))
    if 0 < len(missing) < len(times):
        known = np.flatnonzero(~np.isnan(times))
        beyond = missing - np.clip(missing, known[0], known[-1])
        times[missing] = np.interp(missing, known, times[known]) + beyond * step
    return times
