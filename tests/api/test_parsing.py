"""No body takes more memory than the manual allows, however it is wrong."""

import json
import tracemalloc
from contextlib import suppress

import pytest

from tlcmatrix.api.actions.layers import LayerRequest, TextRequest
from tlcmatrix.api.actions.pages import PageRequest, RotationRequest
from tlcmatrix.api.parsing import decoded, json_values, text_values, validated, within_memory
from tlcmatrix.config.errors import TooLarge, UserError
from tlcmatrix.daemon.state.saved import Saved
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.asked.schedule import Schedule


def lists_that_go_on_after_a_fault(schema, name=""):
    if isinstance(schema, dict):
        is_list = schema.get("type") == "list" or "variadic_item_index" in schema
        if is_list and not schema.get("fail_fast"):
            yield name
        for key, part in schema.items():
            if key not in ("metadata", "serialization", "json_schema_input_schema"):
                is_field = isinstance(part, dict) and part.get("type") == "model-field"
                yield from lists_that_go_on_after_a_fault(part, key if is_field else name)
    elif isinstance(schema, list | tuple):
        for part in schema:
            yield from lists_that_go_on_after_a_fault(part, name)


@pytest.mark.parametrize(
    "model", [LayerRequest, NoticeSpec, PageRequest, RotationRequest, Saved, Schedule]
)
def test_every_list_stops_at_its_first_fault(model):
    model.model_rebuild()
    assert set(lists_that_go_on_after_a_fault(model.__pydantic_core_schema__)) == set()


def peak_mb(model, body):
    tracemalloc.start()
    try:
        with suppress(UserError):
            within_memory(body, lambda: validated(model, text_values(decoded(body))))
            pytest.fail("it was accepted")
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_a_drawing_of_49000_wrong_shapes_is_refused_cheaply():
    body = json.dumps({"content": {"kind": "drawing", "shapes": [1] * 49_000}}).encode()
    assert peak_mb(LayerRequest, body) < 2


@pytest.mark.parametrize("form", ['{"text": "%s😀"}', '{"text": "%s\\ud83d\\ude00"}', "%s😀"])
def test_one_emoji_does_not_make_a_long_text_take_four_times_its_size(form):
    assert peak_mb(TextRequest, (form % ("a" * 8_000_000)).encode()) < 20


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_large_body_keeps_its_characters(charset):
    values = {"text": "Grüße 😀" * 999, "data": "A+" * 200_000}
    text = json.dumps(values, ensure_ascii=False).replace("+", "\\u002B")
    assert json_values(decoded(text.encode(charset))) == values


@pytest.mark.parametrize("item", [b"{},", b'"a",', b"[],"])
def test_too_many_values_are_refused_before_they_are_parsed(item):
    with pytest.raises(TooLarge, match="Send less"):
        within_memory(b"[" + item * 600_000, pytest.fail)
