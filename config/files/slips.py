"""What a person meant by a line that TOML refuses. No value is shown: it may be a secret."""

import re

# Of a longer line only the start is looked at, so that no search takes long.
_LONGEST_LINE = 200
# Where a value starts: after its key, or in a list, which may go on over several lines.
_VALUE = r"(?:[=\[,]|^)\s*"
# What the line looks like, and what to do about it. The first match counts.
_IN_THE_LINE = (
    (r"^\s*```", "is the edge of a code block, copied with it. Remove the line"),
    (r"[“”„‘’«»]", 'has curly quotes, as a word processor types them. Use straight ones: "'),
    (r"[\u00a0\u2000-\u200b\u202f\u3000]", "has a no-break or other special space. Retype it"),
    (r"=\s*[−–]", "has a typographic dash. Use a plain minus: -"),
    (r'=\s*"[^"]*\\', "has a backslash between double quotes. Use / or single quotes"),
)
_OUTSIDE_QUOTES = (
    (r"^\s*(;|//)|\s(;|//)\s*[^\W\d]", "is not a comment in TOML. Start a comment with #"),
    (r"^\s*[\w.-]+\s*:|\{\s*\w+\s*:", "has a colon after its key. Write key = value"),
    (r"=\s*$", "has no value. Give one, or remove the line"),
    (
        _VALUE + r"(?i:\d[\d.]*\s*k(?:\d+|\s*(?:ω|ohms?))?|\d+r\d*)\s*(?:[,\]}]|$)",
        'has a resistor without quotes. Write it as "2k2", or in ohms as 2200',
    ),
    (r"(?i)=\s*\d+v\d", "has a letter for the point. Write 3V3 as 3.3"),
    (r"=\s*\d+(\.\d+){3}|=\s*::", 'has an address without quotes. Write it as "0.0.0.0"'),
    (
        r"=\s*-?\d+,\d+\s*$|=\s*\d{1,3}([, .']\d{3}){2,}\s*$|=\s*\d+ \d{3}\s*$",
        "has a space or a comma in a number. Write 3.3 or 16_000, and a list as [1, 2]",
    ),
    (r"=\s*\d+([\s,;]+\d+)+\s*$", "has a list without brackets. Write it as [22, 23, 24]"),
    (_VALUE + r"0\d", "has a number with a leading zero. Write 05 as 5"),
    (_VALUE + r"-?(\.\d|\d+\.(?!\d))", "has a point with no digit beside it. Write 0.5 or 5.0"),
    (r"\[.*\d(\s+|\s*;\s*)\d", "has a list without commas. Write it as [22, 23, 24]"),
    (
        r"=\s*[\d._]+\s*(?:[^\W\d_]|[°%])+\s*$",
        "has a unit after a number. Write the number alone, in the unit of its key",
    ),
    (
        r"=\s*(?:\[(?:[^\]]*,)?\s*)?(?!true\b|false\b)[A-Za-z/~]",
        'has a word without quotes. Write it as "word"',
    ),
    (r"^\s*\[[\w. ]*$", "has a table's name with no closing bracket. Add the ]"),
)


def explained(lines: list[str], index: int, cause: str) -> str:
    """Explain a fault in a TOML file's syntax.

    `cause` is the parser's own words for what is wrong at `lines[index]`.
    """
    if "twice" in cause or "overwrite" in cause:
        return f"line {index + 1} repeats a key or a table. Keep one of them"
    if (start := _open_list(lines, index, is_at_end="end of document" in cause)) is not None:
        return f"line {start + 1} opens a list that is not closed. Add the ]"
    views = ((_IN_THE_LINE, lines[index].partition("#")[0]), (_OUTSIDE_QUOTES, _bare(lines[index])))
    for slips, text in views:
        for pattern, advice in slips:
            if re.search(pattern, text[:_LONGEST_LINE]):
                return f"line {index + 1} {advice}"
    return (
        f"line {index + 1} is not valid TOML: {cause}. "
        "Write each setting as key = value, under its [table]"
    )


def _bare(line: str) -> str:
    """Return a line without its comment, and with each quoted text emptied."""
    return re.sub(r""""[^"]*"|'[^']*'(?!\d)""", '""', line[:_LONGEST_LINE]).partition("#")[0]


def _open_list(lines: list[str], index: int, is_at_end: bool) -> int | None:
    """The parser only stumbles on it at the next key or table, or at the end."""
    if not (is_at_end or re.match(r"\s*([\w.-]+\s*=|\[[A-Za-z])", lines[index])):
        return None
    for before in reversed(range(index + is_at_end)):
        if "]" in (text := _bare(lines[before])):
            return None
        if "=" in text:
            return before if "[" in text else None
    return None
