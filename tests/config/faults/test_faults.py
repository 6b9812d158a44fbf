from typing import Annotated, Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field, SecretStr, TypeAdapter, ValidationError

from tlcmatrix.config.faults.describe import describe
from tlcmatrix.config.model import Model


class Text(Model):
    kind: Literal["text"] = "text"
    text: str = Field(max_length=10)
    speed: Literal["auto"] | float = "auto"
    phrase: SecretStr | None = None


class Pages(Model):
    kind: Literal["pages"]
    pages: list["Content"] = Field(min_length=1)
    first: "Content | None" = None


Content = Annotated[Text | Pages, Field(discriminator="kind")]
Pages.model_rebuild()
ADAPTER = TypeAdapter(Content)


def faults(body):
    with pytest.raises(ValidationError) as caught:
        ADAPTER.validate_python(body)
    return describe(caught.value, Content)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"kind": "text"}, "text is missing. Add it."),
        ({"text": "Hi"}, "kind is missing. Add it."),
        ({"kind": "txt"}, 'kind = "txt" must be "text" or "pages". Did you mean "text"?'),
        ({"kind": "text", "text": 5}, "text = 5 must be text in quotes."),
        ({"kind": "text", "text": "", "speed": "x"}, 'speed = "x" must be "auto" or a number.'),
        ({"kind": "text", "text": "", "phrase": 1234}, "phrase must be text in quotes."),
        ({"kind": "pages", "pages": []}, "pages has too few items. Give 1 or more."),
        (
            {"kind": "pages", "pages": [{"kind": "text", "text": "", "sped": 1}]},
            "pages[0].sped is not a known key. Did you mean pages[0].speed?",
        ),
        (
            {"kind": "pages", "pages": [{"kind": "text", "text": ""}], "first": {"kind": "text"}},
            "first.text is missing. Add it.",
        ),
        (
            {"kind": "text", "text": "", "zzz": 1},
            "zzz is not a known key. Remove it, or use kind, text, speed or phrase.",
        ),
        ([1], "The input must be a table of keys and values."),
    ],
)
def test_a_fault_is_told_by_the_key_that_the_user_wrote(body, message):
    assert faults(body) == [message]


def test_broken_json_is_named_as_such():
    with pytest.raises(ValidationError) as caught:
        ADAPTER.validate_json('{"kind": ')
    assert describe(caught.value, Content)[0].startswith("The input is not valid JSON: ")


@pytest.mark.parametrize(
    "body",
    [
        {"kind": "x" * 10**6},
        {"kind": "text", "text": "x" * 10**6},
        {"kind": "text", "text": 10**5000},
        {"kind": "text", "text": "", "x" * 10**6: 1},
        {"kind": "text", "text": "", **{f"k{n}": 1 for n in range(5000)}},
    ],
)
def test_a_huge_input_gets_a_short_answer(body):
    assert len("".join(faults(body))) < 4000


WORDS = st.sampled_from(["kind", "text", "pages", "first", "speed", "[key]", "\ud800", ""])
VALUES = st.recursive(
    WORDS | st.none() | st.floats() | st.booleans(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=8,
)


@given(st.sampled_from(["text", "pages"]), st.dictionaries(WORDS, VALUES, max_size=4))
def test_any_bad_body_gets_sentences_that_can_be_sent(kind, body):
    messages = faults({"kind": kind, "stray": 1} | body)
    assert messages
    assert all(message.encode().endswith((b".", b"?")) for message in messages)
