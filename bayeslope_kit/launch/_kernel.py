"""The one kernel that the kit's servers offer."""

from __future__ import annotations

from typing import Any

import zmq
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager


class OwnKernel(KernelSpecManager):
    """This environment's Python, even if the user has registered another as `python3`."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.kernel_dirs = []  # which leaves the kernel that ipykernel itself provides

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        spec = super().get_kernel_spec(kernel_name)
        # Kernels that start together would queue for the lock on one history file.
        spec.argv = [*spec.argv, "--HistoryManager.hist_file=:memory:"]
        # JupyterLab would load the debugger into every kernel, which costs time and memory.
        spec.metadata = spec.metadata | {"debugger": False}
        spec.env = spec.env | {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}  # older kernels warn about it
        return spec


def encryption() -> dict[str, str]:
    """The kernel manager's setting, where it has one, that hides traffic from other users."""
    available = hasattr(MappingKernelManager, "transport_encryption") and zmq.has("curve")
    return {"transport_encryption": "auto"} if available else {}
