"""What every decoder gives, and which decoder a file goes to."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import BinaryIO, Protocol

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.audio.chunks import Layout, read_at, read_layout
from pytimbre.files.audio.sndfile import Sndfile, open_file

# libsndfile stops at the stated or guessed length of these, and its MPEG and ALAC decoders print to the terminal.
_STREAM_MARKS = (b"ID3", b"\xff", b"fLaC", b"OggS")
_MPEG_IN_WAV = (0x50, 0x55)
_ALAC_IN_CAF = b"alac"


class Decoder(Protocol):
    """Making one raises PytimbreError, with only the cause, if the file is not for it."""

    rate: int
    channels: int
    subtype: str  # by libsndfile's names, or "" for a codec that has no bit depth
    frames: int | None  # if the file's size settles it
    tags: Mapping[str, str]
    speakers: int  # a channel mask, where the codec has one

    def pieces(self) -> Iterator[np.ndarray]:
        """float32, of shape (frames, channels), to the real end."""

    def damage(self, frames: int) -> str | None:
        """What is wrong with the file, once it is known to hold so many frames."""

    def close(self) -> None: ...


def open_decoder(raw: BinaryIO) -> Decoder:
    layout = read_layout(raw)
    if not read_at(raw, 0, 4).startswith(_STREAM_MARKS) and not _holds_a_stream(raw, layout):
        with contextlib.suppress(PytimbreError):
            return Sndfile(open_file(raw, layout), layout)
    from pytimbre.files.audio.ffmpeg import Ffmpeg  # slow to import
    from pytimbre.files.audio.ogg import Ogg

    return Ogg(raw) if read_at(raw, 0, 4) == b"OggS" else Ffmpeg(raw)


def _holds_a_stream(raw: BinaryIO, layout: Layout | None) -> bool:
    if layout is None:
        # Whatever such a file is too damaged to show us, it might still show to libsndfile.
        return read_at(raw, 0, 4).startswith((b"RIF", b"caff"))
    if desc := layout.find(b"desc"):
        return desc.read(raw, 12)[8:] == _ALAC_IN_CAF
    fmt = layout.find(b"fmt ")
    return bool(fmt and int.from_bytes(fmt.read(raw, 2), layout.dialect.order) in _MPEG_IN_WAV)
