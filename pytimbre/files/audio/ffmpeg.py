"""Decodes with FFmpeg, through PyAV: compressed audio, and the sound of a video."""

import itertools
import os
import re
from collections.abc import Generator, Iterator, Mapping
from typing import Any, BinaryIO

import av
import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.audio import speaker_layouts
from pytimbre.files.audio.chunks import id3_size, read_at
from pytimbre.files.audio.sndfile import wrong_length

# The allowed containers all hold their own audio. Playlists and the like, which name other files or URLs, are left out.
_STATING_A_LENGTH = ("mov", "matroska", "flac", "asf", "avi", "wav", "w64", "aiff", "caf", "wv", "ape", "tta", "ogg")
_OTHERS = ("mp3", "aac", "loas", "mxf", "ac3", "eac3", "dts", "amr", "mpeg", "mpegts", "flv", "dv", "au", "dsf")
_OPTIONS = {"format_whitelist": ",".join(_STATING_A_LENGTH + _OTHERS), "protocol_whitelist": "none"}
# Before version 19, PyAV fails on a tag that is not UTF-8 unless told what to do. From 19 on it takes no such argument.
_TAG_ERRORS: dict[str, Any] = {"metadata_errors": "surrogateescape"} if int(av.__version__.split(".")[0]) < 19 else {}
_SLACK_S = 0.1  # time stamps are rounded, and stated lengths may count an encoder's padding
_LONGEST_GAP_S = 10.0  # a longer jump in the time stamps is a clock reset, not lost audio
_OGG_PAGE_BYTES = 65307
# A frame's sync and side information, a Xing or VBRI mark, and the count of frames.
_MP3_HEADER = re.compile(
    rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb].{11,36}?(?:(?:Xing|Info)\0\0\0[\1\3\5\7\x09\x0b\x0d\x0f]|VBRI.{10})(.{4})",
    re.DOTALL,
)
_MP3_HEADER_WITHIN = 4096


class Ffmpeg:
    def __init__(self, raw: BinaryIO) -> None:
        self._header_facts = _HeaderFacts(raw)
        try:
            self._container = _open(raw, 0)
            self._name = self._container.format.name.partition(",")[0]
            if self._name == "mp3" and self._header_facts.mp3_start:
                # Behind padding or junk, FFmpeg would miss the header that gives the encoder's delay.
                self._container.close()
                self._container = _open(raw, self._header_facts.mp3_start)
        except (av.FFmpegError, OSError, ValueError):
            raise PytimbreError(self._header_facts.cause) from None
        self._lost_s, self._had_decode_error = 0.0, False
        try:
            self._stream = self._sound_track()
            self._frames = self._decoded()
            # Only a decoded frame gives the true format: HE-AAC doubles the rate that its header states.
            if (first := next(self._frames, None)) is None:
                raise PytimbreError("none of its sound can be decoded")
        except BaseException:
            self._container.close()
            raise
        self._first = first
        self.rate: int = first.sample_rate
        self.channels: int = first.layout.nb_channels
        self.subtype = self._subtype()
        self.speakers = speaker_layouts.from_names(channel.name for channel in first.layout.channels)
        self.frames: int | None = None
        self.tags: Mapping[str, str] = self._container.metadata | self._stream.metadata

    def pieces(self) -> Iterator[np.ndarray]:
        last, count = np.zeros((0, self.channels), np.float32), 0
        for piece in self._with_gaps_filled():
            yield last
            last, count = piece, count + len(piece)
        # The encoder pads its last frame, and MP4 states where the audio ends within that frame.
        padded = self._name == "mov" and not self.subtype
        padding = count - round((self._stated_s() or 0) * self.rate) if padded else 0
        yield last[:-padding] if 0 < padding < len(last) else last

    def _with_gaps_filled(self) -> Iterator[np.ndarray]:
        """Fills missing audio with silence, so that the rest keeps its timing."""
        first, expected_s = self._first, self._start_s()
        # Recordings that were joined end to end may differ in format; all take that of the first.
        for _, frames in itertools.groupby(itertools.chain([first], self._frames), _format_of):
            resampler = av.AudioResampler("flt", first.layout, self.rate)
            for frame in frames:
                gap = 0.0 if frame.time is None or expected_s is None else frame.time - expected_s
                if (0 if self._had_decode_error else _SLACK_S / 2) < gap < _LONGEST_GAP_S:
                    self._lost_s += gap * (self._had_decode_error or frame is not first)
                    yield np.zeros((round(gap * self.rate), self.channels), np.float32)
                began = expected_s if frame.time is None else frame.time
                expected_s = None if began is None else began + frame.samples / frame.sample_rate
                self._had_decode_error, frame.pts = False, None
                yield from self._converted(resampler, frame)
            yield from self._converted(resampler, None)

    def damage(self, frames: int) -> str | None:
        held_s, stated_s = frames / self.rate, self._stated_s()
        slack_s = 0.5 / self.rate if self._name == "flac" else _SLACK_S  # FLAC counts samples
        if stated_s and abs(stated_s - held_s) > slack_s:
            return wrong_length(stated_s, held_s)
        if self._header_facts.unfinished_ogg:
            return f"is cut off: it holds {held_s:.2f} s"
        if self._lost_s > 0.005:
            return f"is damaged: silence stands in for {self._lost_s:.2f} s that cannot be read"
        return None

    def close(self) -> None:
        self._frames.close()
        self._container.close()

    def _sound_track(self) -> Any:
        streams = self._container.streams
        # A phone adds a spatial track, in a codec of its own, beside the ordinary one.
        if not (known := [stream for stream in streams.audio if stream.codec_context]):
            raise PytimbreError("its sound is in an unknown codec" if streams.audio else "it has no sound track")
        return best if (best := streams.best("audio")) in known else known[0]

    def _decoded(self) -> Generator[av.AudioFrame, None, None]:
        packets, context = self._container.demux(self._stream), self._stream.codec_context
        if not context.codec.lossy:
            # Lossless frames have checksums, so damage need not come out as loud noise. They have no padding to trim.
            context.options = {"err_detect": "crccheck+explode", "flags2": "+skip_manual"}
        while True:
            try:
                packet = next(packets, None)
            except (av.FFmpegError, IndexError):  # PyAV fails on a stream that appears half-way
                packet = None
            try:
                frames = context.decode(packet)
            except av.FFmpegError:
                frames, self._had_decode_error = [], True
            for frame in frames:
                frame.sample_rate = context.sample_rate or frame.sample_rate  # MP3 frames report a new rate late
                if frame.samples and frame.sample_rate:
                    yield frame
            if packet is None:
                return

    def _converted(self, resampler: av.AudioResampler, frame: av.AudioFrame | None) -> Iterator[np.ndarray]:
        try:
            for each in resampler.resample(frame):
                yield each.to_ndarray().reshape(-1, self.channels)
        except av.FFmpegError:
            self._lost_s += frame.samples / frame.sample_rate if frame else 0.0

    def _start_s(self) -> float | None:
        """When the video starts, if there is one. A sound track that starts later stays in sync with it."""
        starts = [
            float(stream.start_time * stream.time_base)
            for stream in self._container.streams.video
            if stream.start_time is not None and stream.time_base and stream.average_rate  # cover art has no rate
        ]
        return min(starts, default=None)

    def _stated_s(self) -> float | None:
        """The length that the file itself states. FFmpeg's guess from the bit rate is ignored, as it is unreliable."""
        name, stream = self._name, self._stream
        if name == "mp3":
            return self._header_facts.mp3_frames * (1152 if self.rate >= 32000 else 576) / self.rate
        if name not in _STATING_A_LENGTH:
            return None
        if stream.duration:
            start_s = self._start_s()
            late_s = 0 if start_s is None else float((stream.start_time or 0) * stream.time_base) - start_s
            return float(stream.duration * stream.time_base) + (late_s if 0 < late_s < _LONGEST_GAP_S else 0)
        if clock := re.fullmatch(r"(\d{1,4}):(\d\d):(\d\d\.?\d*)", stream.metadata.get("DURATION", "")):
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
        return (self._container.duration or 0) / av.time_base if len(self._container.streams) == 1 else None

    def _subtype(self) -> str:
        context = self._stream.codec_context
        if context.codec.lossy and not context.codec.lossless:
            return ""
        if context.name == "flac" and len(info := context.extradata or b"") >= 14:
            bits = (int.from_bytes(info[12:14], "big") >> 4 & 31) + 1
            return "PCM_S8" if bits <= 8 else f"PCM_{-(-bits // 8) * 8}"
        wide = "PCM_32" if "32" in context.name else "PCM_24"  # FFmpeg hands 24 bits over in 32
        by_format = {"u8": "PCM_U8", "s16": "PCM_16", "s32": wide, "flt": "FLOAT", "dbl": "DOUBLE"}
        return by_format.get(self._first.format.packed.name, "")


