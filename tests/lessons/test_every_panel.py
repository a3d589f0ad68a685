"""Every control of every panel, driven to both ends. Choose a lesson with `-k lesson03`."""

import course
import ipywidgets as widgets
import pytest

from bayeslope_kit.ui import _picture
from bayeslope_kit.ui._panel import Panel


def pytest_generate_tests(metafunc):
    pairs = []
    for module in course.panel_modules():
        try:
            pairs += [(module, name) for name in course.panel_names(module)]
        except Exception:  # fail as this module's own test, and let the others run
            pairs.append((module, "import"))
    metafunc.parametrize(("module", "name"), pairs)


def panels_in(widget):
    if isinstance(widget, Panel):
        return [widget]
    return [panel for child in getattr(widget, "children", ()) for panel in panels_in(child)]


def ends(control):
    """The trait to set, and its extreme values other than the present one."""
    if hasattr(control, "options"):
        return "index", {0, len(control.options) - 1} - {control.index}
    if isinstance(control.value, bool):
        return "value", {not control.value}
    if isinstance(control.value, tuple):
        return "value", {(control.min, control.max)} - {control.value}
    return "value", {control.min, control.max} - {control.value}


def assert_well_drawn(panel, where, overflows):
    assert "bk-error" not in panel.caption.value, f"{where}: {panel.caption.value}"
    assert " nan" not in panel.caption.value, f"{where}: {panel.caption.value}"
    if overflows:
        panel.picture.sharpen()  # as happens in the page when the control comes to rest
        assert not panel.picture.canvas.overflows(), f"{where}: something is cut off"


def assert_can_be_dragged(panel):
    """Ask as the page does: for all that can be seen at once, then for the very end."""
    frame = panel.picture.frame
    duration_s, (narrowest_s, widest_s) = frame.geometry["duration"], frame.geometry["widths"]
    for span_s in ([0, widest_s], [duration_s - narrowest_s, duration_s]):
        frame.asked = [*span_s, frame.answered + 1]
        assert_well_drawn(panel, f"at {span_s} s", overflows=False)
        assert frame.geometry["span"] == pytest.approx(span_s)
        assert any(axes["moves"] for axes in frame.geometry["axes"]), "no axes follow the view"


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_each_control_changes_the_picture_at_both_ends(module, name, monkeypatch):
    monkeypatch.setattr(_picture, "_SHARP", 1.0)  # so that first and later frames compare
    shown = course.panel(module, name)
    assert isinstance(shown, widgets.Widget)
    for panel in panels_in(shown):
        assert_well_drawn(panel, "at first", panel.picture.canvas.overflows())
        first_picture, first_values = panel.picture.value, panel.values
        for key, control in panel.controls.items():
            if control.disabled:
                continue
            if isinstance(control, widgets.IntSlider | widgets.FloatSlider):
                steps = (first_values[key] - control.min) / control.step
                assert steps == pytest.approx(round(steps)), f"the page would move {key} to a step"
            trait, values = ends(control)
            for value in sorted(values):
                with panel.one_redraw():
                    for other, first in first_values.items():
                        panel.controls[other].value = first
                    setattr(control, trait, value)
                assert panel.picture.value != first_picture, f"{key} = {value} changes nothing"
                moved_axes = panel.picture.canvas.overflows()
                assert_well_drawn(panel, f"{key} = {value}", moved_axes)
                if moved_axes:  # from now on every picture would differ from the first
                    panel.reset()
                    first_picture = panel.picture.value
        panel.reset()
        assert panel.values == first_values
        if panel.view:
            assert_can_be_dragged(panel)
