import json
import math

from pytimbre.daemon.osc.addresses import ADDRESSES
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.web import oscquery_tree

TYPES = {"f": float, "i": int, "s": str, "N": type(None)}


def methods():
    root = json.loads(oscquery_tree.as_json(oscquery_tree.node("/", Values())))
    return {node["FULL_PATH"]: node for each in root["CONTENTS"].values() for node in each["CONTENTS"].values()}


def test_a_setting_has_its_value_range_and_help():
    values = Values()
    values.settings["clarinet2"]["a4"] = 442
    assert oscquery_tree.node("/clarinet2/a4", values) == {
        "FULL_PATH": "/clarinet2/a4",
        "DESCRIPTION": "a4 (Hz): The tuning reference.",
        "ACCESS": 3,
        "TYPE": "f",
        "VALUE": [442.0],
        "RANGE": [{"MIN": 380.0, "MAX": 500.0}],
    }


def test_commands_choices_lists_and_open_ranges():
    nodes = methods()
    assert [nodes["/daemon/panic"][key] for key in ("TYPE", "ACCESS")] == ["N", 2]
    assert [nodes["/clarinet/note"][key] for key in ("TYPE", "VALUE")] == ["ff", [0.0, 100.0]]
    assert nodes["/clarinet/channel"]["RANGE"] == [{"VALS": ["own", "all", "none", *map(str, range(1, 17))]}]
    assert [nodes["/tap/chroma"][key] for key in ("TYPE", "ACCESS")] == ["f" * 12, 1]
    assert nodes["/input/rms"]["RANGE"] == [{"MIN": 0.0}]
    assert "RANGE" not in nodes["/daemon/preset"]


def test_every_address_is_described_in_a_way_that_chataigne_can_show():
    nodes = methods()
    assert set(nodes) == {text for text, _, member in ADDRESSES.values() if member.kind != "reply"}
    for text, node in nodes.items():
        assert ADDRESSES[text].member.help in node["DESCRIPTION"]
        assert [type(value) for value in node["VALUE"]] == [TYPES[tag] for tag in node["TYPE"]], text
        assert len(node.get("RANGE", node["TYPE"])) == len(node["TYPE"]), text
        assert node["TYPE"] not in ("ffff", "iiii"), f"{text} would be taken for a colour"


def test_a_control_takes_the_value_that_the_tree_gives_it():
    for text, node in methods().items():
        if node["ACCESS"] & oscquery_tree.WRITE and node["TYPE"] != "N":
            assert ADDRESSES[text].member.check(node["VALUE"])[0] == node["VALUE"][0] or text.endswith("sysex"), text


def test_json_has_no_nan():
    values = Values()
    values.streams["input"]["kurtosis"] = math.inf
    assert json.loads(oscquery_tree.as_json(oscquery_tree.node("/input/kurtosis", values)))["VALUE"] == [0]