class _NamelessFile:
    """The file without its name, so that the content decides the format."""

    def __init__(self, raw: BinaryIO) -> None:
        self._raw, self.read, self.tell = raw, raw.read, raw.tell

    def seek(self, offset: int, whence: int) -> int:
        try:
            return self._raw.seek(offset, whence)
        except OSError:  # a damaged size can point anywhere, and PyAV would print the exception
            return -1


def _open(raw: BinaryIO, skipped: int) -> "av.container.InputContainer":
    raw.seek(0)
    options = _OPTIONS | {"skip_initial_bytes": str(skipped)}
    return av.open(_NamelessFile(raw), "r", container_options=options, **_TAG_ERRORS)


def _format_of(frame: av.AudioFrame) -> tuple[str, str, int]:
    return frame.format.name, frame.layout.name, frame.sample_rate


class _HeaderFacts:
    """Facts from a file's first and last bytes that FFmpeg does not report."""

    def __init__(self, raw: BinaryIO) -> None:
        head, size = read_at(raw, 0, 10), raw.seek(0, os.SEEK_END)
        self.cause = "its format is not recognised, or its header is damaged"
        if head[4:8] == b"ftyp":
            self.cause = "its index is missing or damaged, as when a recording or a copy is cut off"
        first = read_at(raw, id3_size(head), _MP3_HEADER_WITHIN)
        header = _MP3_HEADER.search(first)
        self.mp3_frames = int.from_bytes(header[1], "big") if header else 0
        self.mp3_start = id3_size(head) + header.start() if header and header.start() else 0
        self.unfinished_ogg = head.startswith(b"OggS") and not _ends_a_stream(
            read_at(raw, max(size - _OGG_PAGE_BYTES, 0), _OGG_PAGE_BYTES)
        )


def _ends_a_stream(tail: bytes) -> bool:
    """Whether the last Ogg page is whole, and flagged as the last."""
    page = tail[max(tail.rfind(b"OggS\0"), 0) :]
    return len(page) >= 27 and bool(page[5] & 4) and len(page) >= 27 + page[26] + sum(page[27 : 27 + page[26]])
