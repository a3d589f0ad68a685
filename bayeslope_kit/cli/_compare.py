"""`bayeslope compare`: the three designs over a cohort, beside the paper's tables."""

from __future__ import annotations

import argparse
import sys
import textwrap
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bayeslope_kit.evaluation import Comparison

_SHOWN = ("f1", "ppv", "sensitivity", "timing_mean_ms", "triggered_share", "energy_mj")


def register(commands: Any) -> None:
    parser = commands.add_parser("compare", help="score the three designs on labelled recordings")
    parser.add_argument(
        "path",
        nargs="?",
        metavar="PATH",
        help="a folder of labelled records, or a dataset: excerpt, exercise, mitdb, nstdb, wrist "
        "or stdb (default: exercise if it has been fetched, else the simulated cohort)",
    )
    parser.add_argument("--fs", type=float, metavar="HZ", help="sampling rate, if not in the files")
    parser.add_argument("--preset", choices=("paper", "robust"), default="paper")
    parser.add_argument(
        "--rule",
        choices=("all", "standard"),
        help="score all labelled beats, or skip the first five minutes and flutter as the field's "
        "standard does (default: standard for the datasets mitdb and nstdb, else all)",
    )
    parser.add_argument("--no-baselines", action="store_true", help="skip GQRS (slow) and SleepECG")
    parser.add_argument(
        "--leave-one-out",
        action="store_true",
        help="learn each subject's tails from the others, instead of using the preset's",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from bayeslope_kit import evaluation
    from bayeslope_kit.datasets import default_cohort, open_cohort
    from bayeslope_kit.io import comparison_json
    from bayeslope_kit.recording import InputError

    if args.path is not None:
        cohort = open_cohort(args.path, args.fs)
    elif args.fs is not None:
        raise InputError("--fs describes the files in a folder: give its PATH too, or drop --fs.")
    else:
        cohort = default_cohort()
    comparison = evaluation.compare(
        cohort,
        args.preset,
        rule=args.rule,
        baselines=() if args.no_baselines else evaluation.BASELINES,
        progress=partial(tqdm, desc="Comparing", unit=" recordings", delay=1, leave=False),
    )
    if args.leave_one_out:
        comparison = evaluation.leave_one_out(comparison)
    for outcome in comparison.select("adaptive"):
        for warning in outcome.result.warnings if outcome.result else ():
            print(f"{outcome.recording.name}: {warning}", file=sys.stderr)
    tails = "leave-one-out" if args.leave_one_out else "the preset's"
    print(comparison_json(comparison, tails) if args.json else _as_text(comparison, tails))
    return 0


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    return "\n".join([lines[0], "-" * len(lines[0]), *lines[1:]])


def _as_text(comparison: Comparison, tails: str) -> str:
    from bayeslope_kit.evaluation import (
        METHOD_NAMES,
        METRIC_TITLES,
        RULES,
        column_titles,
        metric_rows,
    )
    from bayeslope_kit.recording import counted

    cohort, methods = comparison.cohort, comparison.methods
    parts = [
        f"{cohort.name}: {counted(len(cohort), 'recording')}, "
        f"{counted(len(cohort.subjects), 'subject')}; "
        f"{comparison.preset} preset, with {tails} tails.\n"
        f"Accuracy is {cohort.provenance}, at 150 ms. Error rate is 100 - F1.\n"
        f"Scoring rule: {RULES[comparison.rule]}.\n"
        "Energy is modelled: REWARD's and BayeSlope's are calibrated to the paper's, and the\n"
        "adaptive design's is predicted from its triggers.\n"
        "Rows marked 'published' are the paper's, on its own 20 subjects.",
        *(textwrap.fill(note, 90) for note in cohort.notes),
    ]
    for metric in _SHOWN:
        rows = [[METRIC_TITLES[metric], *column_titles(comparison)]]
        for row in metric_rows(comparison, metric):
            rows.append([row.name, *row.ours])
            if any(row.published):
                rows.append(["  published", *row.published])
        parts.append(_aligned(rows))
    rows = [["F1 (%) by subject", *(METHOD_NAMES[method] for method in methods), "Triggered (%)"]]
    for subject in cohort.subjects:
        scores = [f"{comparison.value('f1', m, subject=subject):.1f}" for m in methods]
        share = comparison.value("triggered_share", "adaptive", subject=subject)
        rows.append([subject, *scores, f"{100 * share:.0f}"])
    return "\n\n".join([*parts, _aligned(rows)])
