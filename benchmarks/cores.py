"""The interpreter's speed beside unicorn's: python benchmarks/cores.py

Each call of the firmware runs on both, in turn, and must leave the same memory. The kit counts
instructions, cycles and a profile; unicorn counts nothing. The target is a third of its speed.
Times are CPU time, and the best of several rounds.
"""

import sys

from unicorn_twin import twinned

import bayeslope_kit as bk
from bayeslope_kit import firmware

ROUNDS, TARGET = 5, 1 / 3
WORK = {
    "plain, adaptive": {"build": "plain"},
    "plain, BayeSlope": {"build": "plain", "design": "bayeslope"},
    "plain, BayeSlope in software float": {"design": "bayeslope", "soft_float": True},
    "tuned, adaptive": {"build": "tuned"},
    "integer, adaptive": {"build": "integer"},
}


def millions_a_second(recording, how):
    """Ours and unicorn's."""
    rounds = []
    for _ in range(ROUNDS):
        with twinned() as tally:
            firmware.run(recording, **how)
        rounds.append((tally.our_seconds, tally.unicorn_seconds))
    return [tally.instructions / 1e6 / min(seconds) for seconds in zip(*rounds, strict=True)]


def main():
    # Long enough that unicorn's translating of the code, once a run, hardly counts.
    recording = bk.simulate(duration_s=300, heart_rate_bpm=150)
    print("| firmware | the kit, counting | unicorn, not counting | ratio |\n|---|---|---|---|")
    ratios = []
    for name, how in WORK.items():
        ours, theirs = millions_a_second(recording, how)
        ratios.append(ours / theirs)
        print(f"| {name} | {ours:.0f} | {theirs:.0f} | {ratios[-1]:.2f} |", flush=True)
    print("\nMillions of instructions a second.")
    return min(ratios) < TARGET


if __name__ == "__main__":
    sys.exit(main())
