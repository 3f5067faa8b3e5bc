"""WAV, RF64, Wave64, AIFF and CAF as lists of chunks, with the audio's real extent whatever the header says."""

import io
import os
import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO, Literal, NamedTuple

MAX_CHUNKS = 4096
MAX_32_BIT = (1 << 32) - 1
_PADDING_BYTES = 4096  # less than this after the stated end is padding to a disk block, and not lost sound
_TAIL_BYTES = 1 << 16  # how far back from the end to look for chunks, when the audio's stated size cannot be used
_TAGS = (b"ID3", b"TAG", b"APETAGEX")  # taggers append these to any file
_KNOWN_NAME = re.compile(rb"LIST|list|id3 |ID3 |smpl|inst|cue |bext|iXML|acid|JUNK|MARK|INST|APPL|ANNO|NAME|info|pakt")
_ANY_NAME = re.compile(rb"[ -~]{4}")


@dataclass(frozen=True)
class Dialect:
    family: str  # chunks can be copied between files of the same family
    order: Literal["little", "big"]
    first: int  # where the first chunk begins
    audio_name: bytes
    audio_prefix: int = 0  # bytes of the audio's chunk that come before its samples
    name_bytes: int = 4
    size_bytes: int = 4
    alignment: int = 2
    counted_header: int = 0  # Wave64's sizes include the chunk's own header

    @property
    def header(self) -> int:
        return self.name_bytes + self.size_bytes

    def head(self, name: bytes, size: int) -> bytes:
        largest = (1 << 8 * self.size_bytes) - 1
        return name + min(size + self.counted_header, largest).to_bytes(self.size_bytes, self.order)

    def padding(self, size: int) -> bytes:
        return bytes(-size % self.alignment)


WAV = Dialect("WAV", "little", 12, b"data")
AIFF = Dialect("AIFF", "big", 12, b"SSND", 8)
_DIALECTS = {
    rb"(RIFF|RF64|BW64)....WAVE": WAV,
    rb"RIFX....WAVE": Dialect("RIFX", "big", 12, b"data"),
    rb"FORM....AIF[FC]": AIFF,
    rb"caff": Dialect("CAF", "big", 8, b"data", 4, size_bytes=8, alignment=1),
    rb"riff.{20}wave": Dialect("W64", "little", 40, b"data", 0, 16, 8, 8, counted_header=24),
}


class Span(NamedTuple):
    """Where a chunk's body lies."""

    name: bytes
    start: int
    size: int

    def read(self, raw: BinaryIO, limit: int | None = None) -> bytes:
        return read_at(raw, self.start, self.size if limit is None else min(self.size, limit))


class Chunk(NamedTuple):
    name: bytes
    body: bytes


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    opening: bytes  # all that comes before the first chunk
    others: list[Span]
    audio: Span  # its real extent, which may differ from the header's
    stated: int | None  # the audio's size by the header; a writer to a pipe gives none

    def find(self, name: bytes) -> Span | None:
        return next((span for span in self.others if span.name[:4] == name), None)

    def around(self, before: Sequence[Chunk], after: Sequence[Chunk], *, wide: bool = False) -> tuple[bytes, bytes]:
        """The bytes before and after this audio's body, in a valid file with these chunks. `wide` asks for RF64."""
        dialect, size = self.dialect, self.audio.size
        head, tail = (
            b"".join(dialect.head(name, len(body)) + body + dialect.padding(len(body)) for name, body in side)
            for side in (before, after)
        )
        tail = dialect.padding(size) + tail
        total = dialect.first + len(head) + dialect.header + size + len(tail)
        if dialect is WAV and (wide or total > MAX_32_BIT):
            fmt = dict(before).get(b"fmt ", b"")
            frames = size // max(int.from_bytes(fmt[12:14], "little"), 1)
            sizes = struct.pack("<4sIQQQI", b"ds64", 28, total + 28, size, frames, 0)
            return WAV.head(b"RF64", MAX_32_BIT) + b"WAVE" + sizes + head + WAV.head(b"data", MAX_32_BIT), tail
        opening = self.opening
        if dialect.family != "CAF":  # CAF's header has no total size
            name = b"RIFF" if dialect is WAV else opening[: dialect.name_bytes]
            opening = dialect.head(name, total - dialect.header) + opening[dialect.header :]
        return opening + head + dialect.head(self.audio.name, size), tail


