"""Lines, markup and hints, from the real command line."""

import pytest


@pytest.mark.parametrize(
    ("arguments", "request_body"),
    [
        (["--lines", "A", "B\\nC"], {"text": "A\nB\nC"}),
        (["a\\n[b]"], {"text": "a\\n[b]"}),
        (
            ["--markup", "[red]2[/][[[icon=sun]"],
            {"text": [{"text": "2", "color": "red"}, "[", {"icon": "sun"}]},
        ),
        (["Hello", "--gradient", "red,blue"], {"text": "Hello", "gradient": ["red", "blue"]}),
    ],
    ids=["lines", "as typed", "markup", "gradient"],
)
def test_the_short_ways_show_what_the_request_shows(daemon, arguments, request_body):
    style = {"scroll": "none", "size": 5}
    hints = daemon.put("/v1/text", request_body | style)["hints"]
    expected = daemon.picture()
    daemon.reset()
    done = daemon.cli("text", *arguments, "--scroll", "none", "--size", "5")
    assert (done.returncode, done.stderr) == (0, "".join(f"{hint}\n" for hint in hints))
    assert expected.any()
    assert (daemon.picture() == expected).all()


def test_a_hint_reaches_the_person_at_the_command_line(daemon):
    done = daemon.cli("clock", "--format", "HH:mm", "--zone", "GMT+2", "--locale", "de")
    assert done.returncode == 0
    assert "Did you mean %H:%M?" in done.stderr
