"""Try a grid of parameters on a cohort."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from bayeslope_kit.detection import DESIGNS, Parameters, check_parameter, resolve
from bayeslope_kit.energy import MR_WOLF, PAPER_MAPPING, Chip, Cycles, Mapping
from bayeslope_kit.evaluation._compare import as_cohort, compare, listed
from bayeslope_kit.recording import Cohort, InputError, Recording

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = ("f1", "ppv", "sensitivity", "triggered_share", "energy_mj")


def _bar(settings: Sequence[Any]) -> Iterable[Any]:
    from tqdm.auto import tqdm

    return tqdm(settings, "Sweep", unit="setting", delay=0.5, leave=False, disable=None)


def sweep(
    cohort: Cohort | Recording | Sequence[Recording],
    preset: str | Parameters = "paper",
    *,
    designs: str | Sequence[str] = DESIGNS,
    mapping: Mapping = PAPER_MAPPING,
    chip: Chip = MR_WOLF,
    cycles: Cycles | None = None,
    rule: str | None = None,
    progress: Callable[[Sequence[Any]], Iterable[Any]] = _bar,
    **grid: Any,
) -> pd.DataFrame:
    """Score the designs under every combination of some parameters' values.

    Parameters
    ----------
    cohort, preset, designs, mapping, chip, cycles, rule
        As in `compare`. The preset gives the parameters that are not swept.
    progress : function
        Wraps the loop over settings. A progress bar by default; pass `iter` for none.
    **grid : list
        The values to try, by the parameter's name. Show `bk.PAPER` to see the names.

    Returns
    -------
    pandas.DataFrame
        A row per setting and design: the swept parameters, `design`, `f1`, `ppv` and
        `sensitivity` (%), `triggered_share` (0 to 1) and `energy_mj` (modelled, per 25.05 s).
        Where two values contradict each other the figures are NaN, and a column `problem` says why.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> table = bk.sweep(bk.simulated_cohort(), designs="adaptive", tail_high=[1.1, 2.5])
    >>> table.loc[table["energy_mj"].idxmin(), "tail_high"].item()
    2.5
    """
    import pandas as pd

    cohort, start, designs = as_cohort(cohort), resolve(preset), listed(designs)
    grid = {name: [check_parameter(name, v) for v in listed(each)] for name, each in grid.items()}
    if not grid or not all(grid.values()):
        raise InputError("Give each parameter some values to try, as in tail_high=[1.2, 1.4].")
    rows, attributes = [], {}
    for values in progress(list(itertools.product(*grid.values()))):
        setting = dict(zip(grid, values, strict=True))
        try:
            p = start.replace(**setting)
        except InputError as error:
            blank = {**dict.fromkeys(_FIGURES, math.nan), "problem": str(error)}
            rows += [{**setting, "design": design, **blank} for design in designs]
            continue
        found = compare(
            cohort, p, designs=designs, mapping=mapping, chip=chip, cycles=cycles, rule=rule
        )
        rows += [
            {**setting, "design": design, **{m: found.value(m, design) for m in _FIGURES}}
            for design in found.methods
        ]
        attributes = {"accuracy": found.provenance, "energy": found.energy_provenance}
    if not attributes:
        raise InputError(f"None of these settings can be run. {rows[0]['problem']}")
    frame = pd.DataFrame(rows)
    frame.attrs = attributes
    return frame
