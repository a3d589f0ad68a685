"""ECG drawn beat by beat, for the rhythms and shapes that `bk.simulate` does not make."""

import numpy as np

import bayeslope_kit as bk

# Bells: height in µV, centre and width in s.
P_WAVE = [(130, -0.17, 0.022)]
NARROW = [(-100, -0.028, 0.008), (1000, 0, 0.01), (-250, 0.028, 0.009)]


def normal(size=1.0, t_uv=250, t_at_s=0.25, t_width_s=0.045):
    return [(size * h, c, w) for h, c, w in (*P_WAVE, *NARROW, (t_uv, t_at_s, t_width_s))]


def wide(size=1.0, width_s=0.03):
    """A ventricular beat: no P wave, and a T wave that points the other way."""
    bells = ((1000, 0, width_s), (-200, 2.2 * width_s, width_s), (-350, 0.26, 0.06))
    return [(size * h, c, w) for h, c, w in bells]


def draw(intervals_s, shapes, fs=250, noise_uv=15, seed=0, others=()):
    """A labelled recording. `shapes` take turns; `others` are (time, shape) and are no beats."""
    rng = np.random.default_rng(seed)
    beats = np.round((0.6 + np.cumsum([0, *intervals_s])) * fs).astype(int)
    time_s = np.arange(beats[-1] + round(0.6 * fs)) / fs
    signal = noise_uv * rng.standard_normal(len(time_s)) + 80 * np.sin(1.6 * time_s + seed)
    drawn = [(beat / fs, shapes[n % len(shapes)]) for n, beat in enumerate(beats)]
    for at_s, shape in (*drawn, *others):
        near = slice(*time_s.searchsorted((at_s - 0.5, at_s + 0.8)))
        size = 1 + 0.04 * rng.standard_normal()
        for height, centre_s, width_s in shape:
            z = (time_s[near] - at_s - centre_s) / width_s
            signal[near] += size * height * np.exp(-0.5 * z * z)
    return bk.Recording(signal, fs, beats, simulated=True)
