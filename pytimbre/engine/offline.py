"""Plays a score through the engine, as fast as it will go."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pytimbre.clarinet.controls import CLARINET
from pytimbre.engine import parts
from pytimbre.engine.engine import DEFAULT_RATE, Engine
from pytimbre.engine.player import Player
from pytimbre.errors import PytimbreError, suggest
from pytimbre.files import audio
from pytimbre.files.atomic import refuse_overwriting
from pytimbre.files.midi import read_midi
from pytimbre.midi import CC_PAN, CONTROL, TimedMidi

_TAIL_S = 0.3
_BLOCK = 4096
_WAV_BYTES = 1 << 32


class Performance:
    """`settings` are by name: `lip` for every voice, `clarinet2/pan` for one."""

    def __init__(
        self,
        messages: Sequence[TimedMidi],
        rate: int = DEFAULT_RATE,
        settings: Mapping[str, Any] | None = None,
        library: Path | None = None,
    ) -> None:
        self.parts = parts.deal(messages)
        per_voice = _per_voice(settings or {})
        self.channels = max(2, *(own.get("output", 0) for own in per_voice))
        self._engine = Engine(rate, self.channels)
        self._players = {voice: Player(self._engine, voice, library) for voice in self.parts.channels}
        self._panned_by_hand = {voice for voice in self._players if "pan" in per_voice[voice]}
        for voice, player in self._players.items():
            own = dict(per_voice[voice])
            profile = own.pop("profile", None)
            if profile and profile.lower().endswith(".toml"):
                player.use_profile(Path(profile))
            elif profile:
                player.set("profile", profile)
            # An ensemble is turned down, so that the limiter is left for accidents.
            own["gain"] = own.get("gain", 1.0) / math.sqrt(len(self._players))
            for name, value in own.items():
                player.set(name, value)
        self.frames = round((self.parts.cues[-1][1].time + _TAIL_S) * rate) if self.parts.cues else 0

    def blocks(self, size: int = _BLOCK) -> Iterator[np.ndarray]:
        engine = self._engine
        for voice, message in self.parts.cues:
            yield from self._settle_until(message.time, size)
            yield from self._run_until(round(message.time * engine.rate), size)
            if engine.room < 64:  # thousands of messages at one instant
                yield engine.run(32)
            player = self._players[voice]
            if message.kind == CONTROL and message.first == CC_PAN and voice not in self._panned_by_hand:
                player.set("pan", max((message.second - 64) / 63, -1.0))
            player.wind.receive(message.status, message.first, message.second, message.time)
        yield from self._settle_until(math.inf, size)
        yield from self._run_until(self.frames, size)

    def _settle_until(self, time: float, size: int) -> Iterator[np.ndarray]:
        filters = [player.wind.notes for player in self._players.values()]
        due = [(notes.deadline, notes) for notes in filters if notes.deadline is not None and notes.deadline <= time]
        for deadline, notes in sorted(due, key=lambda entry: entry[0]):
            yield from self._run_until(round(deadline * self._engine.rate), size)
            notes.settle()

    def _run_until(self, frame: int, size: int) -> Iterator[np.ndarray]:
        while (left := frame - self._engine.frame) > 0:
            yield self._engine.run(min(left, size))


def _per_voice(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {name: {} for name in ("", *CLARINET.instances)}
    for key, value in settings.items():
        instance, _, name = key.strip("/").rpartition("/")
        if instance not in tables:
            raise PytimbreError(f"there is no voice {instance!r}; {suggest(instance, CLARINET.instances)}")
        tables[instance][name] = value
    return [CLARINET.check_settings(tables[""] | tables[instance]) for instance in CLARINET.instances]


def render(
    score: str | Path,
    output: str | Path,
    *,
    rate: int = DEFAULT_RATE,
    settings: Mapping[str, Any] | None = None,
    library: Path | None = None,
) -> list[str]:
    """Play a MIDI file on the clarinet, into an audio file. Returns remarks on anything that was left out.

    `settings` are the clarinet's OSC settings: `{"lip": 0.7}` for every voice, `{"clarinet2/pan": -1}` for one.
    """
    score, output = Path(score), Path(output)
    refuse_overwriting([output], [score])
    container, _ = audio.output_format(output)
    performance = Performance(read_midi(score), rate, settings, library)
    if not performance.frames:
        raise PytimbreError(f"{score} holds no notes")
    if container in ("WAV", "AIFF") and performance.frames * performance.channels * 3 >= _WAV_BYTES:
        raise PytimbreError(f"{output} would pass the 4 GB limit of {container}; write .flac or .w64")
    with audio.writing(output, rate, performance.channels) as write:
        for block in performance.blocks():
            write(block)
    return performance.parts.remarks
