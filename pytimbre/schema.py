"""Reads `osc_schema/`, the one declaration of every address, and checks values against it."""

import functools
import math
import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pytimbre.errors import PytimbreError, suggest
from pytimbre.files.locations import shipped

MAX_TEXT_BYTES = 1024


@dataclass(frozen=True)
class Value:
    """One argument of a message, or the value of a setting."""

    name: str
    type: str = "number"  # number, integer or text; a last argument of numbers or words takes all the rest
    range: Sequence[float] = (-math.inf, math.inf)
    unit: str = ""
    default: Any = None
    choices: Sequence[str] = ()

    @functools.cached_property
    def words(self) -> list[str]:
        """The choices, with a run such as `cc0..119` written out."""
        found: list[str] = []
        for choice in self.choices:
            run = re.fullmatch(r"(\D*)(\d+)\.\.(\d+)", choice)
            found += [f"{run[1]}{n}" for n in range(int(run[2]), int(run[3]) + 1)] if run else [choice]
        return found

    @property
    def hint(self) -> str:
        """The choices, or the range and unit, in words."""
        if self.choices:
            return f"({', '.join(self.choices)})"
        bounded = math.isfinite(self.range[0]) or math.isfinite(self.range[1])
        span = f"{self.range[0]:g} to {self.range[1]:g}" if bounded else ""
        return f"({', '.join(filter(None, (span, self.unit)))})" if span or self.unit else ""

    def check(self, given: object) -> Any:
        """The value as it will be used: converted, and clamped to its range."""
        if self.choices or self.type == "text":
            return self._check_text(given)
        if not isinstance(given, int | float) or (isinstance(given, float) and not math.isfinite(given)):
            raise PytimbreError(f"{self.name} must be a finite number, not {str(given)[:40]!r}")
        number = min(max(given, self.range[0]), self.range[1])
        return round(number) if self.type == "integer" else float(number)

    def check_strictly(self, given: object) -> Any:
        """For what is typed in a file or a command, where a number out of range is a mistake to report."""
        if isinstance(given, os.PathLike):
            given = os.fspath(given)
        elif hasattr(given, "item") and not getattr(given, "ndim", 1):  # one of numpy's numbers
            given = given.item()
        if isinstance(given, str) and not self.choices and self.type != "text":
            try:
                given = float(given)
            except ValueError:
                raise PytimbreError(f"{self.name} must be a number, not {str(given)[:40]!r}") from None
        value = self.check(given)
        if isinstance(given, int | float) and not isinstance(value, str) and value != given:
            whole = "a whole number " if self.type == "integer" else ""
            raise PytimbreError(f"{self.name} must be {whole}from {self.range[0]:g} to {self.range[1]:g}, not {given}")
        return value

    def on_wire(self, value: Any) -> Any:
        """Max tells 1 from 1.0, so a value is always sent as its declared type."""
        return float(value) if self.type == "number" and not self.choices else value

    def _check_text(self, given: object) -> str:
        if not isinstance(given, str | int | float):
            raise PytimbreError(f"{self.name} must be text")
        # Pd turns a name such as 12 into a number.
        text = f"{given:g}" if isinstance(given, float) else str(given)
        if len(text.encode(errors="replace")) > MAX_TEXT_BYTES:
            raise PytimbreError(f"{self.name} is longer than {MAX_TEXT_BYTES} bytes")
        if not self.choices:
            return text
        if text.lower() not in self.words:
            options = ", ".join(self.choices)
            raise PytimbreError(f"{self.name} must be one of {options}; {suggest(text, self.words)}")
        return text.lower()


@dataclass(frozen=True)
class Member:
    """The last segment of an address. `kind` gives its direction:

    setting: received, stored and sent on change. command: received. status: sent on change. stream: sent at a steady
    rate. event: sent to subscribers as it happens. reply: sent to whoever asked.
    """

    name: str
    help: str
    arguments: tuple[Value, ...]
    kind: str = "setting"
    smoothing: float = 0.0  # seconds
    selects: dict[str, str] = field(default_factory=dict)  # other settings that this one switches
    fades: bool = False  # a recalled preset moves it gradually, if there is a fade
    mapping: bool = False  # belongs in a wind-controller profile
    played: bool = False  # moved by the player as they play, and so not saved in a preset
    passive: bool = False  # a command that changes no sound, and so does not take ownership of its object
    view: Sequence[float] = ()  # the span that scaling to 0..1 uses by default
    logarithmic: bool = False
    length: int = 1  # a stream's count of values; a list is sent as one message of that many floats
    silence: float = 0.0  # what a stream reads when nothing sounds
    first_view: Sequence[float] = ()  # `view` for a list's first value, where that is unlike the rest
    first_silence: float = 0.0

    @functools.cached_property
    def at_rest(self) -> Any:
        """A stream's whole value when nothing sounds: a float, or a tuple of them for a list."""
        first = float(self.first_silence if self.first_view else self.silence)
        return first if self.length == 1 else (first, *[float(self.silence)] * (self.length - 1))

    @property
    def value(self) -> Value:
        return self.arguments[0]

    def check(self, given: Sequence[object]) -> list[Any]:
        rest = bool(self.arguments) and self.arguments[-1].type in ("numbers", "words")
        fixed = self.arguments[:-1] if rest else self.arguments
        least = len(fixed) if self.kind == "setting" else sum(value.default is None for value in fixed)
        if len(given) < least or (len(given) > len(fixed) and not rest):
            wanted = ", ".join(value.name for value in self.arguments) or "no arguments"
            raise PytimbreError(f"takes {wanted}, but got {len(given)} argument{'s' * (len(given) != 1)}")
        checked = [value.check(given[i]) if i < len(given) else value.default for i, value in enumerate(fixed)]
        return [*checked, given[len(fixed) :]] if rest else checked


@dataclass(frozen=True)
class ObjectType:
    name: str
    help: str
    count: int
    members: dict[str, Member]

    @functools.cached_property
    def instances(self) -> list[str]:
        return [self.name, *(f"{self.name}{n}" for n in range(2, self.count + 1))]

    def of_kind(self, *kinds: str) -> dict[str, Member]:
        return {name: member for name, member in self.members.items() if member.kind in kinds}

    def defaults(self) -> dict[str, Any]:
        return {name: member.value.default for name, member in self.of_kind("setting", "status").items()}

    def check_settings(self, table: dict[str, Any]) -> dict[str, Any]:
        """Settings as a file or a command gives them, by name."""
        settings = self.of_kind("setting")
        for name in table:
            if name not in settings:
                raise PytimbreError(f"{name[:40]!r} is not a setting of {self.name}; {suggest(name, settings)}")
        return {name: settings[name].value.check_strictly(value) for name, value in table.items()}


@functools.cache
def load(name: str) -> ObjectType:
    table = tomllib.loads((shipped("osc_schema") / f"{name}.toml").read_text(encoding="utf-8"))
    members = {key: _member(key, entry) for key, entry in table.items() if isinstance(entry, dict)}
    included = load(table["include"]).members if "include" in table else {}
    return ObjectType(name, table["help"], table.get("count", 1), members | included)


def _member(name: str, entry: dict[str, Any]) -> Member:
    own_value = {key: entry.pop(key) for key in ("type", "range", "unit", "default", "choices") if key in entry}
    if entry.get("kind", "setting") in ("setting", "status", "stream"):
        return Member(name, arguments=(Value(name, **own_value),), **entry)
    return Member(name, arguments=tuple(Value(**value) for value in entry.pop("arguments", ())), **entry)
