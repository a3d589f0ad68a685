"""The shipped images, and their stages on the emulator against scipy and NumPy."""

import re

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from bayeslope_kit.detection import PAPER
from bayeslope_kit.firmware import _board
from bayeslope_kit.firmware._images import (
    SHIPPED,
    compiled,
    image_path,
    shipped,
    simulated_ecg_uv,
    sources,
)
from bayeslope_kit.firmware._settings import as_words, settings_for
from bayeslope_kit.firmware.cores import Machine

each_front = pytest.mark.parametrize("build", ["plain", "tuned"])


def started(build, p=PAPER):
    machine = Machine(shipped(build, "fabric"))
    words = as_words(settings_for("adaptive", p))
    assert 0 < machine.call("detector_start", words, machine.reserve(40_000), 40_000) <= 40_000
    return machine


@pytest.mark.parametrize(("build", "part"), SHIPPED)
def test_the_source_builds_to_the_shipped_image(build, part):
    pytest.importorskip("ziglang")
    assert compiled(build, part) == shipped(build, part), "run python -m bayeslope_kit.firmware"
    assert not re.search(r"[/\\]", image_path(build, part).read_text("utf-8")), "it holds a path"


def test_the_integer_build_and_the_fabric_controller_have_no_float():
    def float_routines(build, part):
        functions = {place.function for place in shipped(build, part).places}
        return [name for name in functions if re.match(r"__\w*[sd]f|(exp|log2?)f", name)]

    assert float_routines("plain", "alone") and float_routines("tuned", "alone")
    assert not float_routines("integer", "alone")
    assert not float_routines("plain", "fabric") and not float_routines("tuned", "fabric")
    assert shipped("integer", "alone").core == "fabric"


def test_the_host_lays_out_the_structs_as_the_header_does():
    header = sources()["detector.h"]

    def fields(struct):
        body = re.search(rf"{{([^{{]*)}} {struct};", header)[1]
        return re.findall(r"(?m)^    \w+ (\w+)[;\[]", body)

    slope = [f"slope.{name}" for name in fields("SlopeSettings")]
    assert list(settings_for("reward", PAPER)) == fields("Settings")[:-1] + slope
    assert fields("Job")[:7] == ["reported", "count", "beats", "first", "end", "start", "stop"]
    assert f"MAX_BEATS {_board._FIRST - _board._BEATS} " in header
    assert f"MAX_MARGINS {_board._MARGINS} " in header


def test_the_detector_does_not_start_with_too_little_memory_or_a_wild_setting():
    machine, settings = Machine(shipped("tuned", "fabric")), settings_for("adaptive", PAPER)
    needed = machine.call("detector_start", as_words(settings), machine.reserve(0), 0)
    for size, starts in ((needed - 4, False), (needed, True)):
        arena = machine.reserve(size)
        assert machine.call("detector_start", as_words(settings), arena, size) == needed
        assert (machine.call("detector_wanted") > 0) == starts
    for wild in ({"window": 1001}, {"opening": 50}, {"slope.qrs_max": 61}, {"slope.history": 13}):
        assert machine.call("detector_start", as_words(settings | wild), arena, needed) == -1
        assert machine.call("detector_wanted") == 0


@each_front
def test_sliding_extremes_are_numpys(build):
    rng, machine = np.random.default_rng(1), started(build)
    for n, width in ((1, 1), (1, 51), (7, 3), (51, 51), (52, 51), (300, 75), (40, 125)):
        x, out = rng.integers(-32768, 32768, n + width - 1).astype(np.int16), np.zeros(n, np.int16)
        for name, extreme in (("sliding_min", np.min), ("sliding_max", np.max)):
            machine.call(name, x, out, n, width)
            assert out.tolist() == extreme(sliding_window_view(x, width), axis=1).tolist()


@each_front
@pytest.mark.parametrize("element", [[0], [0, 1, 5, 1, 0], [0, 5, 10, 30, 50, 30, 10, 5, 0]])
def test_the_filter_is_scipys_to_the_nearest_microvolt(build, element):
    width, x = len(element), simulated_ecg_uv()[:700]
    p = PAPER.replace(noise_element_s=width / 250, noise_element_uv=float(max(element)))
    reach = 124 + width - 1
    level = x - ndimage.grey_closing(ndimage.grey_opening(x, 51), 75)
    closed = ndimage.grey_erosion(ndimage.grey_dilation(level, structure=np.array(element)), width)
    opened = ndimage.grey_dilation(ndimage.grey_erosion(level, structure=np.array(element)), width)
    out = np.zeros(400, np.int16)
    started(build, p).call("filter", x, out, len(out), reach)
    assert out.tolist() == np.rint((closed + opened) / 2)[reach : reach + len(out)].tolist()


@each_front
@pytest.mark.parametrize("gain", [0, 0.002, 1, 12, 60])
def test_relative_energy_is_numpys_at_any_loudness(build, gain):
    ramp = np.linspace(0.1, 1, 673)  # so that the sums outgrow 32 bits part of the way through
    x = np.clip(simulated_ecg_uv()[:673] * ramp * gain, -32768, 32767).astype(np.int16)
    near, around = (np.convolve(x.astype(float) ** 2, np.ones(n), "same") for n in (35, 237))
    want = (16.0 * x * near / np.maximum(around, 1))[118:-118]
    out = np.zeros(437, np.int32)
    started(build).call("relative_energy", x, out, len(out), 35, 237)
    allowed = 1 + (build == "tuned") * 16.0 * abs(x[118:-118].astype(float)) * 2**-12
    assert np.all(abs(out - want) <= allowed)
