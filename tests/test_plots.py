"""Exploring without a panel: `.plot()`, `.to_frame()` and what objects show of themselves."""

import os
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient

import bayeslope_kit as bk
from bayeslope_kit.detection import SPECS, _jit


@pytest.fixture(autouse=True)
def closed():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def ecg():
    return replace(bk.simulated_cohort().recordings[32], name="_costs $5 and $6")


def marked_s(ax, marker):
    lines = [line for line in ax.lines if line.get_marker() == marker]
    return sorted(time_s for line in lines for time_s in line.get_xdata())


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_recording_brings_its_own_rate(ecg):
    assert bk.detect(ecg).peaks.tolist() == bk.detect(ecg.signal, ecg.fs).peaks.tolist()
    for fs in (500, "reward"):
        with pytest.raises(bk.InputError, match="own rate"):
            bk.detect(ecg, fs)
    with pytest.raises(bk.InputError, match="argument fs"):
        bk.detect(ecg.signal)


def test_a_results_plot_marks_who_found_each_beat_and_every_error(ecg):
    wrong = replace(ecg, beats=np.sort(np.append(np.delete(ecg.beats, 20), ecg.beats[30] + 45)))
    result = bk.detect(wrong, preset="paper")
    scored, ax = bk.score(result.peaks, wrong.beats, ecg.fs), result.plot(2, 20)
    assert len(scored.misses) and len(scored.false_beats)
    for marker, samples in {
        "^": result.peaks[~result.from_bayeslope],
        "s": result.peaks[result.from_bayeslope],
        "o": scored.misses,
        "x": scored.false_beats,
    }.items():
        assert marked_s(ax, marker) == [t for t in samples / ecg.fs if 2 <= t < 20]
    assert ax.get_xlim() == (2, 20) and "BayeSlope runs" in keys(ax)
    assert not ax._left_title.get_parse_math() and ecg.name in ax.get_title("left")
    assert "missed beat" not in keys(bk.detect(ecg.signal, ecg.fs).plot())


def test_a_long_plot_is_thinned_and_shows_its_gaps(ecg):
    signal = np.tile(ecg.signal, 300)
    signal[50_000:60_000] = np.nan
    ax = bk.detect(signal, ecg.fs).plot()
    assert max(len(line.get_xdata()) for line in ax.lines) <= 4000
    assert np.nanmax(ax.lines[0].get_ydata()) == np.nanmax(signal)
    assert ax.get_xlabel() == "Time (h)" and "gap" in keys(ax)


def test_each_plot_draws_on_the_axes_that_it_is_given_and_fits(ecg):
    result = bk.detect(ecg)
    for thing in (ecg, result, bk.compare(ecg), bk.estimate_energy(result)):
        figure, ax = pyplot.subplots(layout="constrained")
        assert thing.plot(ax=ax) is ax and ax.has_data()
        figure.canvas.draw()
        assert figure.get_tightbbox().width <= figure.get_figwidth()
        with pytest.raises(bk.InputError, match="one matplotlib Axes"):
            thing.plot(ax=[ax])
    assert len(pyplot.get_fignums()) == 4


@pytest.mark.parametrize("span", [(30, 40), (5, 5), (9, 2), ("a", 3), (np.nan, 3), ((2, 5),)])
def test_an_empty_span_is_refused(ecg, span):
    with pytest.raises(bk.InputError, match="two times in seconds"):
        ecg.plot(*span)


def test_a_comparisons_plots_show_a_users_detector_where_it_has_a_figure(ecg):
    detectors = dict.fromkeys(("priced", "_unpriced"), lambda signal, fs: ecg.beats[::2])
    found = bk.compare(ecg, detectors=detectors, cycles_per_sample={"priced": 100})
    assert keys(found.plot())[-2:] == ["priced", "_unpriced"]
    ax = found.plot("tradeoff")
    assert keys(ax) == ["REWARD", "BayeSlope", "Adaptive", "priced"]
    assert ax.lines[-1].get_xydata().tolist() == [
        [found.value(m, "priced") for m in ("energy_mj", "f1")]
    ]
    with pytest.raises(bk.InputError, match="'tradeoff'"):
        found.plot("energy")


def test_the_energys_bars_are_its_stages(ecg):
    energy = bk.estimate_energy(bk.detect(ecg, preset="paper"))
    assert [bar.get_width() for bar in energy.plot().patches] == list(energy.by_stage_mj.values())


def test_a_results_table_has_a_row_per_beat(ecg):
    result = bk.detect(ecg, preset="paper")
    table = result.to_frame()
    assert table["sample"].tolist() == result.peaks.tolist()
    assert table["rr_s"][1:].tolist() == pytest.approx(np.diff(table["time_s"]))
    assert (table["detector"] == "bayeslope").tolist() == result.from_bayeslope.tolist()


def test_parameters_show_every_value_and_unit_as_code_that_makes_them():
    shown = repr(bk.ROBUST)
    assert eval(shown, {"Parameters": bk.Parameters}) == bk.ROBUST
    assert all(f"{name}=" in shown for name in SPECS)
    assert "window_s=1.75,  # Window (s)" in shown


def test_kernels_compile_if_numba_drops_its_private_option(monkeypatch):
    from numba.core.cpu import CPUTargetOptions

    for owner in CPUTargetOptions.__mro__:
        if "_nrt" in vars(owner):
            monkeypatch.delattr(owner, "_nrt")

    def double(x):
        return 2 * x

    assert _jit.kernel(double)(2) == _jit.lean_kernel(double)(2) == 4
    with pytest.raises(KeyError, match="_nrt"):  # so the stand-in does what such a release would
        _jit._compiled(lambda x: x, _nrt=False)(1)


def test_a_plot_shows_doubtful_stretches_and_whose_labels_it_scores_against():
    ecg = bk.real_recording(labelled=True)
    ax = replace(bk.detect(ecg), doubtful=np.array([[720, 1440]])).plot(0, 10)
    (band,) = (c for c in ax.collections if c.get_hatch())
    assert band.get_paths()[0].get_extents().intervalx.tolist() == [2, 4] and "doubtful" in keys(ax)
    assert "model-labelled" in ax.texts[0].get_text().replace("-\n", "-")
    assert "model-labelled" in repr(bk.compare(ecg))


def test_a_notebook_still_shows_figures_after_one_of_ours():
    sources = ("import bayeslope_kit as bk; bk.simulate(5).plot()", "bk.simulate(6).plot()")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    NotebookClient(notebook, timeout=120).execute(env=environment)
    for cell in notebook.cells:
        assert sum("image/png" in output.get("data", ()) for output in cell.outputs) == 1
