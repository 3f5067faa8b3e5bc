import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.daemon.web.access import Access, origin_of
from pytimbre.errors import PytimbreError

HOME = "127.0.0.1:9440"


@pytest.mark.parametrize("host", [None, HOME, "localhost", "LOCALHOST.:80", "[::1]:9440", "192.0.2.1:9440"])
def test_a_number_or_localhost_is_a_good_host(host):
    assert Access(()).reason_to_refuse(host, None) is None


def test_the_computers_own_name_is_a_good_host(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Studio.lan")
    assert Access(()).reason_to_refuse("studio.local:9440", "http://studio.local:9440") is None


@pytest.mark.parametrize("host", ["rebound.example", "localhost.example", "127.0.0.1.example", "", f"{HOME}, other"])
def test_any_other_name_is_refused_even_from_its_own_origin(host):
    assert "not this computer's" in Access(()).reason_to_refuse(host, f"http://{host}")


@pytest.mark.parametrize("origin", ["http://localhost:5173", "https://127.0.0.1", "http://[::1]:8000", "file://"])
def test_pages_from_this_computer_are_let_in(origin):
    assert Access(()).reason_to_refuse(HOME, origin) is None


@pytest.mark.parametrize(
    "origin",
    ["https://a.example", "http://localhost.example", "http://localhost@a.example", "http://192.0.2.1:9440", "null"],
)
def test_other_pages_are_told_the_option(origin):
    assert "--origin" in Access(["https://b.example"]).reason_to_refuse(HOME, origin)


def test_the_daemons_own_page_is_let_in_from_another_computer_but_not_a_neighbouring_ports():
    assert Access(()).reason_to_refuse("192.0.2.1:9440", "http://192.0.2.1:9440") is None
    assert Access(()).reason_to_refuse("192.0.2.1:9440", "http://192.0.2.1:80")


def test_an_origin_may_be_pasted_from_the_address_bar():
    access = Access([" HTTPS://Sketch.example:443/?id=3 ", "null"])
    assert access.reason_to_refuse(HOME, "https://sketch.example") is access.reason_to_refuse(HOME, "null") is None
    assert access.reason_to_refuse(HOME, "http://sketch.example")


@pytest.mark.parametrize("text", ["*", "sketch.example", "https://*.example", ""])
def test_there_is_no_wildcard_origin(text):
    with pytest.raises(PytimbreError, match="is not an origin"):
        origin_of(text)


@given(st.text(), st.sampled_from(["localhost", "127.0.0.1", HOME]), st.text("abc.:@-", max_size=6))
def test_no_decoration_lets_a_foreign_site_in(noise, ours, joint):
    assert Access(()).reason_to_refuse(HOME, f"http://{ours}{joint}x.example")
    assert Access(()).reason_to_refuse(f"{noise}.example", None)
