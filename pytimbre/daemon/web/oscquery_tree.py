"""The address space as OSCQuery describes it (Vidvox/OSCQueryProposal), made from the schema."""

import json
import math
from typing import Any

from pytimbre.daemon.osc.addresses import ADDRESSES, INSTANCES, Address
from pytimbre.daemon.osc.values import Values
from pytimbre.schema import Member, Value

Node = dict[str, Any]

ATTRIBUTES = ("FULL_PATH", "CONTENTS", "TYPE", "ACCESS", "VALUE", "RANGE", "DESCRIPTION")
NOTHING, READ, WRITE = 0, 1, 2
# A reply has no node: it is neither set nor listened to.
_ACCESS = {"setting": READ | WRITE, "command": WRITE, "status": READ, "stream": READ, "event": READ}
_BUTTON = "N"


def host_info(port: int) -> Node:
    extensions = dict.fromkeys(("ACCESS", "VALUE", "RANGE", "DESCRIPTION", "LISTEN", "HTML"), True)
    return {"NAME": "pytimbre", "OSC_PORT": port, "OSC_TRANSPORT": "UDP", "EXTENSIONS": extensions}


def under(path: str) -> list[Address]:
    """The addresses at or below a path; none if there is no such node."""
    if path in ADDRESSES:
        found = [ADDRESSES[path]]
    else:
        found = [each for each in ADDRESSES.values() if path == "/" or each.instance == path[1:]]
    return [each for each in found if each.member.kind in _ACCESS]


def node(path: str, values: Values) -> Node:
    """`path` must be one for which `under` finds addresses."""
    if path in ADDRESSES:
        return _method(ADDRESSES[path], values)
    if path == "/":
        return _container(path, "pytimbre", {name: node(f"/{name}", values) for name in INSTANCES})
    kind = INSTANCES[path[1:]]
    contents = {name: node(f"{path}/{name}", values) for name, each in kind.members.items() if each.kind in _ACCESS}
    return _container(path, f"{path[1:]}: {kind.help}", contents)


def as_json(tree: Node) -> str:
    """Encodes a node at a time: one call for the whole tree would hold the GIL, and delay notes, for some 10 ms."""
    if "CONTENTS" not in tree:
        return json.dumps(tree, allow_nan=False)
    contents = ", ".join(f"{json.dumps(name)}: {as_json(child)}" for name, child in tree["CONTENTS"].items())
    own = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in tree.items() if key != "CONTENTS"]
    return "{" + ", ".join([*own, f'"CONTENTS": {{{contents}}}']) + "}"


def _container(path: str, description: str, contents: dict[str, Node]) -> Node:
    return {"FULL_PATH": path, "DESCRIPTION": description, "ACCESS": NOTHING, "CONTENTS": contents}


def _method(address: Address, values: Values) -> Node:
    text, instance, member = address
    arguments = [each for each in member.arguments if each.type != "words"]
    if member.kind == "stream":
        measured = values.streams[instance][member.name]
        current: list[Any] = [each if math.isfinite(each) else 0.0 for each in _as_list(measured)]
        arguments *= len(current)
    elif member.kind in ("setting", "status"):
        current = [member.value.on_wire(values.settings[instance][member.name])]
    else:  # python-oscquery and Chataigne need a value even where none is kept
        current = list(map(_initial_value, arguments))
    described = {
        "FULL_PATH": text,
        "DESCRIPTION": _description(member),
        "ACCESS": _ACCESS[member.kind],
        "TYPE": "".join(map(_tag, arguments)) or _BUTTON,
        "VALUE": current or [None],
    }
    ranges = list(map(_range, arguments))
    # Chataigne shows any RANGE on a string as a menu, so an empty RANGE must be left out.
    return described | {"RANGE": ranges} if any(ranges) else described


def _as_list(measured: Any) -> list[float]:
    return list(map(float, measured)) if isinstance(measured, tuple) else [float(measured)]


def _description(member: Member) -> str:
    """Chataigne shows the description in place of the name, so it starts with the name."""
    labels = [
        " ".join(filter(None, (each.name * (each.name != member.name), each.unit and f"({each.unit})")))
        for each in member.arguments
    ]
    return " ".join(filter(None, (member.name, ", ".join(filter(None, labels))))) + f": {member.help}"


def _tag(value: Value) -> str:
    return "s" if value.choices or value.type == "text" else "i" if value.type == "integer" else "f"


def _typed(value: Value, number: float) -> float:
    return int(number) if value.type == "integer" else float(number)


def _initial_value(value: Value) -> Any:
    if _tag(value) == "s":
        return value.default or next(iter(value.words), "")
    return _typed(value, min(max(value.default or 0, value.range[0]), value.range[1]))


def _range(value: Value) -> Node:
    if value.choices:
        return {"VALS": value.words}
    return {key: _typed(value, end) for key, end in zip(("MIN", "MAX"), value.range, strict=True) if math.isfinite(end)}
