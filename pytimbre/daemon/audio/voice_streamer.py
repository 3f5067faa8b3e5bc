"""The thread that sends voices into patches."""

from collections.abc import Callable

from pytimbre.daemon.audio.voice_stream import MIN_RATE, Report, VoiceStream
from pytimbre.daemon.osc import wire
from pytimbre.daemon.supervision.workers import Worker
from pytimbre.engine.engine import Engine
from pytimbre.errors import PytimbreError

MAX_STREAMS = 32
_STEP_S, _IDLE_S = 0.002, 60.0


class VoiceStreamer:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        # By receiver and voice. Replaced whole, never changed, since the worker thread iterates over it.
        self._streams: dict[tuple[object, int], tuple[VoiceStream, str, Callable[[bytes], None]]] = {}
        self.worker = Worker("voice streams", self._step)

    def report(
        self,
        receiver: object,
        voice: int,
        address: str,
        send: Callable[[bytes], None],
        position: tuple[int, float, float],
    ) -> None:
        """`position` is the receiver's rate, the block that it plays, and the delay that it wants."""
        if position[0] < MIN_RATE:
            raise PytimbreError(f"a stream's rate must be at least {MIN_RATE} Hz")
        if (receiver, voice) not in self._streams:
            if len(self._streams) >= MAX_STREAMS:
                raise PytimbreError(f"{MAX_STREAMS} voices are being streamed already")
            self._engine.divert(voice, True)
            self._streams = self._streams | {(receiver, voice): (VoiceStream(self._engine, voice), address, send)}
        stream = self._streams[receiver, voice][0]
        stream.reports.append(Report(*position, self._engine.frame))
        if not stream.playing:
            self.worker.wake()

    def receivers(self) -> set[object]:
        return {receiver for receiver, _ in self._streams}

    def end(self, receiver: object, voice: int) -> None:
        if (receiver, voice) in self._streams:
            self._streams = {key: each for key, each in self._streams.items() if key != (receiver, voice)}
            self._engine.divert(voice, any(key[1] == voice for key in self._streams))

    def _step(self) -> float:
        streams = self._streams.values()
        for stream, address, send in streams:
            for block, period, samples in stream.packets():
                send(wire.encode_sound(address, block, period, samples.astype(">f4").tobytes()))
        return _STEP_S if any(stream.playing for stream, _, _ in streams) else _IDLE_S
