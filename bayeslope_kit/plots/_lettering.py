"""A canvas that sets each text once. Setting the same labels again was a fifth of every frame."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties


@lru_cache(maxsize=2048)
def _stamp(text: str, font: FontProperties, rgba: Any, dpi: float) -> tuple[Any, int]:
    """The text as an image, and the margin from its left and its bottom to the baseline's start."""
    em_px = math.ceil(font.get_size_in_points() * dpi / 72)
    width_px = RendererAgg(1, 1, dpi).get_text_width_height_descent(text, font, False)[0]
    margin_px = em_px // 2
    slip = RendererAgg(math.ceil(width_px) + 4 * margin_px, 2 * em_px, dpi)
    ink = slip.new_gc()
    ink.set_foreground(rgba, isRGBA=True)
    slip.draw_text(ink, margin_px, 2 * em_px - margin_px, text, font, 0)
    return np.array(slip.buffer_rgba())[::-1].copy(), margin_px


class _Stamping(RendererAgg):
    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if angle or ismath:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        image, margin_px = _stamp(s, prop.copy(), tuple(gc.get_rgb()), self.dpi)
        page = self.new_gc()  # the image has the text's transparency already
        page.copy_properties(gc)
        page.set_alpha(1.0)
        self.draw_image(page, round(x) - margin_px, self.height - round(y) - margin_px, image)


class StampingCanvas(FigureCanvasAgg):
    """For a figure whose size and resolution stay as they are."""

    def get_renderer(self) -> RendererAgg:
        if not hasattr(self, "renderer"):
            self.renderer = _Stamping(*self.get_width_height(physical=True), self.figure.dpi)
        return self.renderer
