"""Read what a panel says at given settings, without making its picture."""

import html
import re
from unittest import mock

from bayeslope_kit.ui._picture import Picture


def unrendered():
    return mock.patch.object(Picture, "show", lambda self, paint: self.canvas.draw(paint))


def reader(make_panel):
    """A function from control values to the caption. Other controls are as they began."""
    with unrendered():
        panel = make_panel()
    first = panel.values

    def says(**values):
        with unrendered(), panel.one_redraw():
            for name, value in {**first, **values}.items():
                panel.controls[name].value = value
        return html.unescape(panel.caption.value)

    return says


def number(caption, pattern):
    """The number that stands where `pattern` has a #."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+(?:\.\d+)?)"), caption)
    assert found, caption
    return float(found[1])
