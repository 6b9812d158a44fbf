"""Show a moving effect.

The effects: fire, plasma, rainbow, ripple, stars, fireworks, life, matrix, rain, storm, snow
and frost.

examples:
  tlcmatrix effect fire
  tlcmatrix effect plasma --palette ocean --speed 0.5
  tlcmatrix effect snow --layer snow --priority 5     # over whatever shows
"""

from argparse import ArgumentParser, Namespace

from ..options import Flags, add_content, given, show_content

_FLAGS: Flags = {
    "speed": ("TIMES", "2 is twice as fast as usual"),
    "palette": ("COLORS", "a name such as ocean, a colour, or several as in 'red gold'"),
    "brightness": ("PERCENT", "of the effect alone"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="which effect")
    add_content(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    fields = given(arguments, _FLAGS)
    if "brightness" in fields:
        fields["brightness"] = fields["brightness"].removesuffix("%")
    if "(" not in (palette := fields.get("palette", "")):
        colors = palette.replace(",", " ").split()
        fields |= {"palette": colors} if len(colors) > 1 else {}
    show_content(arguments, {"kind": "effect", "name": arguments.name, **fields})
