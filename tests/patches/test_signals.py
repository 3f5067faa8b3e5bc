"""The abstractions that make sound, measured on what real Pd records."""

import itertools

import numpy as np
import pytest
from support import signals
from support.link import Link
from support.patch_files import PD_LIBRARY
from support.pd import online, record, recording
from support.running import free_port


def start(pd, port, name, text, **options):
    disk, cords = recording([name])
    objects = {name: text, "clock": "delay"} | disk
    return pd(port, objects, cords, [name, "disk", "clock"], {"rang": "clock"} | options.pop("reported", {}), **options)


def take(patch, tmp_path, seconds, *messages):
    def play():
        for words in messages:
            patch.tell(*words)
        patch.tell("clock", 1000 * seconds)
        patch.wait("rang")

    path = tmp_path / f"take{len(list(tmp_path.glob('take*')))}.wav"
    return record(patch, path, play)[:, 0]


def levels(sound, rate):
    return np.array(
        [
            signals.level_db(each)
            for each in sound[: len(sound) // (rate // 100) * (rate // 100)].reshape(-1, rate // 100)
        ]
    )


@pytest.mark.parametrize(("rate", "daemon_rate"), [(44100, 48000), (96000, 44100)])
def test_the_clarinet_comes_into_the_patch_whole_though_packets_are_lost(pd, serve, tmp_path, rate, daemon_rate):
    daemon = serve("--rate", daemon_rate, "--record", "speakers.wav")
    packets = itertools.count(1)
    with Link(
        daemon.port, down=lambda data: None if b"/sound" in data[:24] and next(packets) % 25 == 0 else data
    ) as link:
        flags = ("-path", PD_LIBRARY, "-r", str(rate))
        patch = online(start(pd, link.port, "voice", "pt.clarinet~ 3 60", flags=flags, reported={"said": "voice.1"}))
        patch.tell("voice", "noise", 0)
        take(patch, tmp_path, 0.2)  # until its stream has begun, or the note would start on the speakers
        patch.tell("voice", 57, 100)
        take(patch, tmp_path, 0.5)
        sound = take(patch, tmp_path, 2)
        patch.wait("said", lambda word, count: (word, count > 10) == ("gaps", True))
    assert next(packets) > 15 * 25
    assert abs(signals.cents_from(sound, 220, rate)) < 3
    assert np.percentile(levels(sound, rate), 2) > np.median(levels(sound, rate)) - 3
    steepest = np.abs(np.diff(sound[: rate // 110 * 200].reshape(200, -1))).max(axis=1)
    assert steepest.max() < 1.2 * np.median(steepest)  # a click would be a steeper edge than the tone has
    daemon.stop()
    assert not signals.read("speakers.wav").any()
    assert np.abs(take(patch, tmp_path, 2)[-rate // 10 :]).max() < 1e-4  # the last period does not ring on
    assert patch.complaints() == []


@pytest.fixture
def sampler(pd):
    return start(pd, free_port(), "sampler", "pt.sampler~")


def test_a_sample_beside_the_patch_ends_in_silence_or_loops_without_a_click(sampler, tmp_path):
    signals.written(tmp_path / "mine.wav", 0.5 * np.cos(2 * np.pi * 441 * np.arange(13230) / 44100), 44100)
    once = take(sampler, tmp_path, 0.6, ("sampler", "open", "mine.wav"), ("sampler", 60, 100))
    assert abs(signals.cents_from(signals.excerpt(once, 0.1, 0.28), 441)) < 1
    assert not once[-4800:].any()
    for span in ((), (0.1, 0.25)):
        looped = take(sampler, tmp_path, 1.2, ("sampler", "loop", 1, *span), ("sampler", 72, 100))[9600:]
        assert levels(looped, 48000).min() > -45
        assert signals.level_db(looped[-14400:]) > -26
        assert np.abs(np.diff(looped)).max() < 1.1 * 0.125 * 2 * np.pi * 882 / 48000
    assert sampler.complaints() == []
    after_a_slip = take(sampler, tmp_path, 0.3, ("sampler", "open", "typo.wav"), ("sampler", 60, 100))
    assert abs(signals.cents_from(signals.excerpt(after_a_slip, 0.1, 0.2), 441)) < 2


def test_chords_and_velocity_come_only_when_asked_for(sampler, tmp_path):
    def strength(sound, pitch):
        frequencies, magnitudes = signals.spectrum(sound[-14400:])
        return magnitudes[np.abs(frequencies / signals.hertz(pitch) - 1) < 0.005].max()

    chord = (("sampler", 60, 127), ("sampler", 67, 64))
    line = take(sampler, tmp_path, 0.5, *chord)
    assert strength(line, 60) < 1e-3 * strength(line, 67)
    both = take(
        sampler, tmp_path, 0.5, ("sampler", "chords", 1), ("sampler", "velocity", 1), *chord, ("sampler", 60, 127)
    )
    assert strength(both, 60) == pytest.approx(strength(line, 67), rel=0.02)
    assert strength(both, 67) == pytest.approx(strength(line, 67) / 4, rel=0.05)
    assert not take(sampler, tmp_path, 0.3, ("sampler", 60, 0), ("sampler", 67, 0))[-4800:].any()
