"""The dashboard. `notebooks/dashboard.ipynb` shows `page()`; each view has a module here."""

from bayeslope_kit.widgets.dashboard._app import page

__all__ = ["page"]
