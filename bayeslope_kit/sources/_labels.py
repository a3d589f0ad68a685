"""Beat labels that lie beside a recording."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..recording import Ints

#: The WFDB symbols that mark a beat. The others mark rhythm, noise and comments.
BEAT_SYMBOLS = tuple("NLRBAaJSVrFejnE/fQ?")


def labels_beside(file: Path, samples: int) -> Ints | None:
    if (listed := file.with_suffix(".beats.csv")).is_file():
        return np.loadtxt(listed, skiprows=1, dtype=np.int64, encoding="utf-8")
    if file.with_suffix(".atr").is_file():
        import wfdb

        marks = wfdb.rdann(str(file.with_suffix("")), "atr")
        return np.unique(marks.sample[np.isin(marks.symbol, BEAT_SYMBOLS)]).astype(np.int64)
    return None
