"""Sums on the model that need no recording: a segment's budget, and the radio's (lesson 8)."""

from __future__ import annotations

from bayeslope_kit.detection import FS_HZ, PAPER
from bayeslope_kit.energy import PAPER_MAPPING, SEGMENT_S, Span, check_range, end_to_end, stages

# Assumed: 16 bits a sample, or a 32-bit time for each beat at 180 bpm.
RAW_BITS_PER_S, BEAT_BITS_PER_S = 16 * FS_HZ, 32 * 3.0


def segment_spans(triggered_share: float) -> list[Span]:
    """The adaptive design's work in one of the paper's segments, stage by stage, then sleep."""
    check_range("triggered_share", triggered_share, 0, 1)
    run = stages("adaptive", PAPER, PAPER_MAPPING)
    return end_to_end(run, SEGMENT_S, triggered_share * SEGMENT_S, SEGMENT_S)


def segment_mj(triggered_share: float) -> float:
    return sum(span.energy_mj for span in segment_spans(triggered_share))


def implied_share(energy_mj: float) -> float:
    """The share of triggered windows at which the adaptive design costs `energy_mj` a segment."""
    return (energy_mj - segment_mj(0)) / (segment_mj(1) - segment_mj(0))


def radio_mw(bits_per_s: float, nj_per_bit: float) -> float:
    return bits_per_s * nj_per_bit * 1e-6
