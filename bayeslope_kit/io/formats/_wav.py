"""A sound card's .wav files, through soundfile."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np

from bayeslope_kit.io._errors import damaged
from bayeslope_kit.io._table import Table
from bayeslope_kit.io.formats._arrays import column_in_parts, table_of_columns
from bayeslope_kit.recording import Floats

_KIND = "a WAV file"
_BLOCK_VALUES = 2**20
# What a recorder writes as the size before it knows it: about 2 GB or 4 GB.
_UNKNOWN_SIZES = (2**31, 2**32)


def wav_table(file: Path) -> Table:
    import soundfile

    with file.open("rb") as stream:
        start = stream.read(8)
    declared = int.from_bytes(start[4:], "big" if start.startswith(b"RIFX") else "little")
    is_known = all(abs(declared - size) > 2**17 for size in _UNKNOWN_SIZES)
    sound = soundfile.info(file)
    if not sound.frames or (is_known and declared > file.stat().st_size + 64):
        raise damaged(file, _KIND)  # soundfile would read what there is, and say nothing

    def part(channel: int, start: int, stop: int) -> Floats:
        values = np.full(stop - start, np.nan)
        frames = _BLOCK_VALUES // sound.channels
        with soundfile.SoundFile(file) as stream:
            stream.seek(start)
            for at in range(0, len(values), frames):
                block = stream.read(min(frames, len(values) - at), always_2d=True)[:, channel]
                values[at : at + len(block)] = np.where(np.isfinite(block), block, np.nan)
        return values

    columns = [column_in_parts("", sound.frames, partial(part, i)) for i in range(sound.channels)]
    if len(columns) == 2:
        columns[0].description, columns[1].description = "left", "right"
    table = table_of_columns(file, _KIND, columns)
    table.stated_hz = float(sound.samplerate)
    return table
