"""The same drawings as BDF, PCF and TrueType, as a font's author would export them."""

import subprocess

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from needs import needs_command

from made_files.bdf_files import bdf


def write_pcf(path, glyphs, *options, **header):
    command = [needs_command("bdftopcf", "xfonts-utils"), *options, "-o", path]
    subprocess.run(command, input=bdf(glyphs, **header), check=True)


def _squares(rows, square_units):
    pen = TTGlyphPen(None)
    for y, row in enumerate(reversed(rows)):
        for x in (x for x, dot in enumerate(row) if dot == "#"):
            corners = [(x, y), (x, y + 1), (x + 1, y + 1), (x + 1, y)]
            first, *others = [(across * square_units, up * square_units) for across, up in corners]
            pen.moveTo(first)
            for corner in others:
                pen.lineTo(corner)
            pen.closePath()
    return pen.glyph()


def write_ttf(path, glyphs, square_units, em_units=1024, line_units=(1024, 256)):
    """Each dot is a square of `square_units`, which need not divide the em."""
    named = {".notdef": ["."]} | {f"uni{ord(key):04X}": rows for key, rows in glyphs.items()}
    builder = FontBuilder(em_units, isTTF=True)
    builder.setupGlyphOrder([*named])
    builder.setupCharacterMap({ord(key): f"uni{ord(key):04X}" for key in glyphs})
    builder.setupGlyf({name: _squares(rows, square_units) for name, rows in named.items()})
    advances = {name: ((len(rows[0]) + 1) * square_units, 0) for name, rows in named.items()}
    builder.setupHorizontalMetrics(advances)
    builder.setupHorizontalHeader(ascent=line_units[0], descent=-line_units[1])
    builder.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
