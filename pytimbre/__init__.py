"""A physical clarinet, timbre descriptors and a brightness follower. The public API is `__all__`."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pytimbre.analysis.analyzer import analyze
    from pytimbre.brightness.curves.curve import Curve
    from pytimbre.brightness.curves.curve_files import load_curve, save_curve
    from pytimbre.brightness.shaping.shape import shape
    from pytimbre.errors import PytimbreError
    from pytimbre.performance.rendering import render

__all__ = ["Curve", "PytimbreError", "analyze", "load_curve", "render", "save_curve", "shape"]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Curve": "brightness.curves.curve",
    "PytimbreError": "errors",
    "analyze": "analysis.analyzer",
    "load_curve": "brightness.curves.curve_files",
    "render": "performance.rendering",
    "save_curve": "brightness.curves.curve_files",
    "shape": "brightness.shaping.shape",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pytimbre' has no attribute {name!r}")
    return getattr(importlib.import_module(f"pytimbre.{_HOMES[name]}"), name)
