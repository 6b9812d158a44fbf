"""Content on a layer: a message, a picture, or content of any kind."""

from dataclasses import replace
from typing import Annotated, BinaryIO, cast

from pydantic import ConfigDict

from ...config.model import AnyCase, Model
from ...daemon.display import Display
from ...daemon.state.keeper import Rules
from ...daemon.status.content import LayerStatus
from ...frames.asked.asked import Asked, AskedLayer
from ...frames.asked.deadline import Now
from ...frames.asked.placement import MAIN, WHOLE_PANEL, Placement
from ...frames.core.content import Spec
from ...frames.core.fields import Name
from ...frames.images.job import Fit
from ...frames.kinds.image import ImageSpec, Plays
from ...frames.kinds.raw import RawFormat, RawSpec
from ...frames.kinds.specs import AnySpec
from ...frames.kinds.text import TextSpec
from ...frames.scene.sign import Sign
from ...frames.scene.timers import as_sent_anew
from ..parsing import AnyModel, checked_name
from .building import count_as_taken, first_build
from .etags import ALWAYS, Condition


def _part(whole: Model, model: type[AnyModel]) -> AnyModel:
    return model(**{name: getattr(whole, name) for name in model.model_fields})


class _OnLayer(Placement):
    layer: Name = MAIN
    """The layer whose content this replaces."""


class TextRequest(_OnLayer, TextSpec):
    """A message, and where it goes."""


class FrameRequest(_OnLayer):
    """The options that go with an image file or raw pixels."""

    format: Annotated[RawFormat | None, AnyCase] = None
    """The body is raw pixels, row by row from the top left, and not an image file."""
    fit: Annotated[Fit, AnyCase] = "contain"
    """`contain` shows it all, `cover` fills the area and crops, `stretch` fills it and distorts."""
    dither: bool = False
    """Mix neighbouring levels in a fine pattern, for a panel with few `refresh.bits`."""
    invert: bool = False
    """Show its negative, as for a black logo. What is transparent stays so."""
    repeat: Plays = None
    """How many times an animation plays; by default, for ever. Then its last frame stays."""


class LayerRequest(Placement):
    """Content of any kind, and where it goes."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"content": {"kind": "clock", "format": "%H:%M"}},
                {"content": {"kind": "progress", "percent": 60}, "region": "0,7,32,1"},
            ]
        }
    )

    content: AnySpec

    @classmethod
    def of(cls, layer: AskedLayer) -> "LayerRequest":
        return cls.model_construct(**dict(layer.placement), content=cast(AnySpec, layer.spec))


def show_text(display: Display, request: TextRequest, source: str) -> LayerStatus:
    return show(display, _part(request, TextSpec), source, request.layer, _part(request, Placement))


def show_frame(
    display: Display,
    file: BinaryIO,
    request: FrameRequest,
    source: str,
    condition: Condition = ALWAYS,
) -> LayerStatus:
    spec: Spec
    if request.format:
        file.seek(0)
        spec = RawSpec(data=file.read(), format=request.format)
    else:
        spec = ImageSpec.of_upload(file, **request.model_dump(include=set(ImageSpec.model_fields)))
    return show(display, spec, source, request.layer, _part(request, Placement), condition)


def put_layer(
    display: Display, name: str, request: LayerRequest, source: str, condition: Condition = ALWAYS
) -> LayerStatus:
    placement = _part(request, Placement)
    return show(display, request.content, source, checked_name(name), placement, condition)


def show(
    display: Display,
    spec: Spec,
    source: str,
    name: str = MAIN,
    placement: Placement = WHOLE_PANEL,
    condition: Condition = ALWAYS,
    rules: Rules | None = None,
) -> LayerStatus:
    """Put content on a layer, in place of what that layer has."""
    content = first_build(display, spec, placement.region)
    layer = AskedLayer.sent(name, content.spec, placement, source, display.clock())

    def put(sign: Sign, now: Now) -> Asked:
        _check(condition, sign.asked, name)
        if not condition.if_match:
            return as_sent_anew(sign.asked, layer.spec, now).with_layer(layer)
        # An edit is no news from the layer's sender, so its times run on.
        old = sign.asked.layer(name)
        is_same = old.placement.lifetime == placement.lifetime
        return sign.asked.with_layer(replace(layer, deadline=old.deadline) if is_same else layer)

    view = display.change(f"layer {name}", put, rules or condition.rules)
    count_as_taken(display, content, source)
    return LayerStatus.of(_as_it_is_now(layer, view.sign.asked), view)


def read_layer(display: Display, name: str) -> LayerRequest:
    return LayerRequest.of(display.asked.layer(name))


def remove_layer(
    display: Display, name: str, condition: Condition = ALWAYS, rules: Rules | None = None
) -> None:
    def remove(sign: Sign, now: Now) -> Asked:
        _check(condition, sign.asked, name)
        return sign.asked.without_layer(name)

    display.change(f"layer {name}", remove, rules or condition.rules)


def clear(display: Display) -> None:
    """Remove every layer and notice, and end the streams."""

    def empty(sign: Sign, now: Now) -> Asked:
        return replace(sign.asked.with_usual_layers({}), layers={}, notices=(), preset=None)

    display.change("clear", empty)
    display.end_streams()


def _check(condition: Condition, asked: Asked, name: str) -> None:
    if condition.is_given:
        layer = next((each for each in asked.every_layer() if each.name == name), None)
        condition.check(f"layer {name}", LayerRequest.of(layer) if layer else None)


def _as_it_is_now(layer: AskedLayer, asked: Asked) -> AskedLayer:
    """Return the layer as it stands now. It may have ended already, in whole or in part."""
    return next((each for each in asked.every_layer() if each.sending is layer.sending), layer)
