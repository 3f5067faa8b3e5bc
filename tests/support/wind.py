"""A voice under a simulated wind controller."""

import math

from pytimbre.engine.engine import Engine
from pytimbre.midi import TimedMidi, exclusive
from pytimbre.performance.voice_player import VoicePlayer
from pytimbre.wind.mpe_zones import ZonesBySender
from support.signals import level_db

ON, OFF, CC, PRESSURE, BEND = 0x90, 0x80, 0xB0, 0xD0, 0xE0
SOURCES = {"cc2": (CC, 2), "cc11": (CC, 11), "cc7": (CC, 7), "aftertouch": (PRESSURE,)}


class Rig:
    def __init__(self, **settings):
        self.engine, self.time = Engine(), 0.0
        self.player = VoicePlayer(self.engine, 0)
        self._zones = ZonesBySender()
        self.settings = self.player.settings
        for name, value in settings.items():
            self.player.set(name, value)

    def send(self, *data, after=0.004, by="port"):
        self.time += after
        self.player.wind.run_timers(self.time)
        message = exclusive(self.time, bytes(data)) if data[0] == 0xF0 else TimedMidi(self.time, *[*data, 0, 0][:3])
        for each in self._zones.of(by).spread(message):
            self.player.wind.receive(by, each)

    def blow(self, source, *values, by="port"):
        for value in values:
            self.send(*SOURCES[source], value, by=by)

    def enter(self, parameter, *data, channel=0):
        for pair in ((101, 0), (100, parameter), *zip((6, 38), data, strict=False)):
            self.send(CC + channel, *pair)

    def unplug(self, by="port"):
        self.player.wind.forget(by, self.time)

    def level(self):
        return level_db(self.engine.run(24_000)[-9600:])

    def pitch(self):
        """Of the voice's bore, once it has settled."""
        assert self.sounds()
        return round(69 + 12 * math.log2(self.engine.pitch_hz(0) / 440), 2)

    def sounds(self):
        self.player.wind.run_timers(self.time + 0.1)
        return level_db(self.engine.run(14_400)[-2400:]) > -80
