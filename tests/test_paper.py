"""The method for reading gives what the fast kernels give."""

import ast
import inspect

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import paper
from bayeslope_kit.detection import DESIGNS, condition, detect_designs
from bayeslope_kit.detection._output import snap

STAGES = [
    "morphological_filter",
    "relative_energy",
    "reward",
    "error_test",
    "bayeslope",
    "hand_over",
]


def scaled(recording):
    """The signal as the kernels get it."""
    return condition(recording.signal, recording.fs, False).signal_uv.astype(float)


def assert_same_beats(recording):
    signal_uv = scaled(recording)
    for design, result in detect_designs(recording, designs=DESIGNS, preset="paper").items():
        beats = paper.detect(signal_uv, design)
        # A result's marks are moved, by 3 samples at most, onto the top of the raw signal.
        tops = snap(result.recording.signal, beats.astype(float), np.ones(len(beats)), 3)
        assert tops.tolist() == result.peaks.tolist(), (recording.name, design)


@pytest.mark.parametrize("ectopic_share", [0, 0.15])
def test_all_designs_find_the_kernels_beats_on_simulated_ecg(ectopic_share):
    for recording in bk.simulated_cohort(ectopic_share=ectopic_share).recordings[::9]:
        assert_same_beats(recording)


def test_all_designs_find_the_kernels_beats_on_real_exercise_ecg(real_data):
    for recording in bk.read_cohort(real_data / "exercise", 250):
        assert_same_beats(recording)


def test_every_stage_gives_the_kernels_signal():
    """Equal beats can hide a wrong formula. Early beats keep σ between its floor and its cap."""
    recording = bk.simulate(20, 100, ectopic_share=0.2)
    signal_uv = scaled(recording)
    gain = np.ptp(signal_uv) / np.ptp(recording.signal)
    trace = bk.detect(recording, design="bayeslope", preset="paper", trace=True).trace
    filtered = paper.morphological_filter(signal_uv)
    assert filtered == pytest.approx(gain * trace.filtered, abs=0.01)
    assert paper.relative_energy(filtered) == pytest.approx(gain * trace.relen, abs=0.01)

    beats, sigmas = trace.searches[:, 3].tolist(), []
    for n, closed in enumerate(trace.searches[:-1, 2], 1):
        mu, sigma = paper.expectation(beats[:n])
        until_next = np.arange(closed + 1, trace.searches[n, 2])
        expected = paper.prior(until_next - beats[n - 1], mu, sigma)
        assert trace.prior[until_next] == pytest.approx(expected, abs=1e-4)
        sigmas.append(sigma)
    assert sum(10 < sigma < 50 for sigma in sigmas) > 10

    rows = gain * np.column_stack([trace.slope, trace.high, trace.low, trace.sigmoid])[1::7]
    assert [paper.sigmoid(*row[:3]) for row in rows] == pytest.approx(
        rows[:, 3], rel=1e-3, abs=0.01
    )

    result = bk.detect(recording, preset="paper", trace=True)
    errors = paper.error_test(result.trace.reward_peaks, len(signal_uv))
    assert errors.tolist() == result.flagged.tolist() and errors.any()


def test_the_priors_width_is_the_sd_over_n():
    assert paper.expectation([0, 100, 240, 340, 480]) == (140, 20)


@pytest.mark.parametrize("stage", STAGES)
def test_each_stage_can_be_swapped(stage):
    signal, calls = bk.simulated_cohort().recordings[32].signal[:2500], []

    def mine(*arguments):
        calls.append(stage)
        answer = getattr(paper, stage)(*arguments)
        return answer.tolist() if isinstance(answer, np.ndarray) else answer  # lists will do

    assert paper.detect(signal, **{stage: mine}).tolist() == paper.detect(signal).tolist()
    assert calls


def test_a_swapped_stages_answer_is_the_one_that_is_used():
    signal = bk.simulate(10).signal
    assert paper.detect(signal, "reward", reward=lambda relen: [7, 300]).tolist() == [7, 300]
    always = paper.detect(signal, reward=lambda relen: [])
    assert always.tolist() == paper.detect(signal, "bayeslope").tolist()


@pytest.mark.parametrize(
    ("arguments", "stages", "advice"),
    [
        ((bk.simulate(5).signal, "fast"), {}, "'adaptive'"),
        ((bk.simulate(5).signal / 1000,), {}, "mV"),
        ((bk.simulate(5),), {}, "recording.signal"),
        ((np.full(900, np.nan),), {}, "NaN"),
        ((bk.simulate(5).signal,), {"reward": lambda relen: [0.4, 0.9]}, "whole sample numbers"),
        ((bk.simulate(5).signal,), {"reward": lambda relen: None}, "whole sample numbers"),
    ],
)
def test_bad_input_is_refused_with_advice(arguments, stages, advice):
    with pytest.raises(ValueError, match=advice):
        paper.detect(*arguments, **stages)


def test_it_stands_alone():
    imports = [n for n in ast.walk(ast.parse(inspect.getsource(paper))) if "Import" in repr(n)]
    names = {getattr(node, "module", None) or node.names[0].name for node in imports}
    assert "numpy" in names and not any(n.startswith(("bayeslope_kit", "numba")) for n in names)
