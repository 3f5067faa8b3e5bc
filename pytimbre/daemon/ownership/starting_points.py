"""The settings that an object goes back to, when it is reset or a patch takes it over.

From the bottom, the layers are the config file, the last preset from the library, the last preset of an open piece,
and what programs other than patches have set. What a patch sets is in no layer, so no later patch can depend on it.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.values import (
    DEFAULTS,
    DRAWN,
    NO_CURVE,
    SOURCE_SETTINGS,
    Values,
    default_settings,
    is_source_name,
)
from pytimbre.daemon.ownership.safe_settings import SafeSettings


class PresetLayer(NamedTuple):
    name: str
    piece: Path | None
    table_for: Callable[[str, str | None], Mapping[str, Any] | None]  # by instance, and its name if it has one
    is_under_config: bool = False  # the config file's own preset, whose numbered tables are in the config layer


class StartingPoints:
    def __init__(self, values: Values, safe: SafeSettings) -> None:
        self._values, self._safe = values, safe
        self._config = {instance: default_settings(instance) for instance in INSTANCES}
        self._set_by_others: dict[str, dict[str, Any]] = {instance: {} for instance in INSTANCES}
        self.presets: tuple[PresetLayer, ...] = ()  # the library's, then a piece's

    def mark_start(self, instance: str, settings: Mapping[str, Any]) -> None:
        """These settings are the config file's."""
        self._config[instance] = {name: settings[name] for name in self._config[instance]}
        self.presets = tuple(layer._replace(is_under_config=True) for layer in self.presets)

    def lay(self, layer: PresetLayer) -> None:
        self.presets = (*(each for each in self.presets if layer.piece and not each.piece), layer)

    def notice_set_by_others(self, instance: str, settings: Mapping[str, Any]) -> None:
        """A named object's number is chance, so what is set there ends with its name."""
        if not self._values.holding(instance).name:
            self._set_by_others[instance] |= settings

    def keep(self, instance: str, names: Iterable[str]) -> None:
        """They are about to be made safe, which takes them out of the presets' layers."""
        start = self.of(instance, without_piece=True)
        self.notice_set_by_others(instance, {name: start[name] for name in names if name not in SOURCE_SETTINGS})

    def forget_others(self, instance: str, names: Iterable[str]) -> None:
        for name in names:
            self._set_by_others[instance].pop(name, None)

    def set_by_others(self, instance: str) -> Mapping[str, Any]:
        return self._set_by_others[instance]

    def of(self, instance: str, *, without_piece: bool = False) -> dict[str, Any]:
        """Every setting. `without_piece` leaves out a piece's preset, and any source that a patch has named."""
        hold, is_held = self._values.holding(instance), instance in self._values.holdings
        settings = default_settings(instance) if hold.name else dict(self._config[instance])
        for layer in self.presets if instance in DEFAULTS else ():
            if not layer.piece or (not without_piece and (layer.piece in hold.pieces or not is_held)):
                settings |= self._from_preset(layer, instance, without_piece)
        if settings.get("curve") == DRAWN:  # which no file holds
            settings["curve"] = NO_CURVE
        return (
            settings | ({} if hold.name else self._set_by_others[instance]) | ({"source": hold.tap} if hold.tap else {})
        )

    def _from_preset(self, layer: PresetLayer, instance: str, without_piece: bool) -> dict[str, Any]:
        name = self._values.holding(instance).preset_name
        table = layer.table_for(instance, name)
        if (table is None) if name else layer.is_under_config:
            return {}
        settings = DEFAULTS[instance] | {
            key: value for key, value in (table or {}).items() if key in self._config[instance]
        }
        for key in settings.keys() & SOURCE_SETTINGS:
            if is_source_name(settings[key]):
                source = None if without_piece else self._values.source_named(settings[key], layer.piece)
                settings[key] = source or DEFAULTS[instance][key]
        return {key: value for key, value in settings.items() if key not in self._safe.of(instance)}
