"""Where a stage's answer first leaves the reference, in words and as a picture."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.course.building._trials import Trial
from bayeslope_kit.course.checking import show

_ENDS = 130  # samples at each end in which any sensible padding will do
_CLOSE_UV = 0.01
_SIGNALS = ("morphological_filter", "relative_energy")


class Searched(NamedTuple):
    """All that one call of BayeSlope leaves behind."""

    beats: Any
    resume: Any
    clusters: tuple[float, ...]


class HandedOver(NamedTuple):
    beats: Any
    read_twice: int | None  #: the first sample that BayeSlope was given again
    woken: tuple[float, ...]  #: where BayeSlope first began, and with what h and l


def answer(stage: str, function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    args = deepcopy(args)
    with np.errstate(all="ignore"):
        if stage == "hand_over":
            return _handed_over(function, args)
        got = function(*args)
    if stage != "bayeslope":
        return got
    high, low = args[4:]
    return Searched(args[3], got, (high.centroid, high.size, low.centroid, low.size))


def _handed_over(function: Callable[..., Any], args: tuple[Any, ...]) -> HandedOver:
    """Slopes counted twice move the centroids, and seldom a beat, so watch the calls as well."""
    read_to, again = 0, []
    woken: list[float] = []

    def watched(relen: Any, start: int, stop: int, beats: Any, high: Any, low: Any) -> int:
        nonlocal read_to
        woken.extend([] if woken else [max(start, 1), high.centroid, low.centroid])
        again.extend([start] if start < read_to else [])
        read_to = paper.bayeslope(relen, start, stop, beats, high, low)
        return read_to

    return HandedOver(function(*args, watched), again[0] if again else None, tuple(woken))


@dataclass(frozen=True)
class Departure:
    words: str
    sample: int | None = None  #: None where the answer has the wrong form, and cannot be drawn


def _numbers(value: Any) -> Any:
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    return array if array.ndim == 1 and array.dtype.kind in "biuf" else None


def departure(stage: str, got: Any, want: Any) -> Departure | None:
    """None if the answer is right."""
    if stage == "bayeslope":
        return _in_search(got, want)
    if stage == "hand_over":
        if got.woken and want.woken and not np.allclose(got.woken, want.woken, 1e-6):
            form = "at sample {} with h = {:.2f} and l = {:.2f} µV"
            yours, ours = form.format(*got.woken), form.format(*want.woken)
            words = f"You first start BayeSlope {yours}, and we {ours}."
            return Departure(words, int(min(got.woken[0], want.woken[0])))
        found = departure("reward", got.beats, want.beats)
        if found or got.read_twice == want.read_twice:
            return found
        words = f"BayeSlope is started at sample {got.read_twice}, which it has already read."
        return Departure(words, got.read_twice)
    mine = _numbers(got)
    if mine is None:
        return Departure(f"It returned {show(got)}, where a one-dimensional array is expected.")
    if stage == "reward":
        return _in_beats(mine, want)
    if len(mine) != len(want):
        each = "window, a last part of one included" if stage == "error_test" else "sample"
        return Departure(f"It returned {len(mine)} values, not {len(want)}: one for each {each}.")
    if stage == "error_test":
        wrong = np.flatnonzero(mine != want)
        if not len(wrong):
            return None
        w = int(wrong[0])
        words = f"Window {w} is {'in error' if want[w] else 'not in error'}, and yours says"
        return Departure(f"{words} {show(mine[w])}.", w * paper.WINDOW + paper.WINDOW // 2)
    apart = ~np.isclose(mine, want, 1e-5, _CLOSE_UV, equal_nan=True)  # a slip can give NaN too
    apart[:_ENDS], apart[-_ENDS:] = ~np.isfinite(mine[:_ENDS]), ~np.isfinite(mine[-_ENDS:])
    if not apart.any():
        return None
    i = int(apart.argmax())
    return Departure(f"At sample {i} yours is {mine[i]:.2f} µV, and ours {want[i]:.2f} µV.", i)


def _in_beats(mine: Any, want: Any) -> Departure | None:
    if np.any(mine % 1):
        return Departure(f"It gave {show(mine)}, which are not whole sample numbers.")
    if len(odd := np.setxor1d(mine, want)):
        i = int(odd[0])
        whose = "We have a beat, and you do not" if i in want else "You have a beat, and we do not"
        return Departure(f"{whose}, at sample {i}.", i)
    if len(mine) != len(want) or np.any(mine != want):
        i = int(mine[1:][np.diff(mine) <= 0][0])
        return Departure(f"The beat at sample {i} comes twice, or out of order.", i)
    return None


def _in_search(got: Searched, want: Searched) -> Departure | None:
    mine, clusters = _numbers(got.beats), _numbers(got.clusters)
    if mine is None or clusters is None:
        return Departure("`beats` must hold sample numbers, and each cluster two numbers.")
    if found := _in_beats(mine, np.array(want.beats)):
        return found
    if not np.allclose(clusters, want.clusters, 1e-6):
        form = "high {:.2f} µV of {:.0f} slopes, and low {:.2f} µV of {:.0f}"
        words = f"Your clusters are {form.format(*clusters)}. Ours: {form.format(*want.clusters)}."
        return Departure(words, want.resume - 1)
    if not np.array_equal(got.resume, want.resume):
        words = f"It returned {show(got.resume)}, and the next sample to read is {want.resume}."
        return Departure(words, want.resume - 1)
    return None


def first_in_search(function: Callable[..., Any], trial: Trial) -> Departure | None:
    """A wrong centroid shows as a wrong beat only much later, so stop both ever sooner."""
    relen, right, wrong, *rest = trial.args
    start, found = right, None
    while wrong - right > 1:
        stop = (right + wrong) // 2
        args = (relen, start, stop, *rest)
        got, want = (answer("bayeslope", f, args) for f in (function, paper.bayeslope))
        if differs := _in_search(got._replace(resume=want.resume), want):
            found = Departure(f"By sample {want.resume - 1}: {differs.words}", differs.sample)
            wrong = stop
        else:
            right = stop
    return found


def picture(stage: str, trial: Trial, got: Any, want: Any, sample: int) -> bytes:
    from bayeslope_kit.plots import ACCENT, ERROR, FAINT, INK, AxesByName, Canvas, key, legend

    def paint(axes: AxesByName) -> None:
        ax, n = axes["a"], len(trial.shown)
        reach = 250 if stage in _SIGNALS else 600
        start = int(np.clip(sample - reach, 0, n - 2 * reach))
        at = np.arange(start, start + 2 * reach)
        ours: dict[str, Any] = {"color": INK, "linestyle": "-"}
        yours: dict[str, Any] = {"color": ACCENT, "linestyle": "--"}
        ax.plot(at, trial.shown[at], color=FAINT, linewidth=0.9)
        if stage in _SIGNALS:
            ax.plot(at, want[at], **ours)
            ax.plot(at, np.asarray(got, float)[at], **yours)
        else:
            ours, yours = {"color": INK, "marker": "v"}, {"color": ACCENT, "marker": "^"}
            for edge in range(0, n, paper.WINDOW):
                ax.axvline(edge, color=FAINT, linewidth=0.7, linestyle=":")
            if stage == "error_test":
                ax.plot(trial.args[0], trial.shown[trial.args[0]], "o", color=FAINT, ms=4)
            ax.set_ymargin(0.25)
            for marks, level, style in ((want, 0.95, ours), (got, 0.87, yours)):
                marks = np.asarray(getattr(marks, "beats", marks))
                if stage == "error_test":
                    marks = (np.flatnonzero(marks) + 0.5) * paper.WINDOW
                lane = np.full(len(marks), level)
                ax.plot(marks, lane, linestyle="none", transform=ax.get_xaxis_transform(), **style)
            ax.set_ylim(trial.shown[at].min() * 1.1, trial.shown[at].max() * 1.4)
        ax.axvline(sample, color=ERROR, linewidth=1)
        ax.set(xlim=(at[0], at[-1]), xlabel="Sample (at 250 Hz)", ylabel="µV")
        what = {"error_test": ": window in error"}.get(stage, "" if stage in _SIGNALS else ": beat")
        given = "input" if stage in _SIGNALS else "Rel-En"
        keys = [key(given, color=FAINT, linestyle="-"), key(f"ours{what}", **ours)]
        keys += [key(f"yours{what}", **yours), key("first difference", color=ERROR, linestyle="-")]
        legend(ax, keys)

    canvas = Canvas("a", (760, 230))
    canvas.draw(paint)
    return canvas.png(2)
