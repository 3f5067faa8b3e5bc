"""Compares the voices and followers, as they are now, with a preset's tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.clarinet import Clarinet
from pytimbre.daemon.objects.follower import Follower
from pytimbre.daemon.osc.values import DEFAULTS, DRAWN, FILE_SETTINGS, NO_CURVE, SOURCE_SETTINGS
from pytimbre.daemon.presets.fade import Fade
from pytimbre.daemon.presets.preset_files import Heading, Preset, Table, as_sent, drawing_in, heading_of

Recallable = Clarinet | Follower


class Tables:
    def __init__(self, services: Services, objects: Sequence[Recallable], fade: Fade) -> None:
        self._services, self._values, self.objects, self._fade = services, services.values, objects, fade
        # By instance and setting: the value that stayed, and what the preset had asked for.
        self._missing: dict[str, dict[str, tuple[Any, Table]]] = {}

    def present(self, each: Recallable) -> Table:
        """A setting that is fading counts as having arrived. So does what was missing, lest a save forget its name."""
        settings = {key: each.settings[key] for key in DEFAULTS[each.instance]}
        table = self._with_names(settings | dict(self._fade.goals(each.instance)) | each.stored())
        missing = self._missing.get(each.instance, {})
        for key, (stayed, asked) in list(missing.items()):
            if each.settings[key] != stayed:
                del missing[key]
                continue
            if key == "curve":
                table.pop("drawing", None)
            table |= asked
        return table

    def forget_missing(self, each: Recallable) -> None:
        self._missing.pop(each.instance, None)

    def notice_missing(self, each: Recallable, preset: Preset, wanted: Table) -> None:
        """Call it before the recall changes anything."""
        missing = self._missing[each.instance] = {}
        for key in wanted.keys() & {*FILE_SETTINGS, *SOURCE_SETTINGS}:
            value = wanted[key]
            is_found = (
                self._values.source_named(value, preset.piece) if key in SOURCE_SETTINGS else preset.has(key, value)
            )
            if not is_found:
                parts = (key, "drawing") if key == "curve" else (key,)
                missing[key] = each.settings[key], {part: wanted[part] for part in parts if part in wanted}

    def _with_names(self, table: Table) -> Table:
        names = self._values.named_sources()
        return table | {key: names.get(table[key], table[key]) for key in SOURCE_SETTINGS if key in table}

    def to_save(self, piece: Path | None) -> dict[Heading, Table]:
        """Nothing of patches that are closed; and for a piece, nothing of other patches."""
        tables = {}
        for each in self.objects:
            instance, hold = each.instance, self._values.holding(each.instance)
            is_held = instance in self._values.holdings
            if is_held and (not piece or piece in hold.pieces):
                table = self.present(each)
                if hold.tap:
                    del table["source"]
                tables[heading_of(instance, hold.preset_name)] = table
            elif not hold.name:
                table = self._without_patches(each) if instance in self._values.ever_held else self.present(each)
                if {key: value for key, value in table.items() if key != "play" or value} != DEFAULTS[instance]:
                    tables[heading_of(instance, None)] = table
        return tables

    def _without_patches(self, each: Recallable) -> Table:
        is_held = each.instance in self._values.holdings
        start, present = self._services.starting_points.of(each.instance, without_piece=is_held), self.present(each)
        # What has not been changed is taken as it is, for its whole path or its drawing.
        table = {
            key: present[key] if start[key] == each.settings[key] else start[key] for key in DEFAULTS[each.instance]
        }
        if start["curve"] == each.settings["curve"] != NO_CURVE:
            table |= {key: present[key] for key in ("drawing", "play") if key in present}
        if self._values.holding(each.instance).tap:
            table["source"] = DEFAULTS[each.instance]["source"]
        return table

    def wanted(self, each: Recallable, preset: Preset) -> Table | None:
        """What a recall sets, or None if it leaves the object alone.

        A preset is a sound, not wiring; and it leaves alone what a patch has set up since it was saved.
        """
        hold = self._values.holding(each.instance)
        own = preset.table_for(each.instance, hold.preset_name)
        is_outside = each.instance in self._values.holdings and preset.piece not in (None, *hold.pieces)
        if is_outside or (own is None and (hold.name or hold.tap)):
            return None
        left_alone = set(self._services.safe.of(each.instance))
        if hold.tap or (hold.name and not preset.is_cue):
            left_alone.add("source")
        if isinstance(each, Clarinet) and each.patch_chose_leader and not preset.is_cue:
            left_alone.add("leader")
        if "curve" in left_alone or (own or {}).get("curve") == DRAWN:  # which no file holds
            left_alone |= {"curve", "drawing", "play"}
        return {key: value for key, value in (DEFAULTS[each.instance] | (own or {})).items() if key not in left_alone}

    def differences(self, each: Recallable, wanted: Table) -> Iterator[tuple[str, Any]]:
        present = each.settings | self.present(each)
        for key, value in self._with_names(wanted).items():
            if key in each.settings and (
                drawing_in(present) != drawing_in(wanted) if key == "curve" else as_sent(present[key]) != as_sent(value)
            ):
                yield key, wanted[key]

    def differ_from(self, preset: Preset) -> bool:
        """What a controller moves is playing, and no change to the preset."""
        return any(
            not (isinstance(each, Clarinet) and key in each.player.wind.overridden)
            for each in self.objects
            for key, _ in self.differences(each, self.wanted(each, preset) or {})
        )
