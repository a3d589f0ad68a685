"""Lesson 11: what its text claims, held against its panels and the firmware."""

import sys

import captions
import course
import mutants
import pytest
from captions import number

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.course.lesson11 import loops, measures
from bayeslope_kit.detection import DESIGNS
from bayeslope_kit.firmware import cores
from bayeslope_kit.widgets import lesson11

ECG = bk.real_recording(labelled=True)


def reader(panel):
    says = captions.reader(panel)
    return lambda **values: says(**values).replace(",", "")


@pytest.mark.parametrize("core", cores.CORES)
def test_the_loops_build_to_their_shipped_images(core):
    pytest.importorskip("ziglang")
    shipped = cores.Image.load(loops.image_path(core))
    assert loops.built(core) == shipped, "run python -m bayeslope_kit.course.lesson11.loops"


def test_the_listings_are_those_that_the_text_describes():
    def listing(function, core="fabric"):
        return {s.text.split()[1]: round(s.cycles, 1) for s in loops.counted(function, core).steps}

    assert listing("energy") == {"lh": 2, "addi": 1, "mul": 3, "add": 1, "bne": 3}
    assert loops.counted("energy", "fabric").steps[-1].text.endswith("bne a0, a1, 000a")
    assert len(loops.counted("mean", "fabric").steps) == 8 and listing("mean")["div"] == 38
    assert sum(cycles < 0.3 for cycles in listing("greatest").values()) == 2
    fabric, cluster = listing("greatest"), listing("greatest", "cluster")
    assert (cluster["lh"], cluster["blt"]) == pytest.approx((fabric["lh"] - 1, fabric["blt"] + 1))
    soft = " ".join(step.text for step in loops.counted("float_mean", "fabric").steps)
    assert all(f"call __{name}sf3" in soft for name in ("sub", "div", "add"))
    assert [round(loops.counted("float_mean", core).cycles) for core in cores.CORES] == [489, 24]
    for function in loops.LOOPS:
        loop = loops.counted(function, "fabric")
        assert sum(step.cycles for step in loop.steps) == pytest.approx(loop.cycles, rel=0.01)


def test_which_core_wins_depends_on_the_measure_and_the_reading():
    says = reader(lesson11.two_cores)
    assert "0.80 1.00 0.77." in says()
    assert "1.24 1.55 1.20." in says(measure="Time (ns)")
    assert "0.72 0.90 0.70." in says(measure="Energy (pJ)")
    assert "1.36 1.69 1.31." in says(measure="Energy (pJ)", one_core_mw=7.3)


def test_the_profile_moves_as_the_text_says():
    def stages(build, **changes):
        p = bk.PAPER.replace(**changes)
        return measures.first_stretch(ECG, "adaptive", build, p).cycles_per_sample

    plain, tuned = stages("plain"), stages("tuned")
    assert [round(sum(each.values()), -1) for each in (plain, tuned)] == [1320, 290]
    assert stages("plain", use_prior=False)["BayeSlope"] < plain["BayeSlope"] / 10
    assert stages("plain", opening_s=0.4)["filter"] > 1.05 * plain["filter"]
    assert stages("tuned", opening_s=0.4)["filter"] == pytest.approx(tuned["filter"], rel=0.03)
    assert tuned["filter"] / sum(tuned.values()) == pytest.approx(0.5, abs=0.02)
    assert tuned["BayeSlope"] < tuned["Rel-En"] < 90 and round(plain["Rel-En"], -1) == 300


def test_software_float_costs_what_the_text_says():
    says = reader(lesson11.software_float)
    for settings, cycles in (
        ({}, 800),
        ({"unit": False}, 14_700),
        ({"build": "tuned", "unit": False}, 1800),
        ({"build": "integer"}, 140),
    ):
        assert number(says(**settings), "# cycles") == pytest.approx(cycles, rel=0.02)
    total, lines = measures.bayeslope_lines("plain", False)
    assert sum(lines.values()) == pytest.approx(total, rel=0.01)
    assert all("expf(" in line or "log" in line for line in list(lines)[:4])


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("p", [bk.PAPER, bk.PAPER.replace(window_s=1.0, closing_s=0.5)])
def test_the_picture_of_the_buffers_reports_a_beat_when_the_firmware_does(design, p):
    run = firmware.run(bk.simulate(40, 70), design=design, preset=p, build="tuned")
    shortest_s, longest_s = measures.delays_s(design, p)
    early = run.peaks < 30 * 250  # the recording's end flushes the rest
    assert early.sum() > 30
    for beat_s, delay_s in zip(run.peaks[early] / 250, run.delay_s[early], strict=True):
        before, then = (measures.held_at(beat_s + delay_s + d, design, p) for d in (-0.004, 0))
        ahead_s = p.qrs_max_s  # BayeSlope finishes a QRS that is open at a window's end
        assert before.decided_s <= beat_s < then.decided_s + ahead_s
        assert then.inbox[0] == pytest.approx(then.inbox[1])
        assert shortest_s - ahead_s <= delay_s <= longest_s + 1e-9


