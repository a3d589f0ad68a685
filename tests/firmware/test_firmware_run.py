"""`firmware.run` against `bk.detect`, and the targets that the firmware is held to."""

from functools import cache

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.detection import DESIGNS, SPECS
from bayeslope_kit.evaluation import pool

each_build = pytest.mark.parametrize("build", firmware.BUILDS)
ECG = bk.simulate(amplitude_swing=0.2, seed=4)


@cache
def run(design="adaptive", build="tuned", **options):
    return firmware.run(ECG, design=design, build=build, **options)


def near(peaks, others, samples=2):
    """For each peak, whether one of the others is that close."""
    return abs(peaks[:, None] - others).min(axis=1) <= samples


def f1(all_peaks, recordings):
    return pool(bk.score(p, r.beats, r.fs) for p, r in zip(all_peaks, recordings, strict=True)).f1


@pytest.fixture(scope="module")
def exercise(real_data):
    return bk.read_cohort(real_data / "exercise", fs=250)


@each_build
@pytest.mark.parametrize("design", DESIGNS)
def test_the_targets_on_real_exercise(exercise, design, build):
    runs = [firmware.run(r, design=design, build=build) for r in exercise]
    ours = [each.peaks for each in runs]
    kits = [bk.detect(r, design=design, preset="paper").peaks for r in exercise]
    assert abs(f1(ours, exercise) - f1(kits, exercise)) <= (1 if build == "integer" else 0.5)
    assert np.concatenate(list(map(near, ours, kits))).mean() >= 0.97
    assert np.concatenate(list(map(near, kits, ours))).mean() >= 0.97
    assert max(each.ram_bytes for each in runs) <= 16 * 1024
    if (design, build) == ("adaptive", "tuned"):
        assert max(each.energy.per_segment_mj for each in runs) <= 0.30


def test_the_overflowing_update_costs_f1(exercise):
    def loss(recordings):
        options = {"design": "bayeslope", "build": "integer"}
        sound, broken = (
            f1(
                [firmware.run(r, overflow=overflow, **options).peaks for r in recordings],
                recordings,
            )
            for overflow in (False, True)
        )
        return sound - broken

    assert loss(exercise) > 2
    assert loss([bk.simulate(60, 60)]) > 20


@each_build
def test_the_same_windows_are_handed_over_as_in_the_library(build):
    result = bk.detect(ECG, preset="paper")
    assert 0 < result.triggered_share < 1
    assert run(build=build).flagged.tolist() == result.flagged.tolist()
    assert run(build=build).triggered.tolist() == result.triggered.tolist()
    assert len(run(build=build).peaks) == len(result.peaks)
    assert near(run(build=build).peaks, result.peaks, 3).all()


@pytest.mark.parametrize("seed", range(12))
def test_follows_the_library_with_other_parameters(seed):
    rng = np.random.default_rng(seed)
    numbers = [name for name, spec in SPECS.items() if not spec.choices and spec.in_paper]
    changes = {name: bool(rng.integers(3)) for name in ("use_prior", "use_sigmoid", "mirror")}
    for name in numbers:  # up to 40 % of the way from the paper's value to either end
        paper, end = getattr(bk.PAPER, name), rng.choice([SPECS[name].low, SPECS[name].high])
        changes[name] = type(paper)(paper + rng.uniform(0, 0.4) * (end - paper))
    changes["lower_threshold"] = min(changes["lower_threshold"], changes["upper_threshold"])
    p, design, build = bk.PAPER.replace(**changes), DESIGNS[seed % 3], firmware.BUILDS[seed // 4]
    signal = ECG.signal * (-1 if p.mirror and design == "reward" else 1)
    ours = firmware.run(signal, ECG.fs, design, p, build).peaks
    kits = bk.detect(signal, ECG.fs, design, p).peaks
    assert min(near(ours, kits, 3).mean(), near(kits, ours, 3).mean()) >= 0.95


@pytest.mark.parametrize("fs", [128.0, 360.0, 1000.0])
def test_peaks_are_in_the_callers_samples_whatever_the_unit(fs):
    ecg = bk.simulate(10, 90, fs=fs)
    signal = np.r_[np.full(round(fs), np.nan), ecg.signal / 1000 + 5]
    peaks = firmware.run(signal, fs, build="tuned").peaks - round(fs)
    score = bk.score(peaks, ecg.beats, fs)
    assert score.f1 == 100 and abs(score.offsets_ms).max() <= 12


def test_memory_does_not_grow_with_the_recording():
    long = firmware.run(np.tile(ECG.signal, 12), ECG.fs, build="tuned")
    assert long.ram_bytes == run().ram_bytes
    assert len(long.peaks) > 11 * len(run().peaks)


def test_a_beat_is_final_within_the_stated_delay():
    cut = firmware.run(ECG.signal[:4000], ECG.fs, build="tuned")
    settled = 4000 - 6.3 * 250
    assert cut.peaks[cut.peaks < settled].tolist() == run().peaks[run().peaks < settled].tolist()
    delays_s = run().delay_s[run().peaks < 4000]
    assert 4.4 < delays_s.min() < 4.9 and 5.9 < delays_s.max() < 6.3


def test_the_counts_add_up():
    for each in (run(), run(build="integer"), run(soft_float=True), run("reward")):
        assert each.cycles == sum(each.by_function.values()) > each.instructions > 0
        assert sum(each.cycles_per_sample.values()) == pytest.approx(each.cycles / len(ECG.signal))
    assert run("reward").by_stage["BayeSlope"] == 0
    assert run(soft_float=True).peaks.tolist() == run().peaks.tolist()
    assert run(soft_float=True).by_stage["BayeSlope"] > 5 * run().by_stage["BayeSlope"]


def test_clipping_is_reported():
    assert not run().warnings
    step = ECG.signal + 1e6 * (ECG.time_s > 20)
    assert "clipped 5 s" in firmware.run(step, ECG.fs, build="tuned").warnings[0]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"preset": "robust"}, "no robust preset.*paper preset"),
        ({"preset": bk.PAPER.replace(filter="bandpass")}, "no filter='bandpass'"),
        ({"preset": bk.PAPER.replace(tails_rule="online")}, "no tails_rule='online'"),
        ({"preset": "mine"}, "Unknown preset"),
        ({"design": "best"}, "Unknown design"),
        ({"build": "fast"}, "Unknown build.*'tuned'"),
        ({"overflow": True}, "build='integer'"),
        ({"build": "integer", "soft_float": True}, "no float"),
        ({"code": len}, "must be C"),
        ({"code": "/* void filter() {} */ int f(void) { return 0; }"}, "replaces no part"),
        ({"code": "void centroid_add(int *c, int v) {}"}, "build='integer'"),
    ],
)
def test_what_it_cannot_do_is_refused(options, says):
    with pytest.raises(bk.InputError, match=says):
        firmware.run(ECG, **options)


