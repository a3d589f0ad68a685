"""The firmware's C, away from the emulator: on this computer under sanitizers, and for ARM."""

import re
import shutil
import subprocess
from functools import cache

import numpy as np
import pytest

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.detection import DESIGNS, ORDERED_PAIRS, PAPER, SPECS
from bayeslope_kit.firmware import cores
from bayeslope_kit.firmware._board import play
from bayeslope_kit.firmware._images import images_for, simulated_ecg_uv
from bayeslope_kit.firmware._settings import as_words, settings_for

STRICT = ["-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Werror"]
STRICT += ["-Wdouble-promotion"]
CHECKED = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
each_build = pytest.mark.parametrize("build", firmware.BUILDS)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    for name, text in firmware.board_files().items():
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="module")
def native(folder, request):
    """A function that runs samples through a build, compiled for this computer."""
    if not shutil.which("cc"):
        pytest.skip("no C compiler called cc")
    files = [f.name for f in folder.glob("*.c") if f.name not in ("arena.c", "self_test.c")]
    joined = "".join(f'#include "{name}"\n' for name in files)
    (folder / "joined.inc").write_text(
        joined + request.path.with_name("native_board.c").read_text()
    )

    @cache
    def program(build, flags):
        out = folder / f"{build}{len(flags)}"
        command = ["cc", *STRICT, *flags, f"-DBUILD_{build.upper()}", "-xc", "joined.inc"]
        subprocess.run([*command, "-lm", "-o", out], cwd=folder, check=True)
        return out

    def run(build, ecg_uv, settings, repeats=1, flags=CHECKED):
        given = np.r_[repeats, as_words(settings)].astype(np.int32).tobytes()
        given += np.asarray(ecg_uv).astype(np.int16).tobytes()
        done = subprocess.run(
            [program(build, tuple(flags))], input=given, capture_output=True, timeout=120
        )
        assert done.returncode == 0, (done.stderr.decode(), settings)
        return np.array(done.stdout.split(), np.int64)

    return run


def extreme_signals():
    rng, t = np.random.default_rng(0), np.arange(4000)
    rails = np.array([-32768, 32767])
    ecg = simulated_ecg_uv()[:4000].astype(int)
    return {
        "flat": 0 * t,
        "on the lower rail": 0 * t - 32768,
        "rail to rail every sample": rails[t % 2],
        "rail to rail at random": rng.choice(rails, len(t)),
        "loud square wave": rails[t // 20 % 2],
        "loud noise": rng.integers(-32768, 32768, len(t)),
        "one count of noise": rng.integers(0, 2, len(t)),
        "spikes as close as beats can be": 32767 * (t % 26 < 7),
        "a ramp": 16 * t - 32000,
        "silence, then clipping": np.clip(ecg * 60, *rails) * (t > 2000),
        "clipping, then a whisper": np.where(t < 2000, np.clip(ecg * 60, *rails), ecg // 200),
    }


def corner_parameters(seed):
    """Every number at one end of its range, and every switch of the paper's at random."""
    rng = np.random.default_rng(seed)
    values = {n: (s.low, s.high)[rng.integers(2)] for n, s in SPECS.items() if not s.choices}
    for smaller, larger in ORDERED_PAIRS:
        values[smaller] = max(min(values[smaller], values[larger]), SPECS[smaller].low)
    switches = {n: bool(rng.integers(4)) for n in ("mirror", "use_prior", "use_sigmoid")}
    return PAPER.replace(**values, **switches)


@each_build
def test_extreme_inputs_and_parameters_are_safe(native, build):
    for k, (name, signal) in enumerate(extreme_signals().items()):
        for turn, p in enumerate((PAPER, PAPER, corner_parameters(k), corner_parameters(99 + k))):
            design = DESIGNS[1 + turn % 2] if (k + turn) % 5 else "reward"
            beats = native(build, signal, settings_for(design, p, overflow=turn == 1))
            assert np.all(np.diff(np.r_[-1, beats, len(signal)]) > 0), (name, p)
            assert len(beats) == 0 or np.ptp(signal) > 0


@each_build
def test_a_recording_may_end_anywhere(native, build):
    for length in (0, 1, 2, 245, 246, 247, 436, 437, 438, 683, 874, 875, 1311):
        beats = native(
            build, simulated_ecg_uv()[:length], settings_for(DESIGNS[1 + length % 2], PAPER)
        )
        assert np.all((beats >= 0) & (beats < length))
        assert len(beats) >= length // 200


@each_build
def test_this_computer_and_the_emulator_find_the_same_beats(native, build):
    for p in (PAPER, corner_parameters(1)):
        settings = settings_for("adaptive", p)
        emulated = play(simulated_ecg_uv(), settings, *images_for(build, "adaptive")).beats
        assert len(emulated) > 20
        assert native(build, simulated_ecg_uv(), settings).tolist() == emulated.tolist()


def test_the_integer_build_lasts_a_day(native):
    minute = bk.simulate(60.0, 150.0, rr_variability=0.0, sway_uv=0.0, amplitude_swing=0.2)
    ecg_uv = minute.signal[minute.beats[0] + 50 : minute.beats[-1] + 50]
    labels = minute.beats[1:] - minute.beats[0] - 50
    repeats = 24 * 3600 * 250 // len(ecg_uv) + 1
    flags = ["-O2", "-fsanitize=signed-integer-overflow,shift", "-fno-sanitize-recover=all"]
    beats = native("integer", ecg_uv, settings_for("bayeslope", PAPER), repeats, flags)
    day = (labels + len(ecg_uv) * np.arange(repeats)[:, None]).ravel()
    assert bk.score(beats, day, 250).f1 > 99.5
    assert bk.score(beats, day[-9000:], 250).f1 > 99.5  # the last hour


def test_the_guides_command_passes_the_self_test_and_a_wrong_vector_fails_it(folder, tmp_path):
    if not shutil.which("cc"):
        pytest.skip("no C compiler called cc")
    for name in firmware.board_files():
        shutil.copy(folder / name, tmp_path)
    command = re.search(r"(?m)^cc .*", (folder / "README.md").read_text("utf-8"))[0]
    vectors = tmp_path / "vectors.h"
    spoilt = re.sub(r"(ADAPTIVE_BEATS\[\] = \{\s+)\d+", r"\g<1>0", vectors.read_text())
    vectors.write_text(spoilt)
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "REWARD: passed (0)\nBayeSlope: passed (0)\nadaptive: FAILED (2)\n"
    assert done.returncode == 1


@each_build
def test_compiles_for_a_cortex_m4_without_a_warning(folder, build):
    pytest.importorskip("ziglang")
    (folder / "all.inc").write_text("".join(f'#include "{f.name}"\n' for f in folder.glob("*.c")))
    target = ["-target", "thumb-freestanding-eabihf", "-mcpu=cortex_m4+vfp4d16sp", "-ffreestanding"]
    flags = [*target, *STRICT, "-Os", f"-DBUILD_{build.upper()}"]
    done = cores.zig(["cc", *flags, "-c", "-x", "c", "all.inc", "-o", "all.o"], folder)
    assert (done.returncode, done.stderr) == (0, "")
    assert (folder / "all.o").read_bytes()[18] == 40  # ELF's number for ARM
