"""The dashboard's settings, and the file that stores them. docs/dashboard.md specifies it."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from bayeslope_kit.detection import PAPER, PRESETS, SPECS, Parameters
from bayeslope_kit.energy import MR_WOLF, Chip, Mapping
from bayeslope_kit.firmware import BUILDS
from bayeslope_kit.io._errors import shown
from bayeslope_kit.recording import InputError, one_of

FORMAT, VERSION = "bayeslope-settings", 1
MAX_SETTINGS_BYTES = 1_000_000
#: The lowest and highest value of each number that is not a detector's.
DEVICE_RANGES = {
    "cluster_cores": (1, 8),
    "one_core_mw": (2, 10),
    "battery_mah": (10, 500),
    "other_draw_mw": (0, 3),
}
_DEVICE = (*DEVICE_RANGES, "costs")
# New parameters go at the end, so these are what every file that the dashboard saved holds.
_ALWAYS_SAVED = set(list(SPECS)[: list(SPECS).index("require_heartbeat") + 1])


@dataclass(frozen=True)
class Settings:
    parameters: Parameters = PAPER
    cluster_cores: int = 1
    # The paper has no battery, front end or radio: these two are assumptions.
    battery_mah: float = 100
    other_draw_mw: float = 0.5
    # The first release's files lack these two, and meant their defaults.
    one_core_mw: float = MR_WOLF.one_core_mw
    costs: str = "paper"  #: cycles fitted to the paper's totals, or the build to count them in

    def __post_init__(self) -> None:
        one_of("costs", self.costs, ("paper", *BUILDS))
        for name, (low, high) in DEVICE_RANGES.items():
            value, whole = getattr(self, name), name == "cluster_cores"
            is_number = isinstance(value, int if whole else int | float)
            if not is_number or isinstance(value, bool) or not low <= value <= high:
                kind = "whole number" if whole else "number"
                raise InputError(f"{name} must be a {kind} from {low} to {high}, not {value!r}.")

    @property
    def mapping(self) -> Mapping:
        return Mapping(cluster_cores=self.cluster_cores)

    @property
    def chip(self) -> Chip:
        return MR_WOLF.replace(one_core_mw=self.one_core_mw)


def settings_json(settings: Settings) -> str:
    """Every value is stored, so the file means the same even if a preset is later changed."""
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "preset": settings.parameters.name,
        "parameters": asdict(settings.parameters),
        "device": {name: getattr(settings, name) for name in _DEVICE},
    }
    return json.dumps(fields, indent=2) + "\n"


def read_settings(content: str | bytes) -> Settings:
    """What a shortened file lacks comes from the preset that it names.

    A whole file describes its detector in full, so stages that are newer than it stay off, even
    where that preset has gained them since.
    """
    fields = _parsed(content)
    preset = fields.get("preset", "custom")
    if preset not in (*PRESETS, "custom"):
        raise InputError(f"These settings name an unknown preset, “{shown(preset)}”: use paper.")
    parameters = _section(fields, "parameters", SPECS)
    device = _section(fields, "device", _DEVICE)
    for name, value in parameters.items():  # JSON does not tell 4.0 from 4
        if isinstance(SPECS[name].step, int) and isinstance(value, float) and value.is_integer():
            parameters[name] = int(value)
    base = PAPER if parameters.keys() >= _ALWAYS_SAVED else PRESETS.get(preset, PAPER)
    try:
        return Settings(base.replace(**parameters), **device)
    except InputError as error:
        raise InputError(f"These settings cannot be used: {shown(error, 200)}") from None


def _parsed(content: str | bytes) -> dict[str, Any]:
    try:
        fields: Any = json.loads(content) if len(content) <= MAX_SETTINGS_BYTES else None
    except (ValueError, RecursionError):
        fields = None
    is_ours = isinstance(fields, dict) and fields.get("format") == FORMAT
    if not is_ours or type(fields.get("version")) is not int or fields["version"] < 1:
        raise InputError("That is not a settings file: choose one that the dashboard saved.")
    if fields["version"] > VERSION:
        raise InputError("These settings come from a later release: update the kit to load them.")
    return fields


def _section(fields: dict[str, Any], name: str, known: Iterable[str]) -> dict[str, Any]:
    section = fields.get(name, {})
    if not isinstance(section, dict):
        raise InputError(f"“{name}” in these settings must be a JSON object: save them again.")
    for unknown in sorted(section.keys() - set(known)):
        raise InputError(
            f"These settings hold “{shown(unknown)}”, which this release does not know: correct "
            "the name, or update the kit."
        )
    return section
