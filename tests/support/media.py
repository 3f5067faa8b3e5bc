"""Audio files as other programs make them, as bytes."""

import io
import struct
from pathlib import Path

import av
import numpy as np
import soundfile

from pytimbre.files.audio.reading import AudioFile

RATE = 48000


class _Pipe:
    """An encoder cannot go back in it to write the length."""

    def __init__(self, buffer):
        self.write = buffer.write


def sweep(frames=RATE):
    """No part of it is like another, so a shift in time shows."""
    time = np.arange(frames) / RATE
    return (np.rint(9000 * np.sin(2 * np.pi * (200 * time + 400 * time**2))) / 32768).astype(np.float32)


def saved(samples, container, subtype=None, rate=RATE, **options):
    soundfile.write(buffer := io.BytesIO(), samples, rate, subtype, format=container, **options)
    return buffer.getvalue()


def encoded(
    samples, container, codec, *, rate=RATE, piped=False, video_s=0, late_s=0, tags=(), codec_options=(), **options
):
    buffer = io.BytesIO()
    with av.open(_Pipe(buffer) if piped else buffer, "w", container, container_options=options) as file:
        file.metadata.update(tags)
        picture = file.add_stream("mpeg4", 10, width=32, height=32) if video_s else None
        sound = file.add_stream(codec, rate, dict(codec_options), layout="mono") if codec else None
        if picture:
            for _ in range(round(10 * video_s)):
                file.mux(picture.encode(av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8))))
            file.mux(picture.encode(None))
        if sound:
            frame = av.AudioFrame.from_ndarray(np.rint(samples * 32768).astype(np.int16)[np.newaxis], "s16", "mono")
            frame.sample_rate, frame.pts = rate, round(late_s * rate)
            file.mux(sound.encode(frame) + sound.encode(None))
    return buffer.getvalue()


def opened(data, name="sound"):
    Path(name).write_bytes(data)
    return AudioFile(Path(name))


def samples_of(file):
    return np.vstack(list(file.blocks()))[:, 0]


def chunk(name, body, order="<"):
    return name + struct.pack(f"{order}I", len(body)) + body + bytes(len(body) % 2)


def with_chunks(data, before=b"", after=b""):
    """A WAV or AIFF file with more chunks around its audio."""
    wav = data.startswith(b"RIFF")
    at = data.index(b"data" if wav else b"SSND")
    return chunk(data[:4], data[8:at] + before + data[at:] + after, "<" if wav else ">")


def smpl(start, end, root=57, fraction=0, kind=0):
    """`end` is the first frame after the loop."""
    return chunk(b"smpl", struct.pack("<15I", 0, 0, 20833, root, fraction, 0, 0, 1, 0, 0, kind, start, end - 1, 0, 0))
