"""The dashboard. `notebooks/dashboard.ipynb` shows `page()`; each view has a module here."""

from bayeslope_kit.dashboard._app import page

__all__ = ["page"]
