import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tlcmatrix.frames.core.readings import Reading
from tlcmatrix.frames.core.template import filled
from tlcmatrix.frames.kinds.text import TextSpec


def shown(template, value):
    TextSpec(template=template)
    return filled(template, lambda _: None if value is None else Reading(value, ()))


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{t:.1f}°C", 21.53, "21.5°C"),
        ("{t}", 3.0, "3"),
        ("{t}", 0.1 + 0.2, "0.3"),
        ("{t:02}", 3.0, "03"),
        ("{t:d}", 2.6, "3"),
        ("{t:,}", 1234567.0, "1,234,567"),
        ("{t:.1f}", -0.04, "0.0"),
        ("{t:.0%}", 0.42, "42%"),
        ("{t:.1f}", "21.53", "21.5"),
        ("{t:4.1f}", "off", " off"),
        ("{t:.1f}°C", None, "--°C"),
        ("{t:.3s}", "Central", "Cen"),
        ("{{{t}}}", "{t.__class__}", "{{t.__class__}}"),
    ],
)
def test_a_value_is_formatted(template, value, text):
    assert shown(template, value) == text


@pytest.mark.parametrize(
    "template",
    [
        "{t.real}",
        "{t[0]}",
        "{t!r}",
        "{}",
        "{t:999999999}",
        "{t:41}",
        "{t:.99f}",
        "{t:{t}}",
        "{t",
        "}",
    ],
)
def test_nothing_but_a_name_and_a_small_format_is_taken(template):
    with pytest.raises(ValidationError):
        TextSpec(template=template)


@given(
    st.from_regex(r"(\*?[<>^])?[-+ ]?0?[1-9]?[,_]?(\.[0-9])?[defgs%]?", fullmatch=True),
    st.none() | st.text(max_size=5) | st.floats(-1e15, 1e15),
)
def test_no_value_makes_an_accepted_template_fail(form, value):
    assert len(shown(f"{{t:{form}}}", value)) < 60
