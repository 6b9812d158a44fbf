"""The real command line against the installed daemon."""

import json
import os
import pty
import re
import socket
import subprocess
import sys

import numpy as np
import pytest
from daemons import COMMAND, Daemon, eventually, free_port, png, run_cli
from in_process import command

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
    out(daemon, "playlist", tmp_path / "a.png", "text:Open", "clock:Open%n", "--duration", "999")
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


def test_a_notice_on_a_panel_that_is_off_is_told_of_wake(daemon):
    daemon.put("/v1/brightness", {"on": False})
    assert "The panel is off. `tlcmatrix notify --wake`" in daemon.cli("notify", "Hi").stderr


def test_a_schedule_is_set_read_and_cleared(daemon):
    out(daemon, "schedule", "22:00-7:00=10%", "--zone", "UTC")
    assert out(daemon, "schedule") == "22:00 to 07:00 (UTC): at most 10 %\n"
    cleared = daemon.cli("schedule", "--clear")
    assert "empty" in cleared.stdout
    assert "has replaced 22:00 to 07:00" in cleared.stderr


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


def test_preview_in_a_terminal_says_why_the_panel_is_dark(daemon):
    daemon.put("/v1/brightness", {"on": False})
    eventually(lambda: not daemon.light().any())
    ours, theirs = pty.openpty()
    with subprocess.Popen([COMMAND, "preview", "--once", "--url", daemon.url], stdout=theirs):
        drawn = b""
        while drawn.count(b"\n") < 9:
            drawn += os.read(ours, 65536)
    assert drawn.startswith(b"The panel is off.")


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


def test_a_command_names_the_layers_that_cover_its_content(daemon):
    daemon.put("/v1/text", {"text": "21°C", "region": "9,0,23,8"})
    daemon.put("/v1/text", {"icon": "sun", "text": "", "layer": "icon", "region": "0,0,8,8"})
    assert daemon.cli("text", "22°C", "--region", "9,0,23,8").stderr == ""
    assert "`tlcmatrix clear --layer icon`" in daemon.cli("clock").stderr


@pytest.mark.parametrize(
    ("words", "start"),
    [
        (["text", "Hi", "--start-at", "soon"], '--start-at "soon" must be a number'),
        (["clock", "--color=reed"], '--color "reed" is not a colour'),
        (["playlist", "clock", "--duration", "0"], '--duration "0" is too small'),
        (["page", "a", "Hi", "--when-stale", "x"], '--when-stale "x" must be'),
        (["text", "Hi", "--region", "9,0,99,8"], "--region 9,0,99,8 is empty or does not fit"),
        (["chart", "1", "--min", "5", "--max", "1"], "--min 5 must be below --max 1"),
        (["progress", "half"], 'percent = "half" must be a number'),
    ],
)
def test_an_error_names_the_flag_that_was_typed(daemon, words, start):
    assert command(*words, "--url", daemon.url).stderr.startswith(f"tlcmatrix: {start}")


@pytest.mark.parametrize(
    ("flag", "guess"), [("--icon", None), ("--colour", "--color"), ("--life=5", "--lifetime")]
)
def test_an_unknown_flag_gets_a_guess_only_if_it_is_near(flag, guess):
    said = run_cli("progress", "5", flag).stderr
    assert re.findall(r"perhaps (\S+)", said) == ([guess] if guess else [])


@pytest.mark.parametrize("charset", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("message", ["Привет", "Hi", "שלום עולם\r\n"])
def test_a_message_in_utf16_needs_no_mark(daemon, message, charset):
    summary = daemon.put("/v1/text", {"text": message})["summary"]
    assert daemon.put("/v1/text", message.encode(charset))["summary"] == summary
    daemon.reset()
    assert daemon.cli("text", "-", stdin=message.encode(charset)).returncode == 0
    assert daemon.status()["showing"] == summary


def test_an_icon_is_stored_listed_used_and_removed(daemon, tmp_path):
    (tmp_path / "red.png").write_bytes(png(np.full((8, 8, 3), (255, 0, 0))))
    out(daemon, "icon", "mine", tmp_path / "red.png")
    assert out(daemon, "icons").splitlines()[0].split() == ["stored", "mine"]
    for icon in ("mine", tmp_path / "red.png"):
        daemon.http.delete("/v1/frame")
        out(daemon, "text", "1", "--icon", icon)
        assert (daemon.picture()[:, :8] == (255, 0, 0)).all()
    out(daemon, "icon", "mine", "--remove")
    assert "stored" not in out(daemon, "icons")


def test_a_layer_that_is_printed_can_be_set_again(daemon):
    out(daemon, "text", "Grüß", "--icon", "sun", "--region", "1,0,31,8", "--speed", "0.1")
    before, printed = daemon.picture(), out(daemon, "layer")
    daemon.reset()
    assert daemon.cli("layer", "main", "-", stdin=printed.encode("utf-16")).returncode == 0
    assert (daemon.picture() == before).all()
