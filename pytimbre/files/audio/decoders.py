"""The interface of the decoders, and the choice of one for a file."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import BinaryIO, Protocol

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.audio.chunks import Layout, read_at, read_layout
from pytimbre.files.audio.sndfile import Sndfile, open_file

# libsndfile is not used for these: it stops at their stated or guessed length, and its MPEG and ALAC decoders print
# to the terminal.
_COMPRESSED_SIGNATURES = (b"ID3", b"\xff", b"fLaC", b"OggS")
_MPEG_IN_WAV = (0x50, 0x55)
_ALAC_IN_CAF = b"alac"


class Decoder(Protocol):
    """The constructor raises PytimbreError, with only the cause, if it cannot decode the file."""

    rate: int
    channels: int
    subtype: str  # by libsndfile's names, or "" for a codec that has no bit depth
    frames: int | None  # None unless the file's size determines it
    tags: Mapping[str, str]
    speakers: int  # a channel mask, where the codec has one

    def pieces(self) -> Iterator[np.ndarray]:
        """Yields float32 arrays of shape (frames, channels), up to the audio's real end."""

    def damage(self, frames: int) -> str | None:
        """What is wrong with the file, if anything, given that `frames` frames were decoded."""

    def close(self) -> None: ...


def open_decoder(raw: BinaryIO) -> Decoder:
    layout = read_layout(raw)
    if not read_at(raw, 0, 4).startswith(_COMPRESSED_SIGNATURES) and not _needs_ffmpeg(raw, layout):
        with contextlib.suppress(PytimbreError):
            return Sndfile(open_file(raw, layout), layout)
    from pytimbre.files.audio.ffmpeg import Ffmpeg  # slow to import
    from pytimbre.files.audio.ogg import Ogg

    return Ogg(raw) if read_at(raw, 0, 4) == b"OggS" else Ffmpeg(raw)


def _needs_ffmpeg(raw: BinaryIO, layout: Layout | None) -> bool:
    if layout is None:
        # A WAV or CAF file that is too damaged to parse here may still hold MPEG or ALAC that libsndfile would find.
        return read_at(raw, 0, 4).startswith((b"RIF", b"caff"))
    if desc := layout.find(b"desc"):
        return desc.read(raw, 12)[8:] == _ALAC_IN_CAF
    fmt = layout.find(b"fmt ")
    return bool(fmt and int.from_bytes(fmt.read(raw, 2), layout.dialect.order) in _MPEG_IN_WAV)
