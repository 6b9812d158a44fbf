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
