import pytest
from in_process import command

from tlcmatrix.cli.number_lists import numbers_in
from tlcmatrix.config.errors import UserError


@pytest.fixture
def run(daemon):
    return lambda *words: command(*words, "--url", daemon.url)


def test_a_second_schedule_names_what_it_replaced_and_off_is_dark(run, daemon):
    run("schedule", "22:00-07:00=off")
    done = run("schedule", "mon-fri@except:01-01@23:00-06:00=5%", "12-24..12-26=50%")
    assert "replaced 22:00 to 07:00: at most 0 %" in done.stderr
    assert done.stdout.splitlines() == [
        "mon,tue,wed,thu,fri except 01-01 23:00 to 06:00: at most 5 %",
        "12-24..12-26 00:00 to 24:00: at most 50 %",
    ]


def test_a_notice_on_a_panel_that_is_off_suggests_wake(run):
    run("off")
    assert "--wake" in run("notify", "Door").stderr


def test_an_empty_pipe_gets_a_warning_and_sets_no_value(daemon):
    assert "Did the command before the pipe fail" in daemon.cli("page", "t", "-").stderr
    assert daemon.cli("value", "t", "-", stdin=b"null\n").returncode == 1


def test_a_timer_starts_afresh_each_time_that_it_is_typed(run, daemon):
    run("timer", "5m", "--done", "Tea")
    run("timer", "pause")
    assert "timer: 300 s left, paused" in run("status").stdout
    run("timer", "5m", "--done", "Tea")
    assert daemon.status()["timers"][0]["running"]


def test_an_unknown_key_of_a_group_lists_that_kinds_keys(daemon):
    content = {"kind": "group", "parts": [{"content": {"kind": "clock"}}], "background": "red"}
    reply = daemon.http.put("/v1/layers/main", json={"content": content})
    assert "Remove it, or use kind or parts" in reply.json()["detail"]


def test_a_playlist_is_read_from_a_file_of_json(run, daemon, tmp_path):
    (path := tmp_path / "pl.json").write_text(
        '[{"text": "A"}, {"content": {"kind": "clock"}}]', "utf-16"
    )
    assert run("playlist", path).returncode == 0
    path.write_text(run("layer", "main").stdout)
    assert run("playlist", path, "--transition", "fade").returncode == 0
    assert [page["name"] for page in daemon.status()["pages"]] == ["text", "clock"]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("[1,2,null,3.5]", ["1", "2", None, "3.5"]),
        ("(1, 2)", ["1", "2"]),
        ("temp\r\n1\r\n2\r\n", ["1", "2"]),
        ("a,b,c\n1,2,3", ["1", "2", "3"]),
        ("21.5°C 22 °C 40% $3", ["21.5", "22", "40", "3"]),
        ('"1","2,5","1,234.5"', ["1", "2.5", "1234.5"]),
        ("−3.5 NaN 1e3", ["-3.5", None, "1e3"]),
    ],
)
def test_a_charts_numbers_are_read_as_programs_write_them(text, numbers):
    assert numbers_in(text) == numbers


@pytest.mark.parametrize(
    ("text", "cause"), [("day,temp\n1,20\n2,21", "2 columns"), ('"1,234" "2"', "thousands")]
)
def test_ambiguous_numbers_get_their_cause(text, cause):
    with pytest.raises(UserError, match=cause):
        numbers_in(text)
