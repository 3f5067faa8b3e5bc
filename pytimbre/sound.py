"""`Sound`: the array that the Python API returns."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from pytimbre import plots
from pytimbre.files.audio.arrays import AudioArray

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Sound(np.ndarray):
    """A numpy array of float32 samples that knows its `rate` in Hz. `remarks` are what a command would warn of."""

    rate: int
    remarks: tuple[str, ...] = ()

    def __new__(cls, samples: np.ndarray, rate: int, remarks: tuple[str, ...] = ()) -> Self:
        sound = np.asarray(samples).view(cls)
        sound.rate, sound.remarks = rate, remarks
        return sound

    def __array_finalize__(self, source: Any) -> None:
        self.__dict__.update(getattr(source, "__dict__", {}))

    def __array_wrap__(self, array: np.ndarray, *_: Any) -> Any:
        """A mean or a maximum is a plain number."""
        if not array.ndim:
            return array[()]
        wrapped = array.view(type(self))
        wrapped.__array_finalize__(self)
        return wrapped

    def __reduce__(self) -> tuple[Any, ...]:
        """numpy's own would lose the rate on the way to another process."""
        return _unpickle, (type(self), np.asarray(self), self.__dict__)

    def plot(self, path: str | Path | None = None, *, title: str = "") -> "Figure":
        """A spectrogram of the channels' mean. With a `path`, it is saved too."""
        audio = AudioArray(self, self.rate)
        with plots.figure(path, title, height=3.6) as (axes,):
            plots.spectrogram(axes, (block.mean(axis=1) for block in audio.blocks()), audio.rate, audio.frames)
            axes.set(xlabel="time (s)", ylabel="frequency (Hz)")
        return plots.figure_of(axes)


def _unpickle(kind: type[Sound], samples: np.ndarray, attributes: dict[str, Any]) -> Sound:
    sound = samples.view(kind)
    sound.__dict__.update(attributes)
    return sound
