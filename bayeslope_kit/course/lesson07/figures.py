"""Lesson 7: a drawing of Mr.Wolf, and what it does with its time, power and memory."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from bayeslope_kit import energy
from bayeslope_kit.course.shared.annotations import arrow, blank, box, note
from bayeslope_kit.energy import Buffer, Span
from bayeslope_kit.plots import ACCENT, ERROR, FAINT, GRID, INK, MUTED, STATE_COLOURS, SpanS, legend

_FC, _CLUSTER = STATE_COLOURS["fc"], STATE_COLOURS["cluster"]
_BANK_KIB = int(energy.MR_WOLF.bank_kib)
_STAGE_WIDTHS = {"preprocessing": 110, "REWARD": 72, "error test": 80, "BayeSlope": 86}
_WORK_COLOURS = {
    "preprocessing": MUTED,
    "REWARD": _FC,
    "fabric controller": _FC,
    "BayeSlope": _CLUSTER,
    "sleep": FAINT,
}
_OVERHEAD_COLOURS = {"deep sleep": FAINT, "memory kept": MUTED, "waking": ACCENT}
_STATE_NAMES = {
    "sleep": "asleep",
    "fc": "fabric controller",
    "transfer": "DMA",
    "cluster": "cluster",
}


def draw_chip(ax: Axes, m: energy.Mapping, active: Collection[str]) -> None:
    """Each stage on its core. `active` names the stages to light, or "transfer" or "sleep"."""
    blank(ax, 860, 232)
    placed = {
        "preprocessing": m.preprocessing_on,
        "REWARD": m.reward_on,
        "error test": "fc",
        "BayeSlope": m.bayeslope_on,
    }
    awake = {core for stage, core in placed.items() if stage in active}
    for left, width, name in ((84, 392, "SoC domain"), (502, 356, "Cluster domain")):
        box(ax, (left, 2, width, 228), facecolor="#F6F8FA", edgecolor=GRID)
        ax.text(left + 10, 213, name, weight="bold", color=MUTED)
    for core, left, width, text in (
        ("fc", 94, 372, "Fabric controller: 1 core, 170 MHz, integers only"),
        ("cluster", 512, 336, "8 cores, 110 MHz, floating point"),
    ):
        colour = STATE_COLOURS[core]
        box(ax, (left, 100, width, 104), edgecolor=colour if core in awake else FAINT, lw=1.5)
        ax.text(left + 9, 186, text, fontsize=8.5)
        x = left + 6.0
        for stage in (stage for stage, where in placed.items() if where == core):
            size = _STAGE_WIDTHS[stage]
            box(ax, (x, 108, size, 28), stage, colour if stage in active else None)
            x += size + 4
    _squares(ax, [117], 160, int("fc" in awake), _FC, 19)
    _squares(ax, 535 + 41 * np.arange(8), 160, m.cluster_cores * ("cluster" in awake), _CLUSTER, 19)
    _draw_memories(ax, awake, copying="transfer" in active)


def _squares(
    ax: Axes, x: Sequence[int] | np.ndarray, y: int, lit: int, colour: str, size: float
) -> None:
    for part, face in ((x[:lit], colour), (x[lit:], GRID)):
        ax.plot(part, np.full(len(part), y), "s", color=face, markersize=size, markeredgewidth=0)


def _draw_memories(ax: Axes, awake: Collection[str], *, copying: bool) -> None:
    box(ax, (2, 24, 62, 40), "ECG\nsensor")
    box(ax, (94, 28, 52, 32), "DMA", MUTED)
    arrow(ax, (64, 44), (94, 44), colour=MUTED)
    arrow(ax, (146, 44), (172, 44), colour=MUTED)
    box(ax, (172, 14, 294, 60))
    ax.text(181, 55, f"L2 memory: {energy.L2_KIB} of 512 KiB kept powered", fontsize=8.5)
    _squares(ax, 184 + 8.7 * np.arange(32), 34, energy.L2_KIB // _BANK_KIB, MUTED, 4.4)
    copy = ACCENT if copying else None
    box(ax, (512, 28, 52, 32), "DMA", copy)
    arrow(ax, (466, 44), (512, 44), colour=copy)
    arrow(ax, (564, 44), (600, 44), colour=copy)
    box(ax, (600, 14, 248, 60), f"L1 memory: {energy.L1_KIB} KiB,\nshared by the cluster's cores")
    arrow(ax, (320, 74), (320, 100), colour=_FC if "fc" in awake else None)
    arrow(ax, (724, 74), (724, 100), colour=_CLUSTER if "cluster" in awake else None)


def draw_power(
    ax: Axes, spans: Sequence[Span], span: SpanS, zero_s: float = 0.0, per_s: float = 1.0
) -> None:
    """Power on a log scale, against time from `zero_s` in units of which a second has `per_s`."""
    floor_mw = 0.002
    for state, colour in STATE_COLOURS.items():
        chosen = [s for s in spans if s.state == state]
        bars = [(per_s * (s.start_s - zero_s), per_s * s.duration_s) for s in chosen]
        height_mw = max((s.power_mw - floor_mw for s in chosen), default=0.0)
        # The outline keeps the briefest burst a hairline wide. The DMA's would hide the others.
        on_top = state == "transfer" and per_s > 1
        ax.broken_barh(bars, (floor_mw, height_mw), color=colour, lw=0.9, zorder=2 + on_top)
    if ax.get_yscale() != "log":
        ax.set_yscale("log")
        ax.set_yticks((0.01, 0.1, 1, 10), ("10 µW", "100 µW", "1 mW", "10 mW"))
        ax.minorticks_off()
    ax.set(xlim=span, ylim=(floor_mw, 40), ylabel="Modelled power")
    ax.grid(True, axis="y")
    legend(
        ax, [Patch(color=STATE_COLOURS[state], label=name) for state, name in _STATE_NAMES.items()]
    )


def point_at(ax: Axes, x: float, power_mw: float) -> None:
    ax.plot(x, 2.2 * power_mw, "v", color=INK, markersize=9, zorder=5)


def draw_stage_energy(ax: Axes, rows: Mapping[str, Mapping[str, float]], most_mj: float) -> None:
    """A bar for each row, split by stage. The overheads have their key in `draw_overheads`."""
    colours = _WORK_COLOURS | _OVERHEAD_COLOURS
    for lane, by_stage_mj in enumerate(rows.values()):
        widths = np.array(list(by_stage_mj.values()))
        bars = list(zip(np.cumsum(widths) - widths, widths, strict=True))
        ax.broken_barh(
            bars, (lane - 0.3, 0.6), color=[colours.get(s, INK) for s in by_stage_mj], lw=0
        )
        total = widths.sum()
        text = f"{total:.2f} mJ" + (" →" if total > most_mj else "")
        note(ax, min(total, 0.78 * most_mj) + most_mj / 60, lane, text, weight="bold")
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(xlim=(0, most_mj), ylim=(len(rows) - 0.4, -0.6), xlabel="Modelled energy (mJ per 25 s)")
    named = [stage for stage in _WORK_COLOURS if any(stage in row for row in rows.values())]
    legend(ax, [Patch(color=colours[stage], label=stage) for stage in named])


def draw_core_counts(
    ax: Axes, on_cluster_mj: Sequence[float], on_fc_mj: float, m: energy.Mapping
) -> None:
    """BayeSlope's own energy on the fabric controller, and on one, two, ... cluster cores."""
    ax.plot(range(1, len(on_cluster_mj) + 1), on_cluster_mj, "s-", color=_CLUSTER, markersize=4.5)
    top = next((mj for mj in (2.0, 4.0) if max(on_cluster_mj) < 0.9 * mj), 8.0)
    ax.plot(0, min(on_fc_mj, 0.93 * top), "^", color=_FC, markersize=8)
    note(
        ax,
        0.35,
        min(on_fc_mj, 0.93 * top),
        f"{on_fc_mj:.1f} mJ" + (" ↑" if on_fc_mj > top else ""),
        _FC,
    )
    cores = m.cluster_cores * (m.bayeslope_on == "cluster")
    chosen_mj = min([on_fc_mj, *on_cluster_mj][cores], 0.93 * top)
    ax.plot(cores, chosen_mj, "o", mfc="none", mec=INK, markersize=13)
    ax.set_xticks(range(9), ["FC", *map(str, range(1, 9))])
    ax.set(xlim=(-0.6, 8.5), ylim=(0, top), xlabel="Cluster cores", ylabel="BayeSlope (mJ)")
    speed_up = replace(m, cluster_cores=8).speed_up
    # Not in the axis's label, whose every change has all the x axes drawn again.
    note(ax, 8.4, 1.08 * top, f"8 cores are {speed_up:.1f}× as fast as 1", MUTED, ha="right")
    ax.grid(True, axis="y")


