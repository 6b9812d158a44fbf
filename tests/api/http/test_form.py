"""Forms, well made and damaged: the parts that were sent or a clear refusal, and nothing else."""

from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tlcmatrix.api.http.form import cut_to_file, form_parts
from tlcmatrix.config.errors import TooLarge, UserError

TYPE = "multipart/form-data; boundary=edge"
# Pieces that look like the start of a boundary or a header are the ones that mislead a parser.
NEAR_MISSES = [b"\r", b"\n", b"\r\n", b"-", b"--", b"--edg", b"\r\n--edg", b"--edgeX", b'"', b";"]
BYTES = st.lists(st.sampled_from(NEAR_MISSES) | st.binary(max_size=4), max_size=8).map(b"".join)
PARTS = st.dictionaries(st.sampled_from(["file", "fit", "layer", "größe"]), BYTES, min_size=1)


def form(parts):
    head = '--edge\r\nContent-Disposition: form-data; name="{}"\r\nContent-Type: a/b\r\n\r\n'
    pieces = (head.format(name).encode() + value + b"\r\n" for name, value in parts.items())
    return b"".join(pieces) + b"--edge--\r\n"


def through_the_cut(data, content_type):
    body = BytesIO(data)
    fields = cut_to_file(body, content_type)
    return None if fields is None else fields | {"file": body.getvalue()}


@settings(max_examples=300)
@given(PARTS)
def test_every_part_arrives_as_it_was_sent(parts):
    assert form_parts(form(parts), TYPE) == parts
    if "file" in parts:
        assert through_the_cut(form(parts), TYPE) == parts


@settings(max_examples=500)
@given(
    PARTS,
    st.lists(st.tuples(st.integers(0, 300), st.integers(0, 40), BYTES), max_size=3),
    st.just(TYPE) | BYTES.map(lambda junk: TYPE + junk.decode("latin-1")),
)
def test_a_damaged_form_gives_parts_or_a_refusal_that_names_the_form(parts, changes, content_type):
    data = bytearray(form(parts))
    for at, length, new in changes:
        data[at : at + length] = new
    results = []
    for read in (form_parts, through_the_cut):
        try:
            results.append(read(bytes(data), content_type))
        except UserError as error:
            results.append(str(error))
    whole, cut = results
    assert "form" in cut if isinstance(cut, str) else cut == whole


@pytest.mark.parametrize("lost_bytes", [4, 9, 30])
def test_a_form_that_is_cut_short_is_refused(lost_bytes):
    with pytest.raises(UserError, match="cut short"):
        form_parts(form({"file": bytes(50)})[:-lost_bytes], TYPE)


def test_a_form_has_limits():
    with pytest.raises(UserError, match="32 parts"):
        form_parts(form({f"part{n}": b"" for n in range(33)}), TYPE)
    with pytest.raises(TooLarge, match="64 KiB"):
        through_the_cut(form({"file": b"", "fit": bytes(70_000)}), TYPE)
    with pytest.raises(UserError, match="damaged"):
        form_parts(form({"x" * 70_000: b""}), TYPE)


@pytest.mark.parametrize("short_by", range(0, 120, 3))
def test_a_boundary_may_fall_across_two_reads(short_by):
    parts = {"file": b"\r\n--edg" * 32_750 + bytes(short_by), "fit": b"cover"}
    assert through_the_cut(form(parts), TYPE) == parts
