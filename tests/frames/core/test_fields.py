import pytest
from pydantic import TypeAdapter, ValidationError

from tlcmatrix.config.durations import Seconds
from tlcmatrix.frames.core.color import Color, to_rgba


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        (5, 5),
        ("2.5", 2.5),
        ("5s", 5),
        ("2m", 120),
        ("1H 30min", 5400),
        ("250ms", 0.25),
        ("1d", 86400),
    ],
)
def test_a_length_of_time_may_have_units(written, seconds):
    assert TypeAdapter(Seconds).validate_python(written) == seconds


@pytest.mark.parametrize("written", ["5 years", "m", "", "-5s", "0s", "nan", True, "400d"])
def test_what_is_no_length_of_time_is_refused(written):
    with pytest.raises(ValidationError):
        TypeAdapter(Seconds).validate_python(written)


@pytest.mark.parametrize(
    "written", ["ff0000", "FF0000ff", "f00", [255, 0, 0], (255, 0, 0, 255), "255, 0, 0", "red"]
)
def test_red_as_people_write_it(written):
    assert to_rgba(TypeAdapter(Color).validate_python(written)) == (255, 0, 0, 255)


@pytest.mark.parametrize(
    "written", [[255, 0], [256, 0, 0], [1.0, 0.5, 0], [-1, 0, 0], "bad", [[1]]]
)
def test_what_is_no_colour_is_refused(written):
    with pytest.raises(ValidationError):
        TypeAdapter(Color).validate_python(written)
