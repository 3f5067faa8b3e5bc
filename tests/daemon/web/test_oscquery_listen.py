import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.web.oscquery_listen import ListenCommands
from pytimbre.errors import PytimbreError


def told(*commands):
    listens = ListenCommands()
    for command, path in commands:
        listens.apply_command(json.dumps({"COMMAND": command, "DATA": path}))
    return listens.take_changes()


def test_an_objects_addresses_share_a_subscription_and_commands_are_passed_over():
    changes = told(*(("LISTEN", f"/clarinet/{name}") for name in ("lip", "note", "mel", "f0")), ("IGNORE", "/*/f0"))
    assert [each.text for each in changes.pop("LISTEN /clarinet").addresses] == ["/clarinet/lip", "/clarinet/mel"]
    assert not any(changes.values())


def test_only_changes_are_sent():
    (changes,) = told(("LISTEN", "/input/rms"), ("LISTEN", "/input/f0")).values()
    values, heard = Values(), []
    for second, rms in enumerate((0.5, 0.5, 0.25, 0.5)):
        values.streams["input"]["rms"] = rms
        heard.append([wire.parse(each)[0].arguments[0] for each in changes.datagrams(changes.frame(second, values))])
    assert heard == [[0.5, 0], [], [0.25], [0.5]]
    changes.send_all_again()
    assert len(changes.frame(5, values)) == 2


@pytest.mark.parametrize(
    "text", ["", "[]", '"LISTEN"', '{"COMMAND": "LISTEN"}', '{"COMMAND": [], "DATA": 1}', "[" * 9999]
)
def test_what_is_no_command_is_told_the_form(text):
    with pytest.raises(PytimbreError, match="OSC goes in binary frames"):
        ListenCommands().apply_command(text)


JSON = st.recursive(st.none() | st.floats() | st.text("/{}[]*,input"), lambda inner: st.lists(inner), max_leaves=3)


@given(st.sampled_from(["LISTEN", "IGNORE"]) | JSON, JSON)
def test_any_command_is_obeyed_or_refused_in_words(command, data):
    with contextlib.suppress(PytimbreError):
        assert all(label.startswith("LISTEN /") for label in told((command, data)))
