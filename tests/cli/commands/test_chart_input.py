import pytest


def chart(daemon, data):
    done = daemon.cli("chart", "-", stdin=data)
    return done, daemon.picture().tolist()


@pytest.mark.parametrize(
    "data",
    [
        "21.5\r\n3\r\n12\r\n".encode("utf-16"),
        "21.5\n3\n12\n".encode("utf-16-be"),
        b"21,5;3;12\n",
        b"21.5 , 3, 12,",
        b"[21.5, 3, 12]",
        b"temperature\n21.5\n3\n12\n",
        b"temperature,\n21.5,\n3,\n12,\n",
        b"sep=,\nGarden, by the hour\ntemperature\n21.5\n3\n12\n",
        "21.5°C 3 °C 12°C".encode(),
        b'"21,5","3","12"',
    ],
)
def test_numbers_read_the_same_however_they_were_written(daemon, data):
    done, picture = chart(daemon, data)
    assert (done.returncode, done.stderr) == (0, "")
    daemon.put("/v1/layers/main", {"content": {"kind": "chart", "values": [21.5, 3, 12]}})
    assert picture == daemon.picture().tolist()


def test_a_comma_that_may_be_a_decimal_mark_is_named(daemon):
    done, _ = chart(daemon, b"21,5\n22,0\n")
    assert (done.returncode, "'21,5' may be a decimal mark" in done.stderr) == (1, True)
    done, _ = chart(daemon, b"21,5\n")
    assert (done.returncode, "two values. For one, write 21.5" in done.stderr) == (0, True)


def test_a_gap_in_the_first_line_is_no_header(daemon):
    chart(daemon, b"null\n2\n3\n")
    assert daemon.http.get("/v1/layers/main").json()["content"]["values"] == [None, 2, 3]


def test_a_typeset_minus_is_a_minus(daemon):
    chart(daemon, "−3.5 2".encode())
    assert daemon.http.get("/v1/layers/main").json()["content"]["values"] == [-3.5, 2]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"time,temp\n1,21\n2,22\n", "2 columns (time, temp)"),
        (b'"1,234"', "may part the thousands"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused_with_the_cause(daemon, data, words):
    done, _ = chart(daemon, data)
    assert (done.returncode, words in done.stderr) == (1, True)
