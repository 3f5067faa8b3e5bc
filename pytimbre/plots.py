"""The look of every plot, and how one is saved."""

import contextlib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#8a8a8a"  # told apart with colour blindness too
_SUFFIXES = (".png", ".pdf", ".svg")
_MAX_POINTS = 20_000
_STYLE = {
    "text.parse_math": False,  # a file name may hold dollar signs
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
}


def check_name(path: Path | None) -> None:
    if path and path.suffix.lower() not in _SUFFIXES:
        raise PytimbreError(f"cannot write {path}: a plot's name must end in one of {', '.join(_SUFFIXES)}")


@contextlib.contextmanager
def figure(
    path: Path, title: str, rows: int = 1, columns: int = 1, *, height: float = 2.6, **grid: Any
) -> Iterator[Any]:
    """Yields the axes as a flat array, and saves the figure when the block ends."""
    import matplotlib
    from matplotlib.figure import Figure

    check_name(path)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Attempting to set identical")
        canvas = Figure(figsize=(12, 0.6 + height * rows), layout="constrained")
        canvas.suptitle(title.encode(errors="replace").decode())
        yield canvas.subplots(rows, columns, squeeze=False, **grid).ravel()
        with replacing(path) as scratch:
            canvas.savefig(scratch, format=path.suffix[1:].lower(), dpi=110)


def line(axes: Any, time: np.ndarray, values: np.ndarray, shown: np.ndarray | None = None, **style: Any) -> None:
    """A line with gaps where it is not `shown`, thinned if it is very long."""
    step = len(time) // _MAX_POINTS + 1
    axes.plot(time[::step], (values if shown is None else np.where(shown, values, np.nan))[::step], **style)


def mark_out_of_reach(axes: Any, time: np.ndarray, missed: np.ndarray) -> None:
    if missed.any():
        step, band = (
            len(time) // _MAX_POINTS + 1,
            {"color": "#f0e442", "lw": 0, "transform": axes.get_xaxis_transform()},
        )
        axes.fill_between(time[::step], 0, 0.03, missed[::step], step="mid", label="out of reach", **band)


def legend_above(axes: Any) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, borderaxespad=0)
