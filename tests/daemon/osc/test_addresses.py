import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.daemon.osc import addresses
from pytimbre.errors import PytimbreError


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("/clarinet/breath", ["/clarinet/breath"]),
        ("/tap[2-3]/{rms,f0}", ["/tap2/rms", "/tap2/f0", "/tap3/rms", "/tap3/f0"]),
        ("/follower[!2-7]/g?in", ["/follower8/gain"]),
        ("//pong", ["/daemon/pong"]),
        ("/*", []),
    ],
)
def test_patterns(pattern, expected):
    assert [address.text for address in addresses.matching(pattern)] == expected


@pytest.mark.parametrize("pattern", ["/" + "*" * 300, "/" + "{a,b}" * 7 + "/x"])
def test_patterns_past_their_limits(pattern):
    with pytest.raises(PytimbreError, match="at most"):
        addresses.matching(pattern)


@given(st.text("/*?[]{},!-^\\acnt2", max_size=40))
def test_any_pattern_matches_or_is_refused(pattern):
    with contextlib.suppress(PytimbreError):
        assert set(addresses.ADDRESSES) >= {each.text for each in addresses.matching(f"/{pattern}")}
    assert addresses.nearest(pattern) in addresses.ADDRESSES


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("/clarinet/braeth", "/clarinet/breath"),
        ("/clarinet/2/lip", "/clarinet/lip"),
        ("/ping", "/daemon/ping"),
        ("/Tap3/rms", "/tap3/rms"),
    ],
)
def test_the_nearest_address(slip, meant):
    assert addresses.nearest(slip) == meant


@pytest.mark.parametrize(
    ("pattern", "lists"),
    [("/*/mel", {"mel"}), ("//mfcc", {"mfcc"}), ("/input/{*,chroma}", {"chroma"}), ("/*/*", set()), ("/tap/m*", set())],
)
def test_a_list_is_found_only_when_asked_for_by_name(pattern, lists):
    found = addresses.of_kind(pattern, ("stream",), "")
    assert {member.name for _, _, member in found if member.length > 1} == lists


@pytest.mark.parametrize("pattern", ["/input/me?", "/input/[m]el", "/input/{chr*}"])
def test_a_wildcard_that_matches_only_lists_is_told_why_not(pattern):
    with pytest.raises(PytimbreError, match="asked for by name"):
        addresses.of_kind(pattern, ("stream",), "")
