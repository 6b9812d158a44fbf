"""What a user has stored under a name: icons and presets."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pydantic import Field

from ...config.errors import NotFound, TooLarge
from ...config.model import Model
from ...frames.core.content import Stage
from ...frames.core.fields import Name
from ...frames.core.memory_budget import kept_bytes
from ...frames.kinds.group import blaming
from ...frames.kinds.specs import AnySpec
from ...frames.scene.layer import Layer, Placement

MAX_ICONS, MAX_ICON_BYTES = 500, 1_000_000
MAX_PRESETS, MAX_PRESET_BYTES = 32, 1_500_000


class KeptLayer(Model):
    """All that it takes to build a layer again."""

    name: Name
    content: AnySpec
    placement: Placement
    source: str = Field(max_length=64)

    @classmethod
    def of(cls, layer: Layer) -> "KeptLayer":
        spec = layer.content.spec
        return cls(name=layer.name, content=spec, placement=layer.placement, source=layer.source)

    def build(self, canvas: Stage) -> Layer:
        with blaming(f"the layer {self.name}"):
            return Layer.build(self.name, self.content, self.placement, self.source, canvas)


Preset = tuple[KeptLayer, ...]


@dataclass
class Library:
    icons: dict[str, bytes] = field(default_factory=dict)  # image files
    presets: dict[str, Preset] = field(default_factory=dict)

    def put_icon(self, name: str, file: bytes) -> None:
        sizes = map(len, (self.icons | {name: file}).values())
        _check("icons", sizes, MAX_ICONS, MAX_ICON_BYTES)
        self.icons[name] = file

    def put_preset(self, name: str, preset: Preset) -> None:
        sizes = map(kept_bytes, (self.presets | {name: preset}).values())
        _check("presets", sizes, MAX_PRESETS, MAX_PRESET_BYTES)
        self.presets[name] = preset

    def adopt(self, other: "Library") -> None:
        """In place, since every stage looks at these icons."""
        self.icons.clear()
        self.icons |= other.icons
        self.presets = other.presets

    def preset(self, name: str) -> Preset:
        if (preset := self.presets.get(name)) is None:
            there = ", ".join(self.presets) or "none"
            raise NotFound(f"There is no preset {name[:40]!r}. The presets are: {there}.")
        return preset


def _check(what: str, sizes: Iterable[int], max_count: int, max_bytes: int) -> None:
    sizes = list(sizes)
    if len(sizes) > max_count:
        raise TooLarge(f"There are {max_count} {what}, which is the limit. Remove one.")
    if sum(sizes) > max_bytes:
        raise TooLarge(
            f"The {what} would take {sum(sizes) / 1e6:.2f} MB in all, and the limit is "
            f"{max_bytes / 1e6:g} MB. Remove one, or shorten an animation."
        )
