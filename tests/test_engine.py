import ctypes
import re

import numpy as np
import pytest
from support import signals

from pytimbre.daemon.clock import FrameClock
from pytimbre.daemon.feeds import RingFeed
from pytimbre.dsp import lowpass, native
from pytimbre.engine import callback
from pytimbre.engine.block import process
from pytimbre.engine.engine import Engine
from pytimbre.engine.player import Player
from pytimbre.engine.state import EVENT_SLOTS, STATE, VOICES, Action

YEAR_S = 366 * 86400


def through(engine, samples):
    heard = np.ascontiguousarray(samples, np.float32).reshape(len(samples), -1)
    output = np.empty((len(heard), 2), np.float32)
    process(engine.state, heard, output)
    return output


def routed(width=1, **setting):
    engine = Engine()
    engine.routes[0].wanted, engine.routes[0].wanted_width = VOICES, width
    lowpass.aim(engine.routes[0].lowpass, 48000, **{"cutoff_hz": 800, "gain": 1, "ceiling": 2, "mix": 1} | setting)
    return engine


def test_the_audio_thread_calls_only_arithmetic():
    """Everything that the callback can reach, by its compiled code: no Python, no allocator, no lock."""
    symbol, text = callback.compiled()
    bodies = dict(re.findall(r'^define [^@]*@"?([^"(\s]+)"?\((.*?)^}', text, re.MULTILINE | re.DOTALL))
    called = {
        name
        for function, body in bodies.items()
        if function != symbol
        for name in re.findall(r'call [^@\n]*@"?([^"(\s]+)', body)
    }
    outside = {name for name in called - bodies.keys() if not name.startswith("llvm.")}
    assert outside <= {"sqrt", "log2", "exp", "exp2", "sin"}
    assert any("sqrt" in name for name in called)


@pytest.mark.parametrize("has_output", [True, False])
def test_the_callback_runs_the_engine_only_once_it_is_in_charge(has_output):
    memory = bytearray(STATE.itemsize)
    engine, code = Engine(memory=memory), callback.machine_code()
    pointer, long = ctypes.c_void_p, ctypes.c_ulong
    call = ctypes.CFUNCTYPE(ctypes.c_int, pointer, pointer, long, pointer, long, pointer)(
        native.load(code.object_file, code.symbol)
    )
    engine.state.device_inputs, engine.state.device_outputs = 1, 2
    heard, played = signals.tone(440)[:1000], np.ones((1000, 2), np.float32)
    feed = RingFeed(engine, VOICES)
    feed.watch(True)
    engine.post(Action.NOTE, 0, 69, 100)
    for in_charge in (0, 1):
        engine.state.device_in_charge[0] = in_charge
        user = np.frombuffer(memory, np.uint8).ctypes.data
        assert call(heard.ctypes.data, played.ctypes.data if has_output else None, 1000, None, 4, user) == 0
        assert (engine.frame, engine.state.dropouts) == (1000 * in_charge, in_charge)
        assert not has_output or played.any() == in_charge
    assert np.array_equal(feed.read(0), heard)


def test_timed_events_land_on_their_tick_whatever_order_they_came_in():
    engine = Engine()
    engine.post(Action.NOTE, 0, 69, 0, frame=20_000)
    engine.post(Action.NOTE, 0, 69, 127, frame=9_984)
    sound = engine.run(48_000)[:, 0]
    assert np.flatnonzero(sound)[0] == 9_984
    assert not sound[32_000:].any()


@pytest.mark.parametrize("frame", [0, 100])
def test_a_note_off_never_overtakes_its_note_on(frame):
    engine = Engine()
    player = Player(engine, 0)
    for due, velocity in ((900, 100), (frame, 0)):
        player.frame = due
        player.note(69, velocity)
    assert not engine.run(24_000)[-480:].any()


def test_a_recording_wider_than_the_device_has_silence_in_the_rest():
    engine = Engine()
    engine.state.recorded_channels, engine.state.output_ring[:] = 4, 1
    engine.run(64)
    assert not engine.state.output_ring[:4, :64].any()


