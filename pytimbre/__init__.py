"""A physical clarinet, timbre descriptors and a brightness follower. The public API is `__all__`."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pytimbre.analysis.analyze import analyze
    from pytimbre.analysis.results import Analysis
    from pytimbre.brightness.curves.curve import Curve
    from pytimbre.brightness.curves.curve_files import load_curve, save_curve
    from pytimbre.brightness.shaping.result import ShapedSound, Shaping
    from pytimbre.brightness.shaping.shape import shape
    from pytimbre.errors import PytimbreError
    from pytimbre.performance.rendering import render
    from pytimbre.sound import Sound

    __version__: str

__all__ = [
    "Analysis",
    "Curve",
    "PytimbreError",
    "ShapedSound",
    "Shaping",
    "Sound",
    "analyze",
    "load_curve",
    "render",
    "save_curve",
    "shape",
]

# Imported on first use, so that the command line starts at once.
_MODULES = {
    "Analysis": "analysis.results",
    "Curve": "brightness.curves.curve",
    "PytimbreError": "errors",
    "ShapedSound": "brightness.shaping.result",
    "Shaping": "brightness.shaping.result",
    "Sound": "sound",
    "analyze": "analysis.analyze",
    "load_curve": "brightness.curves.curve_files",
    "render": "performance.rendering",
    "save_curve": "brightness.curves.curve_files",
    "shape": "brightness.shaping.shape",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("pytimbre-osc")
    if name not in _MODULES:
        raise AttributeError(f"module 'pytimbre' has no attribute {name!r}")
    return getattr(importlib.import_module(f"pytimbre.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
