"""Results that several panels ask for, worked out once."""

from __future__ import annotations

from functools import lru_cache

from bayeslope_kit.evaluation import compare

#: `compare`, remembered: several panels ask for the same one.
compared = lru_cache(maxsize=16)(compare)
