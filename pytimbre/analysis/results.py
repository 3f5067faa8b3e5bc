"""`Analysis`: what `analyze` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pytimbre.analysis import plotting
from pytimbre.analysis.descriptors import SCALARS
from pytimbre.dsp.declicking import declicked

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Analysis:
    """Record arrays with the columns of FRAMES.csv, NOTES.csv and HITS.csv, as in `frames["brightness"]`.

    A list such as mel is one field, of shape (frames, values). `rate` is in Hz; `window` and `hop` are in seconds.
    """

    frames: np.ndarray
    notes: np.ndarray
    hits: np.ndarray | None  # None unless they were asked for
    rate: int
    window: float
    hop: float

    def __repr__(self) -> str:
        fields, hits = ", ".join(self.frames.dtype.names or ()), "" if self.hits is None else f"{len(self.hits)} hits, "
        return f"<Analysis: {len(self.notes)} notes, {hits}{len(self.frames)} frames of {fields}>"

    def plot(self, path: str | Path | None = None, *, title: str = "") -> "Figure":
        """Pitch, notes, brightness and level; or each descriptor, if only some were asked for. A `path` saves it."""
        if not SCALARS.keys() <= set(self.frames.dtype.names or ()):
            return plotting.plot_each(self.frames, self.notes, path, title)
        loudest = float(declicked(self.frames["rms"], self.window, self.hop).max(initial=0))
        return plotting.plot_overview(self.frames, self.notes, loudest, path, title)
