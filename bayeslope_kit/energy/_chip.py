"""A chip's power in each state, and where each stage runs (lesson 7)."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from bayeslope_kit.recording import InputError, one_of

L1_KIB = 64
CLUSTER_SLOWDOWN = 1.23  # published: REWARD's time on a cluster core over its time on the FC


def check_range(name: str, value: object, low: float, high: float) -> None:
    """Refuse anything but a number from `low` to `high`.

    Parameters
    ----------
    name : str
        What the message calls the value.
    value : object
    low, high : float

    Returns
    -------
    None

    Examples
    --------
    >>> from bayeslope_kit.energy import check_range
    >>> check_range("share", 0.5, 0, 1)
    """
    if not (isinstance(value, Real) and low <= float(value) <= high):
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}.")


def _figure(value: float, low: float, high: float, meaning: str) -> Any:
    return field(default=value, metadata={"range": (low, high), "meaning": meaning})


@dataclass(frozen=True, kw_only=True, repr=False)
class Chip:
    """A datasheet. The defaults are Mr.Wolf at 0.8 V; show `Chip()` to see them.

    For a microcontroller with one core, give its figures as the fabric controller's (FC), and
    keep BayeSlope there with `Mapping(bayeslope_on="fc")`.

    Parameters
    ----------
    fc_mhz, cluster_mhz : float
        The clocks.
    fc_mw : float
        The whole chip's power while the FC runs.
    cluster_idle_mw, one_core_mw, eight_cores_mw : float
        The same with the cluster on and none, one or all of its cores running. The paper gives
        no figure for one. The default shares the power evenly among the eight; the paper's
        ratios for REWARD imply 7.3. Two to seven cores lie on a straight line.
    deep_sleep_uw : float
        Asleep, with no memory kept.
    bank_kib, bank_uw : float
        The size of a memory bank, and what keeping it adds to sleep.
    kept_banks : int
        Banks kept through sleep. A detector that needs more gets them, so 0 keeps the fewest.
    fc_wake_ms, cluster_wake_ms : float
        How long each draws power before it can work, every time it wakes. The paper gives none.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> chip = bk.Chip(kept_banks=1, fc_wake_ms=0.5)
    >>> result = bk.detect(bk.simulate(), design="reward", preset="paper")
    >>> round(bk.estimate_energy(result, chip=chip).per_segment_mj, 2)
    0.48
    """

    fc_mhz: float = _figure(170.0, 0.01, 10_000, "fabric controller's clock (MHz)")
    cluster_mhz: float = _figure(110.0, 0.01, 10_000, "cluster's clock (MHz)")
    fc_mw: float = _figure(6.66, 1e-6, 10_000, "fabric controller running (mW)")
    cluster_idle_mw: float = _figure(0.98 + 0.61, 0, 10_000, "cluster on, no core running (mW)")
    one_core_mw: float = _figure(3.8725, 1e-6, 10_000, "one cluster core running (mW)")
    eight_cores_mw: float = _figure(0.98 + 18.87, 1e-6, 10_000, "eight cores running (mW)")
    deep_sleep_uw: float = _figure(3.6, 0, 1e6, "asleep, no memory kept (µW)")
    bank_kib: float = _figure(16.0, 0.25, 1e6, "size of a memory bank (KiB)")
    bank_uw: float = _figure(9 / 32, 0, 1e6, "keeping one bank (µW)")  # 12.6 − 3.6 µW keeps all 32
    kept_banks: int = _figure(8, 0, 1e7, "banks kept through sleep, at least")
    fc_wake_ms: float = _figure(0.0, 0, 1000, "waking the fabric controller (ms)")
    cluster_wake_ms: float = _figure(0.0, 0, 1000, "waking the cluster (ms)")

    def __post_init__(self) -> None:
        for figure in fields(self):
            name, value = figure.name, getattr(self, figure.name)
            check_range(name, value, *figure.metadata["range"])
            if name == "kept_banks" and value % 1:
                raise InputError(f"kept_banks must be a whole number, not {value!r}.")
            # NumPy's numbers become Python's, which a settings file can hold.
            object.__setattr__(self, name, int(value) if name == "kept_banks" else float(value))
        if not self.cluster_idle_mw <= self.one_core_mw <= self.eight_cores_mw:
            raise InputError(
                f"one_core_mw ({self.one_core_mw:g}) must lie between cluster_idle_mw "
                f"({self.cluster_idle_mw:g}) and eight_cores_mw ({self.eight_cores_mw:g}): "
                "each is the whole chip's power, so give all three."
            )

    def replace(self, **changes: float) -> Chip:
        """A copy with some figures changed.

        Parameters
        ----------
        **changes
            New values, by name.

        Returns
        -------
        Chip

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.Chip().replace(one_core_mw=7.3).one_core_mw
        7.3
        """
        for name in changes:
            one_of("figure", name, [figure.name for figure in fields(self)])
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]

    def cluster_mw(self, cores: int) -> float:
        """The whole chip's power while the cluster is on.

        Parameters
        ----------
        cores : int
            How many of its cores run, 0 to 8.

        Returns
        -------
        float

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> round(bk.Chip().cluster_mw(8), 2)
        19.85
        """
        check_range("cores", cores, 0, 8)
        if cores == 0:
            return self.cluster_idle_mw
        even_mw = (self.eight_cores_mw - self.cluster_idle_mw) / 8
        # What the first core draws above an even share; by the eighth it has been made up.
        # Rounding, here and for sleep, only drops the dust of binary fractions.
        surplus_mw = round(self.one_core_mw - self.cluster_idle_mw - even_mw, 12)
        return self.cluster_idle_mw + cores * even_mw + surplus_mw * (8 - cores) / 7

    def keeping(self, needed_kib: float) -> Chip:
        """This chip, with more banks kept if `kept_banks` would not hold what is needed.

        Parameters
        ----------
        needed_kib : float

        Returns
        -------
        Chip

        Examples
        --------
        >>> import bayeslope_kit as bk
        >>> bk.Chip(kept_banks=0).keeping(20).kept_kib
        32.0
        """
        banks = math.ceil(needed_kib / self.bank_kib)
        return self if banks <= self.kept_banks else self.replace(kept_banks=banks)

    @property
    def kept_kib(self) -> float:
        """The memory kept through sleep."""
        return self.kept_banks * self.bank_kib

    @property
    def sleep_mw(self) -> float:
        """The power asleep, with that memory kept."""
        return round((self.deep_sleep_uw + self.kept_banks * self.bank_uw) / 1000, 12)

    def __repr__(self) -> str:
        lines = []
        for figure in fields(self):
            value = getattr(self, figure.name)
            line = f"    {figure.name}={value:g},  # {figure.metadata['meaning']}"
            lines.append(line if value == figure.default else f"{line}; default {figure.default:g}")
        return "\n".join(["Chip(", *lines, ")"])


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """Which core runs each stage. The defaults are the paper's; anything else is a what-if.

    Parameters
    ----------
    preprocessing_on, reward_on, bayeslope_on : {"fc", "cluster"}
        "fc" is the fabric controller, which has no floating-point unit.
    cluster_cores : int
        1 to 8. All of them draw power for as long as the cluster works.
    parallel_share : float
        Assumed: the share of the cluster's work that divides among cores (Amdahl's law).
    soft_float_factor : float
        Assumed: BayeSlope's cycles without a floating-point unit, over its cycles with one.

    Examples
    --------
    >>> import bayeslope_kit as bk
    >>> round(bk.Mapping(cluster_cores=8).speed_up, 1)
    4.7
    """

    preprocessing_on: str = "fc"
    reward_on: str = "fc"
    bayeslope_on: str = "cluster"
    cluster_cores: int = 1
    parallel_share: float = 0.9
    soft_float_factor: float = 10.0

    def __post_init__(self) -> None:
        for name in ("preprocessing_on", "reward_on", "bayeslope_on"):
            if getattr(self, name) not in ("fc", "cluster"):
                raise InputError(f"{name} must be 'fc' or 'cluster', not {getattr(self, name)!r}.")
        if self.cluster_cores not in range(1, 9):
            raise InputError(f"cluster_cores must be 1 to 8, not {self.cluster_cores!r}.")
        check_range("parallel_share", self.parallel_share, 0, 1)
        check_range("soft_float_factor", self.soft_float_factor, 1, 1000)

    @property
    def speed_up(self) -> float:
        """How many times faster the cluster works than one of its cores."""
        return 1 / (1 - self.parallel_share + self.parallel_share / self.cluster_cores)


MR_WOLF, PAPER_MAPPING = Chip(), Mapping()
FC_HZ, CLUSTER_HZ = MR_WOLF.fc_mhz * 1e6, MR_WOLF.cluster_mhz * 1e6
FC_MW, SLEEP_MW, L2_KIB = MR_WOLF.fc_mw, MR_WOLF.sleep_mw, int(MR_WOLF.kept_kib)
cluster_mw = MR_WOLF.cluster_mw
