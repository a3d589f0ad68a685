"""WFDB annotation files, through the wfdb package."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from bayeslope_kit.io._errors import damaged
from bayeslope_kit.recording import Floats, Ints

#: The WFDB symbols that mark a beat. The others mark rhythm, noise and comments.
BEAT_SYMBOLS = tuple("NLRBAaJSVrFejnE/fQ?")

_NOTE = 22  # notes at time 0 describe the file


def annotated_beats(
    file: Path, samples: int, lead_hz: float | None, frame_hz: float | None
) -> tuple[Floats, Ints]:
    """The beats and the episodes of flutter, in samples of a lead this long.

    Annotations count ticks of their own if they state a resolution, and otherwise a record's
    frames, each of which may hold several samples of the lead.
    """
    # Not rdann: it never returns from an opening note that starts with "## " and defines nothing.
    from wfdb.io.annotation import ann_label_table, proc_ann_bytes

    content = file.read_bytes()
    if content[-2:] != b"\0\0":
        raise damaged(file, "a WFDB annotation file")
    ticks, codes, *_, notes = proc_ann_bytes(np.frombuffer(content, "u1").reshape(-1, 2), None)
    opening = "\n".join(
        n for t, code, n in zip(ticks, codes, notes, strict=False) if t == 0 and code == _NOTE
    )
    symbol_of = dict(zip(ann_label_table["label_store"], ann_label_table["symbol"], strict=True))
    definitions = opening.partition("## annotation type definitions")[2].partition("## end")[0]
    symbol_of |= {int(code): s for code, s in re.findall(r"(?m)^(\d+) (\S+)", definitions)}
    symbols = np.array([symbol_of.get(code, "") for code in codes], str)
    resolution = re.search(r"## time resolution: (\d+\.?\d*(e[-+]?\d+)?)", opening)
    tick_hz = float(resolution[1]) if resolution else frame_hz
    scale = lead_hz / tick_hz if lead_hz and tick_hz else 1
    if not frame_hz and abs(scale - 1) < 0.03:  # a rate from times is only near the nominal one
        scale = 1
    at = np.rint(np.array(ticks, float) * scale)
    starts, ends = at[symbols == "["], at[symbols == "]"]
    stops = np.append(ends + 1, samples)[np.searchsorted(ends, starts)]  # the last may not end
    return at[np.isin(symbols, BEAT_SYMBOLS)], np.column_stack([starts, stops]).astype(np.int64)
