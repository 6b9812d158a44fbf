"""What a bar or a chart shows for a value that is missing, stale or no number."""

import numpy as np

from ..core.color import ink, to_rgba
from ..core.content import Spec, Stage, Still


def two_dashes(spec: Spec, name: str, color: str, stage: Stage) -> Still:
    """Draw `--`. It is not typeset, since a bar may be one pixel high."""
    pixels = np.zeros((stage.height, stage.width, 4), np.uint8)
    middle = stage.width // 2
    dash_px = max(3, stage.height // 3)
    columns = [x for x in range(middle - dash_px, middle + dash_px + 1) if x != middle]
    pixels[stage.height // 2, np.clip(columns, 0, stage.width - 1)] = to_rgba(
        ink(color, stage.settings)
    )
    return Still(spec, pixels, hints=(f"The value {name} has no fresh number, so it reads --.",))
