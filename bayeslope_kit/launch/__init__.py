"""Hand out the lessons, and start JupyterLab and Voilà on them."""

from bayeslope_kit.launch._dashboard import serve_dashboard
from bayeslope_kit.launch._files import NOTEBOOKS
from bayeslope_kit.launch._hand_out import hand_out
from bayeslope_kit.launch._lab import serve_lab, serve_under_hub

__all__ = ["NOTEBOOKS", "hand_out", "serve_dashboard", "serve_lab", "serve_under_hub"]
