"""`bayeslope fetch`: download the paper's dataset."""

from __future__ import annotations

import argparse
from typing import Any


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "fetch",
        help="download the paper's dataset",
        description="Download the paper's dataset, which then becomes the default cohort. "
        "The variable BAYESLOPE_DATA chooses the folder.",
    )
    parser.set_defaults(run=_fetch)


def _fetch(args: argparse.Namespace) -> int:
    from bayeslope_kit.datasets import (
        PAPER_CREDIT,
        fetch_paper_dataset,
        find_paper_dataset,
        paper_dataset,
    )

    print(f"{PAPER_CREDIT}.", flush=True)
    present = find_paper_dataset()
    place = present or fetch_paper_dataset()
    cohort = paper_dataset()
    assert cohort is not None
    print(
        f"{len(cohort)} segments of {len(cohort.subjects)} subjects are "
        f"{'already' if present else 'now'} in {place}, and are the default cohort."
    )
    return 0