def test_a_longer_window_costs_memory_and_delay():
    says = reader(lesson11.streaming)
    assert "2.7 to 4.5 s" in says() and "4.5 to 6.2 s" in says(design="adaptive")
    shorter, longer = (says(design="adaptive", window_s=s) for s in (1.9, 2.0))
    assert number(shorter, "# KiB") < 16 < number(longer, "# KiB")


def test_neither_guess_closes_the_gap_to_the_paper():
    says = reader(lesson11.beside_the_paper)
    gaps = [number(says(power_mw=mw), "implies # times") for mw in (3.87, 7.3, 19.85)]
    assert gaps == [9.3, 4.9, 1.8]
    assert number(says(code="plain build, software float"), "implies # times") == 0.5
    assert 94 < number(says(code="tuned build"), "implies # times") < 96

    result = bk.detect(ECG, design="bayeslope", preset="paper")
    implied = bk.Cycles(preprocessing=0, reward=0, bayeslope=measures.implied_cycles(19.85))
    on_eight = bk.estimate_energy(result, chip=bk.Chip(one_core_mw=19.85), cycles=implied)
    fitted_mj = bk.estimate_energy(result).by_stage_mj["BayeSlope"]
    assert on_eight.by_stage_mj["BayeSlope"] == pytest.approx(fitted_mj, rel=0.003)


@pytest.mark.parametrize("code", ["", "plain build", "integer build"])
def test_the_bars_are_the_energy_models(code):
    for design in DESIGNS:
        result, cycles = bk.detect(ECG, design=design, preset="paper"), measures.costs(code)
        parts = measures.segment_mj(design, result.triggered_share, cycles, bk.Chip())
        want_mj = bk.estimate_energy(result, cycles=cycles).per_segment_mj
        assert sum(parts.values()) == pytest.approx(want_mj, rel=0.005)


def test_adaptivity_pays_when_the_text_says():
    says = reader(lesson11.when_it_pays)

    def saving(code="tuned build", **settings):
        return number(says(code=code, **settings), "saves # %")

    assert round(saving("")) == 25 and round(saving("plain build, software float")) == 30
    assert saving() < 1 and 5 < saving(percent=0) < 6
    assert "loses 2." in says(code="tuned build", percent=100)
    assert [round(saving(percent=10, banks=banks)) for banks in (8, 2)] == [5, 6]
    assert 45 < saving(percent=10, banks=2, wake_ms=10.0) < 55


def test_the_cell_that_compiles_says_how_to_install_a_compiler(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    (lesson,) = course.FOLDER.glob("11_*.ipynb")
    (cell,) = (source for source in course.cells(lesson, "code") if "compile_c" in source)
    exec(cell, {"firmware": firmware, "ecg": ECG})
    assert "chip" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "answer", "hint"),
    [
        ("fabric_cycles", lambda executed: len(executed), "number of instructions"),
        ("fabric_cycles", lambda executed: sum({"alu": 1}[k] for k in executed), "missing"),
        (
            "fabric_cycles",
            lambda executed: sum({"load": 2, "mul": 3, "div": 38}.get(k, 1) for k in executed),
            "taken costs 3",
        ),
        ("longest_delay_s", lambda w, ahead, n: ahead + n * w, "shortest"),
        ("longest_delay_s", lambda w, ahead, n: (n + 1) * w, "look ahead"),
        ("longest_delay_s", lambda w, ahead, n: (n + 1) * (w + ahead), "once"),
        ("adaptive_saving", lambda e, b, s: 100 * (1 - s) * b / (e + b), "percentage"),
        ("adaptive_saving", lambda e, b, s: (e + s * b) / (e + b), "still spent"),
        ("adaptive_saving", lambda e, b, s: s * b / (e + b), "do not trigger"),
        ("adaptive_saving", lambda e, b, s: 1 - s, "always_mj"),
    ],
)
def test_a_usual_slip_gets_its_hint(name, answer, hint):
    verdict = course.verdict_on(name, answer)
    assert not verdict.passed and hint in verdict.hint


@pytest.mark.parametrize("name", ["fabric_cycles", "longest_delay_s", "adaptive_saving"])
def test_no_small_change_to_a_solution_passes(name):
    assert mutants.survivors(name) == []
