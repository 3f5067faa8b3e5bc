"""The look of every plot, and how one is saved."""

import contextlib
import functools
import io
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pytimbre.dsp.framing import Framer, Spectra, frame_size
from pytimbre.dsp.units import to_decibels
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#8a8a8a"  # distinct with colour blindness too
_SUFFIXES = (".png", ".pdf", ".svg")
_MAX_POINTS, _DPI = 20_000, 110
_SPECTRUM_S, _COLUMNS, _TOP_HZ, _DEPTH_DB = 0.04, 1200, 6000.0, 75.0  # of a spectrogram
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


@functools.cache
def _figure_class() -> type["Figure"]:
    from matplotlib.figure import Figure

    class NotebookFigure(Figure):
        def _repr_png_(self) -> bytes:
            """A notebook shows a plain Figure only once pyplot has been used."""
            with _styled():
                self.savefig(picture := io.BytesIO(), format="png", dpi=_DPI)
            return picture.getvalue()

    return NotebookFigure


@contextlib.contextmanager
def _styled() -> Iterator[None]:
    import matplotlib

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Attempting to set identical")
        yield


@contextlib.contextmanager
def figure(
    path: str | Path | None, title: str, rows: int = 1, columns: int = 1, *, height: float = 2.6, **grid: Any
) -> Iterator[Any]:
    """Yields the axes as a flat array. With a `path`, the figure is saved when the block ends."""
    path = None if path is None else Path(path)
    check_name(path)
    with _styled():
        canvas = _figure_class()(figsize=(12, 0.6 + height * rows), layout="constrained")
        canvas.suptitle(title.encode(errors="replace").decode())
        yield canvas.subplots(rows, columns, squeeze=False, **grid).ravel()
        if path:
            with replacing(path) as scratch:
                canvas.savefig(scratch, format=path.suffix[1:].lower(), dpi=_DPI)


def figure_of(axes: Any) -> "Figure":
    return cast("Figure", axes.figure)


def line(axes: Any, time: np.ndarray, values: np.ndarray, shown: np.ndarray | None = None, **style: Any) -> None:
    """A line with gaps where it is not `shown`, thinned if it is very long."""
    step = len(time) // _MAX_POINTS + 1
    axes.plot(time[::step], (values if shown is None else np.where(shown, values, np.nan))[::step], **style)


def mark_out_of_reach(axes: Any, time: np.ndarray, reach: np.ndarray) -> None:
    """A band along the top where `reach` is 1, and along the bottom where it is -1."""
    step, style = len(time) // _MAX_POINTS + 1, {"lw": 0, "step": "mid", "transform": axes.get_xaxis_transform()}
    for side, edges, colour, label in ((1, (0.97, 1), "#f0e442", "too bright"), (-1, (0, 0.03), "#cc79a7", "too dark")):
        if (reach == side).any():
            axes.fill_between(time[::step], *edges, reach[::step] == side, color=colour, label=f"goal {label}", **style)


def legend_above(axes: Any) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, borderaxespad=0)


def spectrogram(axes: Any, mono_blocks: Iterable[np.ndarray], rate: int, frames: int) -> None:
    size = frame_size(_SPECTRUM_S, rate)
    hop = min(max(frames // _COLUMNS, size // 8), size)
    framer, spectra, every = Framer(size, hop), Spectra(size, rate), frames // (2 * hop * _COLUMNS) + 1
    bins, columns = min(round(_TOP_HZ / spectra.bin_hz), size // 2), []
    for block in mono_blocks:
        skipped = -framer.count % every
        magnitudes, rms = spectra(framer.push(block)[skipped::every])
        columns.append(magnitudes[:, :bins] * rms[:, np.newaxis])
    decibels = to_decibels(np.vstack([*columns, np.zeros((1, bins))]).T)
    span = {"extent": (0, frames / rate, 0, bins * spectra.bin_hz), "vmin": decibels.max() - _DEPTH_DB}
    axes.imshow(decibels, "magma", aspect="auto", origin="lower", **span)