def test_unusable_signals_are_refused():
    for signal in ([], [1.0, 2.0], np.zeros(1000), np.full(1000, np.nan), "ecg"):
        with pytest.raises(bk.InputError):
            firmware.run(signal, 250)


NAIVE_MINIMUM = """
void sliding_min(const int16_t *x, int16_t *out, int n, int width) {
    for (int i = 0; i < n; i++) {
        out[i] = x[i];
        for (int k = 1; k < width; k++) if (x[i + k] < out[i]) out[i] = x[i + k];
    }
}"""


def test_your_own_stage_is_run_and_counted():
    pytest.importorskip("ziglang")
    mine = run(code=NAIVE_MINIMUM)
    assert mine.peaks.tolist() == run().peaks.tolist()
    assert mine.by_stage["filter"] > 5 * run().by_stage["filter"]
    assert next(iter(mine.by_line)) == ("cell.c", 5)


def test_your_own_stage_with_the_wrong_types_names_its_line():
    pytest.importorskip("ziglang")
    with pytest.raises(bk.InputError, match=r"cell\.c, line 2.*conflicting types"):
        run(code=NAIVE_MINIMUM.replace("int16_t *out", "int32_t *out"))


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("build", ["tuned", "integer"])
def test_the_energy_is_that_of_the_cycles_worked_by_hand(design, build):
    each = run(design, build)
    on_cluster = each.by_stage["BayeSlope"] if build == "tuned" else 0
    fc_s, cluster_s = (each.cycles - on_cluster) / 170e6, on_cluster / 110e6
    by_hand_mj = 6.66 * fc_s + 3.8725 * cluster_s + 0.00585 * (25 - fc_s - cluster_s)
    transfer_mj = each.energy.by_stage_mj.get("transfer", 0)
    assert each.energy.total_mj - transfer_mj == pytest.approx(by_hand_mj, rel=1e-4)
    assert (transfer_mj > 0) == (on_cluster > 0)
    assert each.energy.cycles_origin == f"counted cycles ({build} build)"


def test_the_chip_moves_the_energy_and_not_the_cycles():
    frugal = run(chip=bk.Chip(kept_banks=0))
    assert frugal.cycles == run().cycles
    assert frugal.energy.chip.kept_kib == 32  # one bank would hold the data, but not the code too
    assert frugal.energy.total_mj < run().energy.total_mj


@each_build
def test_counted_cycles_stand_in_for_a_run(build):
    for design in DESIGNS:
        result = bk.detect(ECG, design=design, preset="paper")
        energy = bk.estimate_energy(result, cycles=firmware.counted_cycles(build))
        assert energy.total_mj == pytest.approx(run(design, build).energy.total_mj, rel=0.02)


def test_counted_cycles_follow_the_parameters():
    def plain(**changes):
        return firmware.counted_cycles("plain", bk.PAPER.replace(**changes))

    assert plain(use_prior=False).bayeslope < plain().bayeslope / 5
    assert plain(noise_element_s=0.04).preprocessing > 1.15 * plain().preprocessing
    assert plain(window_s=4.0).preprocessing < plain().preprocessing
    assert plain(window_s=4.0).ram_bytes > plain().ram_bytes + 10_000
    assert plain(tail_low=0.3, tail_high=3.0).bayeslope == plain().bayeslope
    with pytest.raises(bk.InputError, match="robust"):
        firmware.counted_cycles("plain", "robust")
