"""The buffers that a streaming implementation needs. Code and stack are not counted."""

from __future__ import annotations

from typing import NamedTuple

from bayeslope_kit.detection import Parameters, samples

_RAW_BYTES, _WORD_BYTES = 2, 4


class Buffer(NamedTuple):
    """One array. L2 is kept through sleep; L1 is the cluster's, and is lost."""

    name: str
    memory: str  #: "L2" or "L1"
    kib: float


def buffers(design: str, p: Parameters) -> list[Buffer]:
    """The modelled buffers of a design. They grow with the window, never with the recording.

    Parameters
    ----------
    design : {"reward", "bayeslope", "adaptive"}
    p : Parameters

    Returns
    -------
    list of Buffer
        Each has a `name`, a `memory` and a size in `kib`.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> from bayeslope_kit.energy import buffers
    >>> round(sum(b.kib for b in buffers("adaptive", bk.PAPER) if b.memory == "L2"), 1)
    9.5
    """
    window = samples(p.window_s)
    # Each erosion and dilation keeps one element's worth of samples, and the signal waits for them.
    morphological_s = 3 * (p.opening_s + p.closing_s) + 4 * p.noise_element_s
    filter_s = p.bandpass_length_s * 2 if p.filter == "bandpass" else morphological_s
    kept_windows = {"reward": 1, "bayeslope": 2, "adaptive": 3}[design]
    beats = kept_windows * window // samples(p.refractory_s) + p.rr_history + 1
    sizes = [
        ("samples arriving (two windows)", "L2", 2 * window * _RAW_BYTES),
        ("filter delay lines", "L2", samples(filter_s) * _WORD_BYTES),
        ("Rel-En's long window", "L2", samples(p.long_window_s) * _WORD_BYTES),
        ("Rel-En output", "L2", kept_windows * window * _WORD_BYTES),
        ("recent beats and widths", "L2", 2 * beats * _WORD_BYTES),
    ]
    if p.blind_spot_check or p.require_heartbeat:
        sizes.append(("filtered signal", "L2", (kept_windows + 2) * window * _WORD_BYTES))
    if p.find_r_wave:
        sizes.append(("raw signal, to place marks", "L2", (kept_windows + 2) * window * _RAW_BYTES))
    if design != "reward" and p.blind_spot_check:
        sizes.append(("filtered signal, copied", "L1", 3 * window * _WORD_BYTES))
    if design != "reward":
        sizes += [
            ("two windows of Rel-En", "L1", 2 * window * _WORD_BYTES),
            ("slopes to sort at the start", "L1", 2 * window * _WORD_BYTES),
            ("one QRS and the centroids", "L1", (samples(p.qrs_max_s) + 6) * _WORD_BYTES),
        ]
    return [Buffer(name, memory, size / 1024) for name, memory, size in sizes]
