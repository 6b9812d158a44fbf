"""BDF files for tests, from drawings in # and ."""


def glyph_lines(code, rows, left=0, bottom=0, advance=None):
    width = len(rows[0])
    digits = (width + 7) // 8 * 2
    bits = [int(row.replace("#", "1").replace(".", "0").ljust(4 * digits, "0"), 2) for row in rows]
    return [
        *("STARTCHAR c", f"ENCODING {code}", "SWIDTH 500 0"),
        f"DWIDTH {width + 1 if advance is None else advance} 0",
        f"BBX {width} {len(rows)} {left} {bottom}",
        *("BITMAP", *(f"{row:0{digits}X}" for row in bits), "ENDCHAR"),
    ]


def bdf(glyphs, registry="ISO10646", encoding="1", ascent=5, descent=1):
    """A glyph is its rows, or (rows, left, bottom, advance). Its key is a character or a code."""
    rows = ascent + descent
    lines = ["STARTFONT 2.1", "FONT test", f"SIZE {rows} 75 75"]
    lines += [f"FONTBOUNDINGBOX 3 {rows} 0 {-descent}", "STARTPROPERTIES 5", f"PIXEL_SIZE {rows}"]
    lines += [f"FONT_ASCENT {ascent}", f"FONT_DESCENT {descent}"]
    lines += [f'CHARSET_REGISTRY "{registry}"', f'CHARSET_ENCODING "{encoding}"', "ENDPROPERTIES"]
    lines.append(f"CHARS {len(glyphs)}")
    for key, glyph in glyphs.items():
        code = key if isinstance(key, int) else ord(key)
        lines += glyph_lines(code, *(glyph if isinstance(glyph, tuple) else [glyph]))
    return "\n".join([*lines, "ENDFONT", ""]).encode()
