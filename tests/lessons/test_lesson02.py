import numpy as np
import pytest
from course import caption_numbers, panel, solution, verdict_on
from mutants import survivors
from scipy import ndimage, signal

from bayeslope_kit import PAPER
from bayeslope_kit.course.lesson02.measures import noise_step, small_beat_heights
from bayeslope_kit.course.lesson02.spectra import energy_left
from bayeslope_kit.course.shared.signals import clean
from bayeslope_kit.detection import relative_energy
from bayeslope_kit.exercises import check


def around(signal, n, width):
    return signal[n - width // 2 : n + width // 2 + 1]


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("erosion", lambda x, w: ndimage.maximum_filter1d(x, w), "dilation"),
        ("erosion", lambda x, w: [x[n : n + w].min() for n in range(len(x))], "Centre"),
        ("erosion", lambda x, w: [around(x, n, w).min() for n in range(len(x))], "below 0"),
        ("erosion", lambda x, w: ndimage.minimum_filter1d(x, w, mode="constant"), "zeros"),
        ("erosion", lambda x, w: ndimage.minimum_filter1d(x, w, mode="wrap"), "wraps round"),
        ("opening", lambda x, w: ndimage.grey_opening(x, w, mode="constant"), "zeros"),
        ("opening", lambda x, w: ndimage.grey_closing(x, w), "closing"),
        ("opening", lambda x, w: ndimage.grey_erosion(x, w), "only the erosion"),
        (
            "rel_en_at",
            lambda x, n, s, w: x[n] * abs(around(x, n, s)).sum() / abs(around(x, n, w)).sum(),
            "sum of squares",
        ),
        (
            "rel_en_at",
            lambda x, n, s, w: x[n] * sum(around(x, n, s) ** 2) / sum(around(x, n, w) ** 2),
            "no energy",
        ),
    ],
)
def test_a_usual_mistake_gets_its_own_hint(name, answer, hint):
    verdict = verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


def test_the_solutions_are_the_real_operations():
    x = np.random.default_rng(0).normal(size=400)
    assert np.array_equal(solution("opening")(x, 7), ndimage.grey_opening(x, 7, mode="nearest"))
    expected = relative_energy(x, PAPER)[200]
    assert solution("rel_en_at")(x, 200, 35, 237) == pytest.approx(expected, rel=1e-5)


def test_the_opening_must_be_wider_than_a_beat_and_narrower_than_the_sway():
    shown = panel("lesson02", "baseline_removal")
    sway_left, kept = caption_numbers(shown)
    assert sway_left < 20 and kept > 95
    assert caption_numbers(shown, opening_s=0.02)[1] < 50
    assert caption_numbers(shown, opening_s=0.6)[0] > 2 * sway_left
    assert caption_numbers(shown, opening_s=0.2, sway_hz=1.5)[0] > 50


def test_a_noise_element_longer_than_the_papers_only_costs_signal():
    kept, left = noise_step(80, PAPER)[2]
    longer_kept, longer_left = noise_step(80, PAPER.replace(noise_element_s=0.044))[2]
    assert left < kept and left - longer_left < 10
    assert longer_kept == pytest.approx(50, abs=8)


def test_rel_en_shrinks_a_small_beat_only_when_the_heart_is_fast():
    assert small_beat_heights(60, 0.6, PAPER) == pytest.approx((60, 60), abs=1)
    for size in (0.5, 0.6, 0.8):
        formula = 100 * 3 * size**3 / (size**2 + 2)
        assert small_beat_heights(180, size, PAPER)[1] == pytest.approx(formula, abs=5)
    assert small_beat_heights(180, 0.6, PAPER.replace(long_window_s=0.3))[1] > 50


@pytest.mark.parametrize("name", ["erosion", "rel_en_at"])
def test_no_small_change_to_a_solution_passes(name):
    assert survivors(name) == []


def test_only_the_first_step_of_the_noise_element_costs_less_signal_than_noise():
    lengths_s = (0.004, 0.012, 0.02, 0.028, 0.036, 0.044)
    left = [noise_step(80, PAPER.replace(noise_element_s=s))[2] for s in lengths_s]
    r_lost, noise_lost = -np.diff(left, axis=0).T
    assert list(noise_lost > r_lost) == [True, False, False, False, False]
    assert np.round(left[1:3]).tolist() == [[95, 72], [83, 64]]


def test_a_band_pass_removes_sway_and_t_waves_but_not_muscle():
    left = energy_left((5, 40))
    assert left == pytest.approx({"QRS": 82, "T wave": 7, "sway": 1, "muscle": 79}, abs=0.5)
    noise = clean(240, 120, r_uv=0, muscle_uv=100).signal
    passed = signal.sosfiltfilt(signal.butter(2, (5, 40), "band", fs=250, output="sos"), noise)
    assert left["muscle"] == pytest.approx(100 * passed.var() / noise.var(), abs=1)


def test_a_right_opening_on_a_wrong_erosion_is_sent_back_to_the_erosion():
    names = {}
    exec(
        "import numpy as np\n"
        "def erosion(x, w): return np.array([x[n : n + w].min() for n in range(len(x))])\n"
        "def opening(x, w): return -erosion(-erosion(x, w), w)",
        names,
    )
    assert "It uses `erosion`" in check(names["opening"]).hint
