"""The real command line against the installed daemon."""

import json
import os
import pty
import socket
import subprocess
import sys

import numpy as np
import pytest
from daemons import COMMAND, Daemon, eventually, free_port, png, run_cli

from tlcmatrix.cli.main import COMMANDS, main

PICTURE = np.random.default_rng(0).integers(0, 256, (8, 32, 3), np.uint8)


def out(daemon, *arguments, **options):
    done = daemon.cli(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def picture_of_text(daemon, **request):
    daemon.put("/v1/text", request)
    picture = daemon.picture()
    daemon.reset()
    assert picture.any()
    return picture


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_shows_an_example(command, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["tlcmatrix", command, "--help"])
    with pytest.raises(SystemExit) as exit_status:
        main()
    assert exit_status.value.code == 0
    assert f"tlcmatrix {command}" in capsys.readouterr().out.partition("examples:")[2]


def test_a_photo_and_a_message_become_light(daemon, tmp_path):
    (tmp_path / "photo.png").write_bytes(png(PICTURE))
    out(daemon, "show", tmp_path / "photo.png")
    eventually(lambda: (daemon.light() == PICTURE).all())
    expected = picture_of_text(daemon, text="Hi u", color="red")
    out(daemon, "text", "Hi", "--color", "red", "u")
    eventually(lambda: (daemon.light() == expected).all())
    out(daemon, "clear")
    eventually(lambda: not daemon.light().any())


@pytest.mark.parametrize("language", ["C", "C.UTF-8"])
def test_text_is_the_same_as_an_argument_or_on_standard_input_in_any_locale(daemon, language):
    expected, env = picture_of_text(daemon, text="é5€"), {"LC_ALL": language}
    for arguments, stdin in [
        ("é5€", b""),
        ("-", "é5€\r\n".encode()),
        ("-", "é5€".encode("utf-16")),
    ]:
        daemon.reset()
        out(daemon, "text", arguments, stdin=stdin, env=env)
        assert (daemon.picture() == expected).all()


@pytest.mark.parametrize("words", [["-5°C"], ["at", "-5°C", "--priority", "-1"], ["--", "--x--"]])
def test_a_message_may_start_with_a_dash(daemon, words):
    out(daemon, "text", *words)
    message = " ".join(word for word in words if word not in ("--", "--priority", "-1"))
    assert daemon.status()["showing"] == f'text "{message}"'


@pytest.mark.parametrize(
    "words",
    [
        ["text", "Hi"],
        ["pattern", "white"],
        ["clock"],
        ["notify", "Hi"],
        ["page", "a", "Hi"],
        ["preview"],
    ],
)
def test_a_command_says_why_the_panel_is_dark(daemon, words):
    daemon.put("/v1/brightness", {"on": False})
    done = daemon.cli(*words)
    assert (done.returncode, done.stderr) == (
        0,
        "The panel is off. `tlcmatrix on` switches it on.\n",
    )


def test_brightness_takes_percent_or_milliamps(daemon):
    assert out(daemon, "brightness", "40%").startswith("40 %")
    assert "0.5 mA average, 20 mA peak" in out(daemon, "brightness", "0,5", "mA")
    assert "limited by r_iref_ohms" in out(daemon, "brightness", "9mA")
    out(daemon, "off")
    assert out(daemon, "brightness").startswith("off")
    out(daemon, "on")
    assert json.loads(out(daemon, "status", "--json"))["brightness"]["on"]


def test_a_bar_and_a_chart_go_on_their_own_layers(daemon):
    out(daemon, "progress", "25%", "--color=red", "--background=black", "--region=0,7,32,1")
    out(daemon, "chart", "-", "--layer=c", "--region=0,0,2,4", "--color=blue", stdin=b"1\n4\n")
    expected = np.zeros((8, 32, 3))
    expected[7, :8, 0] = expected[3, 0, 2] = expected[:4, 1, 2] = 255
    assert (daemon.picture() == expected).all()
    out(daemon, "clear", "--layer", "c")
    assert not daemon.picture()[:7].any()


def test_a_playlist_turns_its_pages(daemon, tmp_path):
    (tmp_path / "a.png").write_bytes(png(PICTURE))
    expected = picture_of_text(daemon, text="Open")
    out(daemon, "playlist", tmp_path / "a.png", "text:Open", "clock:Open", "--duration", "999")
    assert (daemon.picture() == PICTURE).all()
    for _ in range(2):
        out(daemon, "next")
        assert (daemon.picture() == expected).all()


def test_status_lists_a_clock_a_notice_and_their_end(daemon):
    out(daemon, "clock", "--zone", "asia/tokyo")
    out(daemon, "notify", "Door", "--hold")
    status = out(daemon, "status")
    assert 'showing     text "Door"' in status
    assert "main: clock in Asia/Tokyo" in status
    out(daemon, "dismiss")
    assert "showing     clock" in out(daemon, "status")


def test_a_schedule_is_set_read_and_cleared(daemon):
    out(daemon, "schedule", "22:00-7:00=10%", "--zone", "UTC")
    assert out(daemon, "schedule") == "22:00 to 07:00 (UTC): at most 10 %\n"
    assert "empty" in out(daemon, "schedule", "--clear")


def test_stream_plays_standard_input_and_hands_back(daemon):
    daemon.put("/v1/layers/main", {"content": {"kind": "pattern", "name": "white"}})
    with subprocess.Popen(
        [COMMAND, "stream", "--url", daemon.url], stdin=subprocess.PIPE
    ) as stream:
        stream.stdin.write(bytes(768) + PICTURE.tobytes())
        stream.stdin.flush()
        eventually(lambda: (daemon.picture() == PICTURE).all())
    assert stream.returncode == 0
    eventually(lambda: (daemon.picture() == 255).all())


def test_preview_draws_the_light_into_a_pipe_and_a_terminal(daemon):
    daemon.put("/v1/frame?region=1,0,2,1", png([[[255, 128, 60], [0, 0, 1]]]))
    eventually(lambda: daemon.light()[0, 2, 2] == 1)
    assert out(daemon, "preview").split() == [".#:" + "." * 29] + ["." * 32] * 7
    ours, theirs = pty.openpty()
    with subprocess.Popen([COMMAND, "preview", "--once", "--url", daemon.url], stdout=theirs):
        drawn = b""
        while drawn.count(b"\n") < 8:
            drawn += os.read(ours, 65536)
    assert drawn.decode().count("●") == 256
    assert "\x1b[38;2;255;128;60m●" in drawn.decode()


def test_a_client_command_imports_nothing_heavy(daemon):
    imports = daemon.cli("text", "Hi", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    names = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "http.client" in names
    assert not names & {"numpy", "fastapi", "pydantic", "PIL", "asyncio"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["brightness", "150%"], "100 or less"),
        (["brightness", "loud"], "40% or 1.5mA"),
        (["show", "absent.png"], "Cannot read absent.png"),
        (["show", __file__], "PNG"),
        (["text", "Hi", "--color", "bleu"], "not a colour"),
        (["text", "Hi", "--colour", "red"], "perhaps --color is meant"),
        (["playlist", "Hello"], "text:Hello"),
        (["text", "Hi", "--url", "ftp://x"], "not a daemon's address"),
        (["text"], "message"),
        (["txet"], "Did you mean text?"),
        (["chart", "1,5", "2,5"], "may be a decimal mark"),
        (["schedule", "night"], "22:00-07:00=10%"),
        (["stream"], "3 bytes into a frame of 768"),
        (["clear", "--layer", ""], "not a layer's name"),
    ],
)
def test_a_failure_is_one_plain_line_and_the_display_keeps_its_picture(daemon, arguments, words):
    daemon.put("/v1/frame", png(PICTURE))
    done = daemon.cli(*arguments, stdin=b"abc")
    assert done.returncode != 0
    (line,) = done.stderr.splitlines()
    assert words in line
    assert (daemon.picture() == PICTURE).all()


def test_with_no_daemon_the_message_says_how_to_start_one():
    done = run_cli("--url", f"127.0.0.1:{free_port()}", "text", "Hi")
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert "tlcmatrix run" in line


def test_a_busy_port_is_named_with_its_key(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = run_cli("run", "--config", Daemon(tmp_path, http={"port": port}).config)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert f"port {port}" in line
    assert "http.port" in line


def test_a_resistor_that_overdrives_the_chip_stops_the_start(tmp_path):
    done = run_cli("run", "--config", Daemon(tmp_path, chain={"r_iref_ohms": 1000}).config)
    assert done.returncode == 1
    assert "50.5 mA" in done.stderr
