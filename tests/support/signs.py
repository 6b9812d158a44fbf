"""A real keeper of the sign with no panel, on a clock that the test turns."""

from dataclasses import replace
from pathlib import Path

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.state.keeper import UPKEEP, Keeper, unchanged
from tlcmatrix.frames.asked import rotation
from tlcmatrix.frames.asked.asked import AskedLayer, AskedPage, without
from tlcmatrix.frames.asked.deadline import Deadline, Now
from tlcmatrix.frames.asked.notices import with_notice
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.kinds.playlist import Page
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.scene.scene import composed

UNIX_S = 1_800_000_000


def at(seconds):
    return Now(seconds, UNIX_S + seconds)


class Sign:
    """Each method takes the time at which it happens."""

    def __init__(self, **tables):
        self.now_s = 0
        settings = parse_settings({"panel": {"color": "rgb"}} | tables, Path())
        self.keeper = Keeper(settings, lambda: at(self.now_s))

    @property
    def asked(self):
        return self.keeper.sign.asked

    def scene(self, now_s):
        self.now_s = now_s
        if self.keeper.sign.due.has_passed(at(now_s)):
            self.keeper.change(unchanged, UPKEEP)
        return self.keeper.sign.scene

    def change(self, edit, now_s=0):
        self.scene(now_s)
        self.keeper.change(lambda sign, _: edit(sign.asked))

    def change_main(self, edit, now_s):
        def edit_layers(layers):
            main = edit(layers.get("main"))
            return {**layers, "main": main} if main else without(layers, "main")

        self.change(lambda asked: asked.edited(edit_layers), now_s)

    def show(self, name, spec, now_s=0, **placement):
        layer = AskedLayer.sent(name, spec, Placement(**placement), "test", at(now_s))
        self.change(lambda asked: asked.with_layer(layer), now_s)

    def notify(self, spec, now_s=0):
        self.change(lambda asked: with_notice(asked, spec, "test"), now_s)
        return self.asked.last_notice_id

    def put(self, name, now_s, text="", position=None, is_on_wall=False, content=None, **times):
        spec = Page(name=name, content=content or TextSpec(text=text or name), **times)
        page = AskedPage(name, spec, "test", Deadline.after(spec.lifetime, at(now_s)))

        def add(main):
            main = rotation.with_page(main, page, position, at(now_s))
            return rotation.counting_from_1970(main) if is_on_wall else main

        self.change_main(add, now_s)

    def turn_to(self, name, now_s):
        self.change_main(lambda main: rotation.turned_to(main, name), now_s)

    def showing(self, *times_s):
        return [self.scene(now_s).page_name(at(now_s)) for now_s in times_s]

    def holds_s(self, now_s):
        return min(self.scene(now_s).holds_s(at(now_s)), self.keeper.sign.due.left_s(at(now_s)))

    def picture(self, now_s=0, stream=None):
        scene = self.scene(now_s)
        if stream and not stream.asked.deadline.has_passed(at(now_s)):
            scene = replace(scene, stream=stream)
        parts = [(each, each.content.picture(each.moment(at(now_s)))) for each in scene.visible()]
        canvas = self.keeper.sign.canvas
        return composed(parts, canvas.width, canvas.height)
