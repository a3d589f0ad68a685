import asyncio
import base64
import io

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from bayeslope_kit import InputError
from bayeslope_kit.detection import SPECS
from bayeslope_kit.plots import Canvas
from bayeslope_kit.plots._lettering import StampingCanvas
from bayeslope_kit.plots._style import STYLE, legend
from bayeslope_kit.ui import _picture
from bayeslope_kit.ui._controls import parameter, slider
from bayeslope_kit.ui._panel import Panel, Progress
from bayeslope_kit.ui._sources import _SOURCES

SIZE_PX = (320, 200)


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)))


def paint(axes, height=1.0, start=0, top=3, name="a", colour="red", grid=False, tick="black"):
    for ax in axes.values():
        ax.plot([0, 2, 4, 6], [0, height, 0, height], color=colour, label=name)
        ax.text(3, height, f"{height}")
        ax.set(xlim=(start, start + 5), ylim=(0, top), xlabel="x", ylabel="y")
        ax.grid(grid)
        ax.tick_params(labelcolor=tick)
    if name:
        legend(axes["a"])


def laid_out_canvas(scale):
    canvas = Canvas("a;b", SIZE_PX, sharex=True)
    canvas.draw(paint)
    return canvas, canvas.png(scale)


@pytest.mark.parametrize("scale", [1.0, 2.0])
def test_a_reused_picture_equals_one_drawn_whole(scale):
    canvas, first = laid_out_canvas(scale)
    changes = {"height": 2.0, "start": 1, "top": 4, "colour": "blue", "grid": True, "tick": "red"}
    for change in [*({key: value} for key, value in changes.items()), {"name": "b"}, {"name": ""}]:
        canvas.draw(lambda axes, change=change: paint(axes, **change))
        reused = canvas.png(scale)
        assert reused != first, change
        canvas._backdrops.clear()
        assert reused == canvas.png(scale), change
        canvas.draw(paint)
        assert canvas.png(scale) == first, change


def test_the_picture_is_what_matplotlib_draws():
    canvas, png = laid_out_canvas(1.0)
    with matplotlib.rc_context(STYLE):
        canvas.figure.canvas.draw()
    whole = np.asarray(canvas.figure.canvas.buffer_rgba())[..., :3]
    assert np.array_equal(pixels(png), whole)


@pytest.mark.parametrize("text", ["Ågy (µV) −12.5", "W", " "])
@pytest.mark.parametrize(
    "style", [{}, {"size": 22, "style": "italic"}, {"color": "r", "alpha": 0.4}]
)
def test_a_stamped_text_is_the_one_that_matplotlib_sets(text, style):
    def drawn(canvas_type):
        figure = Figure((3, 1), 100)
        canvas = canvas_type(figure)
        figure.text(20, 40, text, transform=None, va="baseline", **style)
        canvas.draw()
        return np.asarray(canvas.buffer_rgba(), int)

    assert abs(drawn(StampingCanvas) - drawn(FigureCanvasAgg)).max() <= 3


def test_a_label_that_outgrows_the_figure_is_given_room():
    canvas, _ = laid_out_canvas(1.0)
    canvas.draw(lambda axes: paint(axes, top=900_000))
    assert canvas.overflows()
    canvas.png(refit=True)
    assert not canvas.overflows()


def make_panel(fault=None):
    calls = []

    def draw(axes, height, start):
        calls.append((height, start))
        if height == 3 and fault:
            raise fault
        paint(axes, height, start)
        return f"<{height}>\nnext"

    controls = {"height": slider("Height", 1, 0, 3), "start": slider("Start", 0, 0, 3)}
    return Panel("A & B", Canvas("a", SIZE_PX), draw, controls), calls


def test_controls_redraw_and_reset_draws_once():
    panel, calls = make_panel()
    panel.controls["height"].value, panel.controls["start"].value = 2, 1
    assert panel.caption.value == "&lt;2&gt;<br>next"
    panel.reset()
    assert calls == [(1, 0), (2, 0), (2, 1), (1, 0)]


def test_a_quick_frame_is_followed_by_a_sharp_one(monkeypatch):
    monkeypatch.setattr(_picture, "_SETTLE_S", 0)
    panel, _ = make_panel()

    async def drag():
        panel.controls["height"].value = 2
        quick = pixels(panel.picture.value).shape
        await asyncio.sleep(0.01)
        return quick, pixels(panel.picture.value).shape

    assert asyncio.run(drag()) == ((200, 320, 3), (400, 640, 3))


def test_the_still_holds_the_picture_the_moved_controls_and_the_caption():
    panel, _ = make_panel()
    panel.controls["height"].value = 2
    still = panel._still()
    assert base64.b64decode(still["image/png"]) == panel.picture.value
    for part in ("A &amp; B", "Height: 2", "&lt;2&gt;", 'width="320"', still["image/png"]):
        assert part in still["text/html"]
    assert "Start" not in still["text/html"]


def test_a_fault_is_shown_and_the_panel_recovers(monkeypatch):
    monkeypatch.delenv("BAYESLOPE_STRICT", raising=False)
    panel, _ = make_panel(KeyError("<lost>"))
    panel.controls["height"].value = 3
    assert "KeyError" in panel.caption.value and "&lt;lost&gt;" in panel.caption.value
    panel.controls["height"].value = 2
    assert "bk-error" not in panel.caption.value


def test_strict_raises_a_fault_but_only_shows_bad_input(monkeypatch):
    monkeypatch.setenv("BAYESLOPE_STRICT", "1")
    with pytest.raises(KeyError):
        make_panel(KeyError())[0].controls["height"].value = 3
    panel, _ = make_panel(InputError("Too high: lower it."))
    panel.controls["height"].value = 3
    assert ">Too high: lower it.<" in panel.caption.value


def test_a_parameter_shows_its_unit_and_where_its_value_comes_from():
    assert parameter("window_s").description == "Window (s) <em>paper: 1.75</em>"
    assert parameter("upper_threshold").tooltip == "Upper threshold authors' code: 0.4"
    assert parameter("bandpass_low_hz").tooltip == "Band-pass from (Hz) ours: 8"
    assert parameter("second_look").tooltip == "Second look our addition"
    credited = [name for names in _SOURCES.values() for name in names]
    assert len(credited) == len(set(credited)) and all(SPECS[name].in_paper for name in credited)


def test_a_value_from_the_page_is_the_number_that_the_slider_shows():
    control = parameter("window_s")
    control.set_state({"value": 1 + 14 * 0.05})
    assert control.value == 1.7
    control.value = 9
    assert control.value == control.max


def test_progress_shows_only_while_it_runs():
    bar = Progress()
    assert [bar.layout.visibility for _ in bar.over("ab")] == ["visible"] * 2
    assert (bar.value, bar.layout.visibility) == (2, "hidden")
