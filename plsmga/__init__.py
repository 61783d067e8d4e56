"""Multigroup analysis for PLS path modeling. `plsmga.run(spec)` is the entry point."""

# Not taken from typing, as the program cannot take Ctrl-C until this module is loaded.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from plsmga.api import run
    from plsmga.errors import EstimationError, InputError, PlsmgaError
    from plsmga.results import Results

__version__ = "0.3.0"
__all__ = ["EstimationError", "InputError", "PlsmgaError", "Results", "__version__", "run"]

# Loaded on first use, so that `plsmga --help` and worker processes start quickly.
_LAZY = {"run": "api", "Results": "results"} | dict.fromkeys(("EstimationError", "InputError", "PlsmgaError"), "errors")


def __getattr__(name: str) -> object:
    if name in _LAZY:
        from importlib import import_module

        return getattr(import_module(f"plsmga.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'plsmga' has no attribute {name!r}")