class Excerpt(io.RawIOBase):
    """A span of a file as a file of its own, perhaps behind a new header. The file itself is not touched."""

    def __init__(self, raw: BinaryIO, span: Span, head: bytes = b"") -> None:
        self._head, self._raw, self._span = head, raw, span
        self._position, self._size = 0, len(head) + span.size

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(offset + (0, self._position, self._size)[whence], 0)
        return self._position

    def readinto(self, buffer: Any) -> int:
        end = min(self._position + len(buffer), self._size)
        data = self._head[self._position : end]
        if (start := self._position + len(data)) < end:
            data += read_at(self._raw, self._span.start + start - len(self._head), end - start)
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def read_at(raw: BinaryIO, start: int, size: int) -> bytes:
    raw.seek(start)
    return raw.read(size)


def id3_size(head: bytes) -> int:
    """The size of the ID3 tag that a file begins with, or 0."""
    return 10 + sum((byte & 127) << 7 * n for n, byte in enumerate(head[9:5:-1])) if head.startswith(b"ID3") else 0


def read_layout(raw: BinaryIO) -> Layout | None:
    """None for another kind of file, or one with no chunk of audio."""
    opening = read_at(raw, 0, 40)
    dialect = next((each for mark, each in _DIALECTS.items() if re.match(mark, opening, re.DOTALL)), None)
    if dialect is None:
        return None
    walk = _ChunkWalker(raw, dialect)
    before, audio = walk.whole_chunks(dialect.first)
    if audio is None or audio.name[:4] != dialect.audio_name:
        return None
    stated: int | None = audio.size
    if audio.size + dialect.counted_header in (MAX_32_BIT, (1 << 63) - 1, (1 << 64) - 1):
        sizes = next((span.read(raw, 16) for span in before if span.name == b"ds64"), None)
        stated = int.from_bytes(sizes[8:], "little") if sizes else None
    audio = audio._replace(size=walk.audio_size(audio.start, stated))
    after, _ = walk.whole_chunks(walk.following(audio))
    return Layout(dialect, opening[: dialect.first], before + after, audio, stated)


class _ChunkWalker:
    def __init__(self, raw: BinaryIO, dialect: Dialect) -> None:
        self._raw, self._dialect, self._end = raw, dialect, raw.seek(0, os.SEEK_END)

    def whole_chunks(self, position: int) -> tuple[list[Span], Span | None]:
        """The chunks from `position` on, and what ended them: the audio chunk, a chunk that is cut off, or None."""
        spans: list[Span] = []
        while (span := self._span_at(position)) and len(spans) < MAX_CHUNKS:
            if span.name[:4] == self._dialect.audio_name or span.start + span.size > self._end:
                return spans, span
            spans.append(span)
            position = self.following(span)
        return spans, None

    def following(self, span: Span) -> int:
        end, padding = span.start + span.size, self._dialect.padding(span.size)
        # Some writers leave the padding out, and some fill it with anything.
        return end if padding and self._chunks_begin(end) else end + len(padding)

    def audio_size(self, start: int, stated: int | None) -> int:
        """The audio's real size. After a recorder's crash, samples follow the stated end, where chunks should be."""
        space = self._end - start
        if stated is not None and stated <= space:
            following = self.following(Span(b"", start, stated))
            is_padding = stated > self._dialect.audio_prefix and space - stated < _PADDING_BYTES
            if is_padding or self._chunks_begin(following) or read_at(self._raw, following, 8).startswith(_TAGS):
                return stated
        tail = max(start, self._end - _TAIL_BYTES)
        for match in _KNOWN_NAME.finditer(read_at(self._raw, tail, _TAIL_BYTES)):
            span = self._span_at(tail + match.start())
            if span and self._has_plausible_size(span):
                return tail + match.start() - start
        return space

    def _span_at(self, position: int) -> Span | None:
        dialect = self._dialect
        if position + dialect.header > self._end:
            return None
        header = read_at(self._raw, position, dialect.header)
        size = max(int.from_bytes(header[dialect.name_bytes :], dialect.order) - dialect.counted_header, 0)
        return Span(header[: dialect.name_bytes], position + dialect.header, size) if _ANY_NAME.match(header) else None

    def _chunks_begin(self, position: int) -> bool:
        span = self._span_at(position)
        return bool(span and (_KNOWN_NAME.match(span.name) or self._has_plausible_size(span)))

    def _has_plausible_size(self, span: Span) -> bool:
        """Samples can spell a name by chance, but hardly with a size that leads to another name or to the end."""
        end = span.start + span.size
        padded = end + len(self._dialect.padding(span.size))
        return end <= self._end and (self._end - padded < self._dialect.header or bool(self._span_at(padded)))
