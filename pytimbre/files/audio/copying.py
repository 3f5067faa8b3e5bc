"""A processed copy of an audio file, with the bit depth and metadata that a sampler or a DAW session relies on."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.audio import bit_depth, speaker_layouts
from pytimbre.files.audio.chunks import MAX_32_BIT
from pytimbre.files.audio.metadata import MAX_BYTES, Metadata
from pytimbre.files.audio.reading import AudioFile
from pytimbre.files.audio.sndfile import SAMPLE_BYTES
from pytimbre.files.audio.writing import output_format, writing


class Copy:
    def __init__(self, source: AudioFile, path: Path) -> None:
        self._source, self._path, self._metadata = source, path, Metadata(source)
        self._container, default_subtype = output_format(path)
        self._kept_subtype = bit_depth.kept_subtype(source.subtype, self._container)
        self._subtype = self._kept_subtype or default_subtype
        self.can_clip, self.loops = self._subtype not in bit_depth.FLOATS, self._metadata.loops
        size = source.frames * source.channels * SAMPLE_BYTES.get(self._subtype, 0)
        if self._container in ("WAV", "AIFF") and size > MAX_32_BIT - MAX_BYTES:
            raise PytimbreError(f"{path} would pass the 4 GB limit of {self._container}; write .flac, .caf or .w64")

    def write(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Yields each block as it was written. The file appears only after the last block."""
        source, rounded = self._source, bit_depth.Rounder(self._subtype)
        with writing(self._path, source.rate, source.channels, subtype=self._subtype, finish=self._finish) as write:
            for block in map(rounded, blocks):
                write(block[:, speaker_layouts.ogg_order(source.channels)] if self._container == "OGG" else block)
                yield block

    def remarks(self) -> Iterator[str]:
        source, name = self._source, self._path.name
        if lost := self._metadata.left_out(self._container, keeps_depth=self._subtype == source.subtype):
            yield f"{name} does not keep, from {source.path.name}: {'; '.join(lost)}"
        if source.subtype and not self._kept_subtype and self._subtype in SAMPLE_BYTES:
            old, new = map(bit_depth.depth_name, (source.subtype, self._subtype))
            yield f"{name} is {new}, since it cannot be {old} as {source.path.name} is"

    def _finish(self, scratch: Path) -> None:
        self._metadata.add_to(scratch, self._container)
