"""Random use of a real display, beside a plain dictionary of what it has accepted."""

import random
from contextlib import ExitStack, suppress

import numpy as np
import pytest
from daemons import png
from displays import SetClock, open_display, settings_in

from tlcmatrix.api.actions import icons, layers, presets
from tlcmatrix.api.actions.backup import restore_backup
from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.core.blob import json_pieces
from tlcmatrix.frames.kinds.text import TextSpec

STEPS = 70


class Trial:
    """`pages` and `layers` are what was accepted: a text and a Unix deadline, by name."""

    def __init__(self, folder, seed):
        self.folder, self.random, self.clock = folder, random.Random(seed), SetClock()
        self.panel, self.opened = {"width": 32}, ExitStack()
        self.pages, self.layers, self.icons, self.presets = {}, {}, set(), {}
        self.serial = 0
        self.restart()

    def restart(self):
        self.opened.close()
        display = open_display(self.folder, self.clock, panel=self.panel)
        self.display = self.opened.enter_context(display)

    def reload(self):
        self.panel = {"width": self.random.choice([16, 32, 64])}
        self.display.reconfigure(settings_in(self.folder, panel=self.panel))

    def wait(self):
        self.display.pass_time(self.random.choice([1, 500, 5 * 3600]))

    def boot_with_the_clock_behind(self):
        self.opened.close()
        self.clock.unix_s -= (behind_s := self.random.choice([1200, 86_400]))
        self.restart()
        self.clock.unix_s += behind_s
        self.display.pass_time(0)

    def put_page(self):
        name, text = self.random.choice("abcde"), self.new_text()
        lifetime = self.random.choice([None, None, 1000])
        part = {
            "content": {"kind": "text", "text": text, "icon": self.random.choice([None, "x", "y"])},
            "region": self.random.choice([None, "16,0,16,8", "40,0,20,8"]),
        }
        self.display.page(name, content={"kind": "group", "parts": [part]}, lifetime=lifetime)
        self.pages[name] = text, self.deadline(lifetime)

    def remove_page(self):
        self.display.remove_page(name := self.random.choice("abcde"))
        self.pages.pop(name, None)

    def put_layer(self):
        name, text = self.random.choice(["l", "m"]), self.new_text()
        placement = Placement(
            region=self.random.choice([None, "24,0,8,8"]), lifetime=self.random.choice([None, 600])
        )
        self.display.show(TextSpec(text=text), "test", name, placement)
        self.layers[name] = text, self.deadline(placement.lifetime)

    def remove_layer(self):
        layers.remove_layer(self.display, name := self.random.choice(["l", "m"]))
        self.layers.pop(name, None)

    def put_icon(self):
        name, width = self.random.choice("xy"), self.random.choice([2, 8])
        icons.put_icon(self.display, name, png(np.full((8, width), 255)))
        self.icons.add(name)

    def remove_icon(self):
        icons.remove_icon(self.display, name := self.random.choice("xy"))
        self.icons.remove(name)

    def save_preset(self):
        presets.save_preset(self.display, name := self.random.choice(["day", "night"]))
        self.presets[name] = True

    def set_schedule(self):
        hour = self.random.randrange(24)
        period = {"start": f"{hour}:00", "end": f"{(hour + 12) % 24}:00", "preset": "night"}
        period["exclusive"] = self.random.random() < 0.5
        self.display.set_schedule(Schedule(periods=[period], zone="UTC"))

    def lose_something_and_undo(self):
        """Between the two, another layer is sent, and that must stay."""
        changes = self.display.undoable()
        self.random.choice([
            lambda: layers.clear(self.display),
            lambda: self.display.show(TextSpec(text="Oops"), "test"),
            lambda: self.display.remove_page(self.random.choice("abcde")),
            lambda: presets.show_preset(self.display, "day"),
        ])()  # fmt: skip
        if self.display.undoable() == changes:
            # Nothing was lost, so it has only added, and the model follows by hand.
            layers.clear(self.display)
            self.pages, self.layers = {}, {}
            return
        latest = self.display.undoable()[0]
        self.display.show(TextSpec(text=(text := self.new_text())), "test", "later")
        self.layers["later"] = text, None
        self.display.undo(latest.id)

    def new_text(self):
        self.serial += 1
        return str(self.serial)

    def deadline(self, lifetime):
        return lifetime and self.clock.unix_s + lifetime

    def alive(self, things):
        now_s = self.clock.unix_s
        return {name: each for name, each in things.items() if not each[1] or each[1] > now_s}

    def check(self):
        backup = self.display.snapshot().model_dump(mode="json")
        usual = {each["name"]: each for each in (backup["interlude"] or backup)["layers"]}
        main = usual.pop("main", {"content": {"pages": []}})
        assert self.alive(self.pages) == {
            page["name"]: (
                page["content"]["parts"][0]["content"]["text"],
                main["page_ends_unix_s"].get(page["name"]),
            )
            for page in main["content"]["pages"]
        }
        assert self.alive(self.layers) == {
            name: (layer["content"]["text"], layer["ends_unix_s"]) for name, layer in usual.items()
        }
        assert (set(backup["icons"]), set(backup["presets"])) == (self.icons, set(self.presets))

        status = self.display.status()
        if not backup["interlude"]:
            assert {page.name for page in status.pages} == set(self.alive(self.pages))
        playing = self.display.sign.scene.layers.get("main")
        for page in status.pages:
            is_named = any(f"page {page.name} is parked" in each for each in status.problems)
            is_playing = playing and page.name in playing.content.names
            assert is_named if page.parked else is_playing or "waits" in page.unseen
        return backup


ACTIONS = [Trial.put_page] * 6 + [Trial.put_layer, Trial.lose_something_and_undo, Trial.wait] * 2
ACTIONS += [
    Trial.remove_page,
    Trial.remove_layer,
    Trial.put_icon,
    Trial.put_icon,
    Trial.remove_icon,
]
ACTIONS += [Trial.save_preset, Trial.save_preset, Trial.set_schedule]
ACTIONS += [Trial.reload, Trial.restart, Trial.boot_with_the_clock_behind]


@pytest.mark.parametrize("seed", range(4))
def test_all_that_was_accepted_is_shown_or_parked_and_its_backup_restores(tmp_path, seed):
    trial = Trial(tmp_path, seed)
    with trial.opened, open_display(tmp_path / "other", trial.clock) as other:
        for _ in range(STEPS):
            with suppress(UserError):
                trial.random.choice(ACTIONS)(trial)
            backup = trial.check()
            restore_backup(other, b"".join(json_pieces(trial.display.snapshot())))
            restored = other.snapshot().model_dump(mode="json")
            for key in ("icons", "presets", "schedule"):
                assert restored[key] == backup[key]
            assert other.asked.usual_layers.keys() == trial.display.asked.usual_layers.keys()
