import contextlib
import struct
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_packet import OscPacket
from support.processes import require
from support.running import bundle, message

from pytimbre.daemon.osc import wire


def test_liblo_can_play_it(client):
    require("oscsend")
    subprocess.run(["oscsend", "127.0.0.1", str(client.peer[1]), "/clarinet/midi", "m", "00904564"], check=True)
    client.hears(440)


TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20)


ARGUMENTS = st.lists(
    st.floats(width=32, allow_nan=False) | st.integers(-(2**63) + 1, 2**63 - 1) | TEXT | st.booleans(), max_size=6
)


@given(ARGUMENTS)
def test_it_reads_what_python_osc_writes(arguments):
    (got,) = wire.parse(bundle(bundle(message("/a/b", *arguments))))
    assert (got.address, list(got.arguments)) == ("/a/b", arguments)


@given(st.lists(st.floats() | st.integers() | st.text(max_size=2000), max_size=5))
def test_it_writes_only_finite_f_i_and_s_within_a_datagram(arguments):
    datagram = wire.encode("/a/b", *arguments)
    (got,) = OscPacket(datagram).messages
    assert len(datagram) <= 1400
    assert [type(value) for value in got.message.params] == [type(value) for value in arguments]
    assert all(abs(value) < 1e39 for value in got.message.params if isinstance(value, float))


@given(ARGUMENTS, st.lists(st.tuples(st.integers(0, 200), st.integers(0, 255)), max_size=4), st.integers(0, 60))
def test_a_damaged_datagram_is_read_or_refused(arguments, damage, cut):
    data = bytearray(bundle(message("/a/b", *arguments), message("/c", 1.0)))
    for place, value in damage:
        data[place % len(data)] = value
    with contextlib.suppress(wire.MalformedPacketError):
        assert all(each.address.startswith("/") for each in wire.parse(bytes(data[: len(data) - cut // 4])))


def test_cut_off_floats_deep_nesting_and_latin_1():
    nested = message("/a")
    for _ in range(wire.MAX_NESTING):
        nested = bundle(nested)
    assert len(wire.parse(nested)) == 1
    for data, cause in ((message("/a", 0.5)[:-1], "cut off"), (bundle(nested), "nested"), (b"breath 1;\n", "not OSC")):
        with pytest.raises(wire.MalformedPacketError, match=cause):
            wire.parse(data)
    assert wire.parse(b"/a\0\0,s\0\0caf\xe9\0\0\0\0")[0].arguments == ["café"]


def test_bundles_fit_a_datagram_and_lose_nothing():
    messages = [wire.encode(f"/a/{n}", float(n)) for n in range(500)]
    datagrams = list(wire.bundled(messages))
    assert max(map(len, datagrams)) <= 1400
    assert [each.message.dgram for datagram in datagrams for each in OscPacket(datagram).messages] == messages


@pytest.mark.parametrize("now", [1.8e9, 2085978495.5])  # the second is when NTP's seconds wrap, in 2036
def test_timetags(now):
    (timetag,) = struct.unpack(">Q", bundle(at=now + 2)[8:])
    assert wire.seconds_until(timetag, now) == pytest.approx(2, abs=1e-5)
