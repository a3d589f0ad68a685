"""Keep each stage that passes in a file beside the notebooks, for the lessons after it."""

from __future__ import annotations

import inspect
import itertools
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from bayeslope_kit import paper
from bayeslope_kit.course.building._source import STAGES, gathered
from bayeslope_kit.detection import DESIGNS, checked_signal, condition
from bayeslope_kit.io import write_file
from bayeslope_kit.recording import Floats, InputError, Ints, one_of

Function = Callable[..., Any]

FOLDER = Path("my_detector")
_VERSION = 1
_HEADER = "# Written by `check` when this stage last passed. bayeslope-stage {}, checksum {}\n"


def _with_header(code: str) -> str:
    return _HEADER.format(_VERSION, f"{zlib.crc32(code.encode()):08x}") + code


def _loaded(code: str, file: Path) -> Function:
    names: dict[str, Any] = {"__name__": file.stem}
    exec(compile(code, str(file), "exec"), names)
    return names["STAGE"]


def keep(stage: str, function: Function, still_right: Callable[[Function], bool]) -> str:
    """Store a stage that has passed, and say in a sentence what became of it."""
    file = FOLDER / f"{stage}.py"
    try:
        preamble, sources = gathered(function)
        parts = ["\n".join(preamble) + "\n", *sources, f"STAGE = {function.__name__}\n"]
        code = _with_header("\n\n".join(parts))
        try:
            stands_alone = still_right(_loaded(code, file))
        except Exception:
            stands_alone = False
        if not stands_alone:
            raise InputError("it works only in this notebook: move what it uses inside it.")
        FOLDER.mkdir(exist_ok=True)
        spared = _spare_edits(file)
        write_file(file, code, overwrite=True)
    except (InputError, OSError) as error:
        return f"It could not be kept for later lessons, because {error}"
    return f"It is kept in `{file.as_posix()}`, where `my_stages()` finds it.{spared}"


def still_kept(stage: str) -> str:
    is_kept = (FOLDER / f"{stage}.py").is_file()
    return "Meanwhile `my_stages()` uses your last version that passed." if is_kept else ""


def _spare_edits(file: Path) -> str:
    """A file that the student has changed is theirs, and is moved aside."""
    text = file.read_text("utf-8", "replace") if file.is_file() else None
    if text is None or text == _with_header(text.partition("\n")[2]):
        return ""
    names = (file.with_name(f"{file.stem}_edited_{n}.py") for n in itertools.count(1))
    free = next(name for name in names if not name.exists())
    file.rename(free)
    return f" Your edits to that file are now in `{free.name}`."


class Stages(dict[str, Function]):
    """Every stage of `paper.detect` by name. `yours` names those that are the student's."""

    yours: tuple[str, ...] = ()

    def detector(self, design: str = "adaptive") -> Callable[[Floats, float], Ints]:
        """A function for `bk.compare`. Like `bk.detect`, it first goes to 250 Hz and µV."""
        one_of("design", design, DESIGNS)

        def find(signal: Floats, fs: float) -> Ints:
            lead = condition(checked_signal(signal), fs, False)
            beats = paper.detect(lead.signal_uv, design, **self)
            peaks = np.rint(lead.first + beats * (fs / lead.fs_hz)).astype(np.int64)
            return np.minimum(peaks, len(signal) - 1)

        return find

    def __repr__(self) -> str:
        yours = [STAGES[stage] for stage in self.yours]
        ours = [name for name in STAGES.values() if name not in yours]
        if not ours:
            return "Every stage is yours."
        return (
            f"Yours: {', '.join(yours) or 'none yet'}.\n"
            f"Ours, until yours has passed its check: {', '.join(ours)}."
        )


def my_stages() -> Stages:
    """Your detector so far: each stage of yours that has passed its check, and ours for the rest.

    It prints which are whose. Stages are read from the folder `my_detector` beside the notebook.

    Returns
    -------
    dict
        The stages by name, for `paper.detect(ecg_uv, design, **stages)`. Its method
        `detector(design)` gives a function for `bk.compare(detectors=...)`.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.exercises import my_stages
    >>> stages = my_stages()  # doctest: +ELLIPSIS
    Yours: ...
    >>> bk.compare(bk.simulate(), designs=(), detectors={"mine": stages.detector("reward")}).methods
    ('mine',)
    """
    stages = Stages({stage: getattr(paper, stage) for stage in STAGES})
    for stage in STAGES:
        file = FOLDER / f"{stage}.py"
        if not file.is_file():
            continue
        try:
            code = file.read_text("utf-8")
            version = re.search(r"bayeslope-stage (\d+)", code)
            if version and int(version[1]) > _VERSION:
                raise InputError("it comes from a later release of the kit")
            function = _loaded(code, file)
            inspect.signature(function)  # refuses what is not a function
        except Exception as error:
            print(f"{file} cannot be used ({error!r}): run that stage's check again.")
        else:
            stages[stage], stages.yours = function, (*stages.yours, stage)
    print(stages)
    return stages
