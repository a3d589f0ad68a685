"""A cohort comparison by exercise phase."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.evaluation import METRIC_TITLES, Comparison, method_name, published
from bayeslope_kit.plots._style import COLOURS, FAINT, MUTED, key, legend, look, looks
from bayeslope_kit.recording import PHASES


def method_legend(ax: Axes, methods: Sequence[str], *, with_published: bool = False) -> None:
    keys = [key(method_name(method), **style) for method, style in looks(methods).items()]
    if with_published:
        keys.append(key("published", marker="o", color=MUTED, markerfacecolor="white"))
    legend(ax, keys)


def draw_by_phase(
    ax: Axes,
    comparison: Comparison,
    metric: str,
    methods: Sequence[str] = DESIGNS,
    *,
    subject: str | None = None,
    spread: bool = False,
    with_published: bool = False,
) -> None:
    """A metric in each phase: pooled or for one subject; `spread` adds a dot per recording."""
    phases: Sequence[int | None] = comparison.phases or (None,)
    scale = 100 if metric == "triggered_share" else 1
    for n, (method, style) in enumerate(looks(methods).items()):
        x = np.arange(len(phases)) + (0.7 / len(methods)) * (n - (len(methods) - 1) / 2) * spread
        if spread:
            each = [
                (x[k], o.value(metric))
                for k, p in enumerate(phases)
                for o in comparison.select(method, p)
            ]
            at, values = np.array(each).T
            jitter = 0.04 * np.sin(2.4 * np.arange(len(at)))
            ax.plot(
                at + jitter, scale * values, ".", color=style["color"], alpha=0.35, ms=6.5, mew=0
            )
        pooled = [scale * comparison.value(metric, method, phase, subject) for phase in phases]
        ax.plot(
            x,
            pooled,
            **style,
            linestyle="none" if spread else "-",
            ms=9 if spread and len(methods) <= 3 else 7,
            mec="white",
            mew=0.6,
            zorder=3,
        )
        if with_published:
            theirs = np.array([published(metric, method, phase) for phase in phases], float)
            ax.plot(x + 0.06, theirs, **style, mfc="none", linestyle="none", ms=5.5)
    names = [PHASES[phase - 1].replace(" ", "\n") if phase else "All" for phase in phases]
    ax.set_xticks(range(len(phases)), names)
    ax.set(xlim=(-0.5, len(phases) - 0.5), ylabel=METRIC_TITLES[metric])
    ax.grid(True, axis="y")


def draw_energy_accuracy(ax: Axes, comparison: Comparison, *, with_published: bool = False) -> None:
    """F1 against energy: a large mark for each design in total, and a small one per phase."""
    for design in DESIGNS:
        for figure, face in ((comparison.value, COLOURS[design]), (published, "none")):
            if figure is published and not with_published:
                continue
            points = np.array(
                [
                    [figure(m, design, p) for m in ("energy_mj", "f1")]
                    for p in (*comparison.phases, None)
                ]
            )
            style = {**look(design), "markerfacecolor": face, "linestyle": "none"}
            ax.plot(*points[:-1].T, markersize=5, alpha=0.55, **style)
            ax.plot(*points[-1], markersize=11, zorder=3, **style)
    ax.set(xlabel=METRIC_TITLES["energy_mj"], ylabel=METRIC_TITLES["f1"])
    ax.set_xlim(left=0)
    ax.grid(True)


def draw_by_recording(
    ax: Axes, comparison: Comparison, metric: str, methods: Sequence[str] = DESIGNS
) -> None:
    """A metric on each recording, for a cohort that has no phases."""
    scale = 100 if metric == "triggered_share" else 1
    count = len(comparison.cohort)
    values = scale * np.array([[o.value(metric) for o in comparison.select(m)] for m in methods])
    # A stem joins a recording's marks, so that the eye can follow them down to its name.
    ends = np.fmin.reduce(values), np.fmax.reduce(values)
    ax.vlines(range(count), *ends, color=FAINT, linewidth=0.8, zorder=1)
    size, apart = (7.5, 0.3 * min(count / 12, 1)) if count <= 30 else (6, 0.2)
    for n, style in enumerate(looks(methods).values()):
        x = np.arange(count) + apart * (n - (len(methods) - 1) / 2) / len(methods)
        ax.plot(x, values[n], **style, linestyle="none", ms=size, mec="white", mew=0.5)
    names = [
        r.name if len(r.name) <= 24 else f"{r.name[:17]}…{r.name[-6:]}" for r in comparison.cohort
    ]
    step = count // 50 + 1
    across = count * (max(map(len, names)) + 1) <= 70
    ax.set_xticks(range(0, count, step), names[::step], rotation=0 if across else 90)
    ax.tick_params(axis="x", labelsize=8.5 if count <= 30 else 7.5)
    ax.set(xlim=(-0.7, count - 0.3), ylabel=METRIC_TITLES[metric])
    ax.grid(True, axis="y")
