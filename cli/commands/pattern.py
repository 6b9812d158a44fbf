"""Show a test pattern. It covers everything until new content comes, and changes nothing.

  corners   a border and an F: shows a turn or a mirror image
  walk      each LED in the order of the outputs
  chips     each chip's LEDs, with its number
  modules   each module's LEDs, with its number
  rows      each row of pixels
  columns   each column of pixels
  ramp      black to white
  colors    red, green, blue, white
  ghosting  diagonals on black: any other light is a ghost
  white     every LED
  off       end the pattern

examples:
  tlcmatrix pattern corners
  tlcmatrix pattern walk --step 0.1 --lifetime 30
  tlcmatrix pattern off
"""

from argparse import ArgumentParser, Namespace

from ..options import PLACEMENT, Flags, add_daemon, add_flags, given, showing

# The scene's TEST_PATTERN, which is slow to import: it shows the layer of this name alone.
_LAYER = "test-pattern"
_STEP: Flags = {"step": ("SECONDS", "how long each step of a moving pattern stays")}
_LIFETIME: Flags = {"lifetime": PLACEMENT["lifetime"]}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="one of the patterns above")
    add_flags(parser, {**_STEP, **_LIFETIME})
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    content = {"kind": "pattern", "name": arguments.name, **given(arguments, _STEP)}
    with showing(arguments) as client:
        if arguments.name.lower() != "off":
            client.set_layer(_LAYER, content, **given(arguments, _LIFETIME))
        elif any(layer["name"] == _LAYER for layer in client.status()["layers"]):
            client.clear(_LAYER)
