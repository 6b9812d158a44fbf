"""Where AWTRIX's 32 x 8 pixels lie on a panel of any size."""

from dataclasses import dataclass

from ...core.fields import Box

WIDTH = 32
HEIGHT = 8


@dataclass(frozen=True)
class Band:
    """A strip across the middle, enlarged by as whole a number as fits."""

    width: int
    panel_height: int

    @property
    def zoom(self) -> int:
        return max(1, min(self.width // WIDTH, self.panel_height // HEIGHT))

    @property
    def height(self) -> int:
        return min(HEIGHT * self.zoom, self.panel_height)

    @property
    def top(self) -> int:
        return (self.panel_height - self.height) // 2

    def columns(self, left: int = 0, right: int | None = None, rows: int | None = None) -> Box:
        """What lies on the panel of these columns. Its width is 0 if nothing does."""
        left = max(left, 0)
        right = self.width if right is None else min(right, self.width)
        return Box(left, self.top, max(right - left, 0), rows or self.height)
