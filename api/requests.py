"""What a client may ask for, over HTTP and MQTT alike, and how its bytes are read."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, BinaryIO, TypeVar

from anyio import to_thread
from pydantic import ConfigDict, ValidationError

from ..config.errors import TooLarge, UserError
from ..config.faults.describe import describe
from ..config.files.charset import utf16_charset
from ..config.model import AnyCase, Model
from ..daemon.display import Display
from ..daemon.status import LayerStatus
from ..frames.core.content import Spec
from ..frames.core.fields import Name
from ..frames.images.job import Fit
from ..frames.kinds.image import ImageSpec, Plays
from ..frames.kinds.raw import RawFormat, RawSpec
from ..frames.kinds.specs import AnySpec
from ..frames.kinds.text import TextSpec
from ..frames.scene.layer import MAIN, Layer, Placement

MAX_BODY_BYTES = 32 << 20
# Parsed, JSON takes many times its size.
MAX_JSON_BYTES = 8 << 20
MAX_JSON_VALUES = 50_000
_NUMBER = re.compile(r"\s*-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?\s*")

AnyModel = TypeVar("AnyModel", bound=Model)
Result = TypeVar("Result")


class NoOptions(Model):
    pass


def _part(whole: Model, model: type[AnyModel]) -> AnyModel:
    return model(**{name: getattr(whole, name) for name in model.model_fields})


class _OnLayer(Placement):
    layer: Name = MAIN
    """The layer whose content this replaces."""

    def _show(self, spec: Spec, display: Display, source: str) -> LayerStatus:
        return display.show(spec, source, self.layer, _part(self, Placement))


class TextRequest(_OnLayer, TextSpec):
    """A message, and where it goes."""

    def apply(self, display: Display, source: str) -> LayerStatus:
        return self._show(_part(self, TextSpec), display, source)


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

    def apply(self, file: BinaryIO, display: Display, source: str) -> LayerStatus:
        if self.format:
            file.seek(0)
            return self._show(RawSpec(data=file.read(), format=self.format), display, source)
        options = self.model_dump(include=set(ImageSpec.model_fields))
        return self._show(ImageSpec.of_upload(file, **options), display, source)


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
    def of(cls, layer: Layer) -> "LayerRequest":
        return cls(**dict(layer.placement), content=layer.content.spec)

    def apply(self, name: str, display: Display, source: str) -> LayerStatus:
        return display.show(self.content, source, checked_name(name), _part(self, Placement))


class _Named(Model):
    name: Name


def checked_name(name: str) -> str:
    return validated(_Named, {"name": name}).name


async def in_thread(work: Callable[..., Result], *arguments: object) -> Result:
    # A decode that is under way must not hold up the daemon's exit.
    return await to_thread.run_sync(work, *arguments, abandon_on_cancel=True)


def validated(model: type[AnyModel], values: Mapping[str, Any]) -> AnyModel:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise UserError(" ".join(describe(error, model))) from None


def decoded(data: bytes, charset: str | None = None) -> str:
    if charset in (None, "", "utf-8", "utf-16") or utf16_charset(data[:2]) == "utf-16":
        charset = utf16_charset(data) or charset
    try:
        return data.decode(charset or "utf-8").removeprefix("\ufeff")
    except (LookupError, ValueError):
        raise UserError(
            f"The body is not text in {(charset or 'UTF-8')[:40]}. Send text as UTF-8, and an "
            "image as a frame (/v1/frame)."
        ) from None


def json_values(text: str, max_values: int = MAX_JSON_VALUES) -> dict[str, Any]:
    """The keys and values of a JSON object. An empty text has none."""
    if sum(map(text.count, ",[{")) > max_values:
        raise TooLarge(f"The JSON is past the limit of {max_values:,} values. Send less.")
    try:
        values = json.loads(text, strict=False) if text.strip() else {}
    except RecursionError:
        raise UserError("The JSON nests too deeply. Check its brackets.") from None
    except ValueError as error:
        raise UserError(
            f"The body is not valid JSON: {error}. Keys and texts need double quotes."
        ) from None
    if not isinstance(values, dict):
        raise UserError('The body must be a JSON object, such as {"key": "value"}.')
    return values


def text_values(text: str, is_json: bool = False) -> dict[str, Any]:
    """A text's body is JSON if it looks like it, whatever its sender calls it; else the text."""
    start = "".join(text[:200].split())
    if is_json and _NUMBER.fullmatch(text):
        return {"text": text.strip()}
    if is_json and start.startswith(('"', "[{")):
        return json_values(f'{{"text": {text}}}')
    if is_json or start.startswith(('{"', "{'")) or start == "{}":
        return json_values(text)
    return {"text": text.rstrip("\r\n")} if text else {}
