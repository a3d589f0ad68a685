"""The dashboard's page."""

from bayeslope_kit.dashboard import page

__all__ = ["page"]