def draw_buffers(ax: Axes, buffers: Sequence[Buffer], names: Sequence[str]) -> None:
    """A bar for each buffer in `names`, and each memory's total against one bank of L2."""
    rows = [*names, "All of L2's", "All of L1's"]
    totals = [
        Buffer(f"All of {memory}'s", memory, sum(b.kib for b in buffers if b.memory == memory))
        for memory in ("L2", "L1")
    ]
    for name, memory, kib in (*buffers, *totals):
        colour = _FC if memory == "L2" else _CLUSTER
        ax.plot((0, kib), (rows.index(name),) * 2, color=colour, lw=11, solid_capstyle="butt")
        ax.text(kib + 0.2, rows.index(name), f"{kib:.1f}", va="center", fontsize=8.5)
    ax.axhline(len(names) - 0.5, color=FAINT, linewidth=0.8)
    ax.axvline(_BANK_KIB, color=ERROR, linestyle="--", linewidth=0.9)
    note(ax, _BANK_KIB + 0.2, 0.2, "one 16 KiB bank of L2", ERROR)
    ax.set_yticks(range(len(rows)), rows)
    ax.set(xlim=(0, 25), ylim=(len(rows) - 0.4, -0.6), xlabel="Modelled size (KiB)")
    legend(ax, [Patch(color=_FC, label="in L2"), Patch(color=_CLUSTER, label="in L1")])


def draw_overheads(
    ax: Axes, windows_s: Sequence[float], parts_mj: Mapping[str, Sequence[float]], now_s: float
) -> None:
    """What the chip spends without computing, stacked, for each length of window."""
    colours = [_OVERHEAD_COLOURS[part] for part in parts_mj]
    ax.stackplot(windows_s, *parts_mj.values(), colors=colours, linewidth=0)
    total_mj = np.sum(list(parts_mj.values()), axis=0)
    ax.plot(now_s, np.interp(now_s, windows_s, total_mj), "o", color=INK, mfc="white", ms=7)
    top = next((mj for mj in (0.25, 0.5) if total_mj.max() < mj), 1.0)
    ax.set(xlim=(windows_s[0] - 0.08, windows_s[-1] + 0.08), ylim=(0, top), xlabel="Window (s)")
    ax.set_ylabel("Not computing (mJ per 25 s)")
    legend(ax, [Patch(color=c, label=part) for part, c in zip(parts_mj, colours, strict=True)])


def draw_mean_power(ax: Axes, power_mw: float) -> None:
    ax.axhline(power_mw, color=INK, linestyle="--", linewidth=0.9)
    note(ax, 0.01, 1.7 * power_mw, "mean", transform=ax.get_yaxis_transform())