def test_panic_drops_a_note_that_was_about_to_start():
    engine = Engine()
    engine.post(Action.NOTE, 0, 69, 100, frame=500)
    engine.post(Action.PANIC)
    assert not engine.run(4800).any()


def test_a_note_off_that_did_not_fit_in_the_ring_still_ends_the_note():
    engine = Engine()
    player = Player(engine, 0)
    player.note(69, 100)
    for _ in range(EVENT_SLOTS):
        player.set("lip", 0.1)
    player.set("transpose", 12)
    player.note(69, 0)
    assert engine.run(4800).any()
    assert player.out_of_step
    player.catch_up()
    assert not engine.run(48_000)[-4800:].any()
    player.note(57, 100)
    assert abs(signals.cents_from(engine.run(24_000)[9600:, 0], 440)) < 1


def test_an_input_reaches_the_output_only_through_a_follower():
    saw = signals.saw(220)
    assert not through(Engine(), saw).any()
    assert np.array_equal(through(routed(mix=0), saw)[4800:, 0], saw[4800:])


def test_the_filter_is_a_butterworth_with_no_delay_and_keeps_stereo():
    from scipy.signal import butter, lfilter

    noise = np.random.default_rng(0).normal(0, 0.1, (24_000, 2)).astype(np.float32)
    expected = lfilter(*butter(2, 800, fs=48_000), noise, axis=0)
    assert through(routed(width=2), noise)[4800:] == pytest.approx(expected[4800:], abs=1e-5)


def test_a_leap_of_the_cutoff_makes_no_click():
    engine, sine = routed(cutoff_hz=200, gain=2), signals.tone(220, [0.3])
    before = through(engine, sine[:24_000])[:, 0]
    lowpass.aim(engine.routes[0].lowpass, 48_000, 15_000, 1, 2, 1)
    joined = np.concatenate((before, through(engine, sine[24_000:])[:, 0]))[4800:]
    assert np.abs(np.diff(joined, 2)).max() < 5 * np.abs(np.diff(sine, 2)).max()


def test_a_gain_meant_for_a_high_note_does_not_blast_a_low_one():
    out = through(routed(cutoff_hz=200, gain=25), np.concatenate((signals.tone(1000, [0.1]), signals.tone(80, [0.1]))))
    assert np.abs(out).max() < 0.21


def test_nan_in_the_input_does_not_outlive_it():
    broken = signals.saw(220)
    broken[5000:5010] = np.nan, np.inf, -np.inf, 1e30, 0, 0, 0, 0, 0, 0
    assert through(routed(), broken)[24_000:] == pytest.approx(through(routed(), signals.saw(220))[24_000:], abs=1e-6)


@pytest.mark.parametrize("start", [2**31 - 4096, 2**32 - 4096, YEAR_S * 192_000])
def test_counters_last_a_year(start):
    def sound(frame):
        engine = Engine()
        state = engine.state
        state.frame[0] = state.events_read[0] = state.events_written[0] = frame
        feed = RingFeed(engine, 0)
        feed.watch(True)
        for _ in range(5000):
            engine.set_control(0, "lip", 0.4)
        engine.post(Action.NOTE, 0, 69, 100, frame=frame + 2048)
        played = engine.run(16_384)[:, 0]
        assert np.array_equal(feed.read(0), played)
        return played

    assert np.array_equal(sound(start), sound(0))


def test_the_clock_finds_the_frame_of_a_moment_after_a_year_and_after_a_dropout():
    clock, chance = FrameClock(), np.random.default_rng(1)
    for lost_s in (0, 0.5):
        for now in YEAR_S + 10 * lost_s + np.cumsum(chance.uniform(0.01, 0.04, 100)):
            clock.observe(int((now - lost_s) * 48_000) // 256 * 256, now, 48_000, 256)
        assert clock.frame_at(now + 1) == pytest.approx((now + 1 - lost_s) * 48_000, abs=16)
