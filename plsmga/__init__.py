"""Multigroup analysis for PLS path modeling. `plsmga.run(spec)` is the entry point."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from plsmga.errors import EstimationError, InputError, PlsmgaError

if TYPE_CHECKING:
    from plsmga.api import run
    from plsmga.results import Results

__version__ = "0.1.0"
__all__ = ["EstimationError", "InputError", "PlsmgaError", "Results", "__version__", "run"]

# Loaded on first use, so that `plsmga --help` and worker processes start quickly.
_LAZY = {"run": "plsmga.api", "Results": "plsmga.results"}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'plsmga' has no attribute {name!r}")
