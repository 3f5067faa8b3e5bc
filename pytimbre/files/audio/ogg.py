"""Decodes Ogg, in which several streams may follow one another, each with a rate and channels of its own."""

import contextlib
import itertools
import os
import zlib
from collections.abc import Iterator, Mapping
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile
import soxr

from pytimbre.errors import PytimbreError
from pytimbre.files.audio import speaker_layouts
from pytimbre.files.audio.chunks import Excerpt, Span, read_at
from pytimbre.files.audio.ffmpeg import Ffmpeg
from pytimbre.files.audio.sndfile import Sndfile

_PAGE_SIGNATURE, _HEADER_BYTES, _FIRST_PAGE, _LAST_PAGE = b"OggS\0", 27, 2, 4
# Limits on the search for the next page. Past them, the rest of the file is left to FFmpeg.
_MAX_MISSES, _SEARCHED_BYTES = 1000, 1 << 16
_BITS_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class _Link(NamedTuple):
    """One stream of a chain, or several that run side by side."""

    span: Span
    is_whole_vorbis: bool


def _has_valid_checksum(page: bytes) -> bool:
    """Ogg's checksum is zlib's with the bit order reversed."""
    ours = zlib.crc32((page[:22] + bytes(4) + page[26:]).translate(_BITS_REVERSED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return ours.to_bytes(4, "big").translate(_BITS_REVERSED) == page[22:26]


def _pages(raw: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Yields each undamaged page, after its offset in the file."""
    start = misses = 0
    while misses < _MAX_MISSES and len(head := read_at(raw, start, _HEADER_BYTES + 255)) >= _HEADER_BYTES:
        body = _HEADER_BYTES + head[_HEADER_BYTES - 1]
        page = read_at(raw, start, body + sum(head[_HEADER_BYTES:body]))
        if page.startswith(_PAGE_SIGNATURE) and _has_valid_checksum(page):
            yield start, page
            start += len(page)
        else:
            found = read_at(raw, start + 1, _SEARCHED_BYTES + len(_PAGE_SIGNATURE)).find(_PAGE_SIGNATURE)
            start, misses = start + 1 + (found if found >= 0 else _SEARCHED_BYTES), misses + 1


def _links(raw: BinaryIO) -> list[_Link]:
    """A link begins with the first page of each of its streams. Each stream numbers its own pages."""
    starts, is_whole, expected_page, flags = [0], [False], 0, _FIRST_PAGE
    for start, page in _pages(raw):
        if page[5] & _FIRST_PAGE and not flags & _FIRST_PAGE:
            is_whole[-1] &= bool(flags & _LAST_PAGE)
            starts.append(start)
            is_whole.append(False)
        if start == starts[-1]:
            is_whole[-1], expected_page = page[_HEADER_BYTES + page[_HEADER_BYTES - 1] :].startswith(b"\1vorbis"), 0
        is_whole[-1] &= int.from_bytes(page[18:22], "little") == expected_page
        expected_page, flags = expected_page + 1, page[5]
    is_whole[-1] &= bool(flags & _LAST_PAGE)
    edges = itertools.pairwise([*starts, raw.seek(0, os.SEEK_END)])
    return [_Link(Span(b"", start, end - start), whole) for (start, end), whole in zip(edges, is_whole, strict=True)]


class _Vorbis(Sndfile):
    """FFmpeg misjudges the length of a short Vorbis stream. libsndfile is exact, but says nothing of damage."""

    def __init__(self, stream: BinaryIO) -> None:
        tags: Mapping[str, str] = {}
        with contextlib.suppress(PytimbreError), contextlib.closing(Ffmpeg(stream)) as other:
            tags = other.tags
        stream.seek(0)
        super().__init__(soundfile.SoundFile(stream), None)
        self.subtype, self.tags, self.speakers = "", tags, speaker_layouts.implied(self.channels)

    def pieces(self) -> Iterator[np.ndarray]:
        order = np.argsort(speaker_layouts.ogg_order(self.channels))
        return (piece.take(order, axis=1) for piece in super().pieces())


class Ogg:
    """Every stream is converted to the first stream's rate and channel count."""

    def __init__(self, raw: BinaryIO) -> None:
        self._raw, self._links = raw, _links(raw)
        first = self._first = self._open(self._links[0])
        self.rate, self.channels, self.subtype, self.tags = first.rate, first.channels, first.subtype, first.tags
        self.speakers = first.speakers
        self.frames: int | None = None
        self._damage: dict[int, str] = {}  # by the stream's number

    def pieces(self) -> Iterator[np.ndarray]:
        for number, link in enumerate(self._links, 1):
            try:
                decoder = self._first if number == 1 else self._open(link)
            except PytimbreError as error:
                self._damage[number] = f"is left out: {error}"
                continue
            with contextlib.closing(decoder):
                yield from self._converted(decoder, number)

    def damage(self, frames: int) -> str | None:
        for number, damage in self._damage.items():
            return (
                damage if len(self._links) == 1 else f"holds {len(self._links)} streams, and number {number} {damage}"
            )
        return None

    def close(self) -> None:
        self._first.close()

    def _open(self, link: _Link) -> Ffmpeg | _Vorbis:
        stream: BinaryIO = Excerpt(self._raw, link.span)  # type: ignore[assignment]
        with contextlib.suppress(soundfile.LibsndfileError):
            if link.is_whole_vorbis:
                return _Vorbis(stream)
        return Ffmpeg(stream)

    def _converted(self, decoder: Ffmpeg | _Vorbis, number: int) -> Iterator[np.ndarray]:
        resampler = None if decoder.rate == self.rate else soxr.ResampleStream(decoder.rate, self.rate, self.channels)
        count = 0
        for piece in decoder.pieces():
            count += len(piece)
            if decoder.channels != self.channels:
                piece = np.repeat(piece.mean(axis=1, keepdims=True), self.channels, axis=1)
            yield resampler.resample_chunk(piece) if resampler else piece
        if resampler:
            yield resampler.resample_chunk(np.zeros((0, self.channels), np.float32), last=True)
        if damage := decoder.damage(count):
            self._damage[number] = damage
