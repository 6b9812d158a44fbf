"""The manual's own commands, taken from its pages and run against a real daemon."""

import os
import re
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pytest
from daemons import eventually, png
from lettering import art, cropped, written
from needs import needs_command
from PIL import Image

DOCS = Path(__file__).parents[2] / "docs"
RED, LIME, BLUE, CYAN = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 255, 255)
YELLOW, WHITE, BLACK = (255, 255, 0), (255, 255, 255), (0, 0, 0)
ORANGE = (255, 165, 0)
PACKAGES = ("curl", "jq", "make", "ffmpeg")


def blocks(text):
    return re.findall(r"^```(sh|cron|python)\n(.*?)^```", text, re.S | re.M)


def named(title):
    return re.sub(r"\W+", "_", title.lower())


RECIPES = {
    named(section.partition("\n")[0]): blocks(section)
    for section in (DOCS / "recipes.md").read_text().split("\n### ")[1:]
}


def colors(picture):
    return set(map(tuple, picture.reshape(-1, 3).tolist())) - {BLACK}


def layers(daemon):
    return {layer["name"]: layer["summary"] for layer in daemon.status()["layers"]}


class Shell:
    """A user's folder, with the files that the manual mentions."""

    def __init__(self, folder, url):
        self.folder, self.url = folder, url
        (folder / "sun.png").write_bytes(png(np.full((8, 8, 3), YELLOW)))
        Image.new("RGB", (60, 60), WHITE).save(folder / "photo.jpg")
        first, second = (Image.new("RGB", (32, 8), color) for color in (RED, BLUE))
        first.save(folder / "cat.gif", save_all=True, append_images=[second], duration=100)

    def start(self, code, language="sh"):
        for command in PACKAGES:
            if re.search(rf"\b{command}\b", code):
                needs_command(command, command)
        if "film.mp4" in code:
            film = "ffmpeg -v error -y -f lavfi -i color=white:s=160x90:d=1 film.mp4"
            subprocess.run(film.split(), cwd=self.folder, stdin=subprocess.DEVNULL, check=True)
        # The pages for beginners give the usual address, which a test must leave alone.
        code = re.sub(r"(http://)?(localhost|127\.0\.0\.1):5928", self.url, code)
        assert ":5928" not in code.replace(self.url, "")
        shell = ["bash", "-e", "-o", "pipefail"] if language == "sh" else ["sh"]
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        return subprocess.Popen(
            [*([sys.executable] if language == "python" else shell), "-c", code],
            cwd=self.folder,
            env={"PATH": path, "HOME": self.folder, "TLCMATRIX_URL": self.url},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            text=True,
        )

    def run(self, code, language="sh"):
        with self.start(code, language) as process:
            output, _ = process.communicate()
        assert process.returncode == 0
        # curl exits with 0 on a refusal.
        assert '"detail"' not in output
        return output


@pytest.fixture
def shell(tmp_path, daemon):
    return Shell(tmp_path, daemon.url)


@pytest.fixture
def recipe(request):
    """The code and language under the heading that the test is named after."""
    [(language, code)] = RECIPES[request.node.name.removeprefix("test_")]
    return code, language


def cron_jobs(recipe):
    assert "%" not in recipe[0]
    return [(line.split(maxsplit=5)[5], "cron") for line in recipe[0].splitlines()]


def colors_while_it_runs(daemon, shell, recipe):
    seen = set()
    with shell.start(*recipe) as process:
        eventually(lambda: seen.update(colors(daemon.picture())) or process.poll() is not None, 60)
    assert process.returncode == 0
    eventually(lambda: not daemon.picture().any())
    return seen


def test_every_recipe_has_a_test():
    assert len(blocks((DOCS / "recipes.md").read_text())) == len(RECIPES) > 0
    assert [name for name in RECIPES if f"test_{name}" not in globals()] == []


def turn_to(daemon, page):
    daemon.http.post(f"/v1/pages/{page}/show").raise_for_status()
    return daemon.picture()


def reads(picture, text):
    return art(cropped(picture.any(axis=2))) == written(text)


def test_a_shop(daemon, shell, recipe):
    shell.run(*recipe)
    weekdays, saturday = daemon.http.get("/v1/pages/open").json()["when"]
    assert (weekdays["days"][-1], weekdays["end"]) == ("fri", "18:00")
    assert (saturday["days"], saturday["end"]) == (["sat"], "13:00")
    assert weekdays["except"] == saturday["except"] == ["12-24..12-26"]
    # Whatever the time is, exactly one of the two is due.
    [due] = [page["name"] for page in daemon.status()["pages"] if not page["waiting"]]
    assert eventually(lambda: colors(daemon.picture())) == {LIME if due == "open" else RED}


def test_a_scoreboard(daemon, shell, recipe):
    shell.run(*recipe)
    assert reads(turn_to(daemon, "score"), "1 - 0")
    [game] = daemon.status()["timers"]
    assert game["running"]
    assert 19 * 60 < game["seconds"] <= 20 * 60


def test_a_departures_board(daemon, shell, recipe):
    shell.run(*recipe)
    first, second, none = daemon.status()["pages"]
    assert 180 < first["remaining_s"] <= 240
    assert 480 < second["remaining_s"] <= 540
    assert none["waiting"]
    picture = turn_to(daemon, "U2")
    assert (colors(picture[:, :12]), colors(picture[:, 12:])) == ({ORANGE}, {WHITE})

    shell.run(re.sub(r"\+\d min", "-1 min", recipe[0]))
    assert [page["name"] for page in daemon.status()["pages"]] == ["none"]
    assert reads(daemon.picture(), "No bus")


def test_a_status_light(daemon, shell, recipe):
    shell.run(*recipe)
    assert colors(daemon.picture()) == {LIME}
    shell.run("tlcmatrix value failing 2")
    assert colors(daemon.picture()) == {RED}
    shell.run("tlcmatrix value failing 2 --lifetime 0.1")
    eventually(lambda: reads(daemon.picture(), "-- down"))


def test_a_value_from_a_web_api(daemon, shell, recipe):
    needs_command("systemd-analyze", "systemd")
    answer = shell.folder / "api" / "price.json"
    answer.parent.mkdir()
    answer.write_text('{"price": 1.5}')
    handler = partial(SimpleHTTPRequestHandler, directory=answer.parent)
    with HTTPServer(("127.0.0.1", 0), handler) as api:
        threading.Thread(target=api.serve_forever, daemon=True).start()
        *writing, enabling = recipe[0].splitlines()
        shell.run("\n".join([f"API=http://127.0.0.1:{api.server_port}/price.json", *writing]))
        units = shell.folder / ".config/systemd/user"
        timer = units / enabling.split()[-1]
        subprocess.run(["systemd-analyze", "verify", timer], check=True)
        job = re.search("ExecStart=(.*)", (units / "price.service").read_text())[1]

        shell.run(job)
        assert reads(daemon.picture(), "1.50€")
        assert 170 < daemon.status()["values"][0]["remaining_s"] <= 180

        # A failure must not make the old price fresh again.
        daemon.put("/v1/values/price", {"value": 1.5, "lifetime": 0.1})
        answer.unlink()
        shell.run(f"{job} || true")
        eventually(lambda: reads(daemon.picture(), "--€"))
        api.shutdown()


def test_a_message(daemon, shell, recipe):
    shell.run(*recipe)
    assert layers(daemon) == {"main": 'text "Hello"'}
    assert colors(daemon.picture()) == {WHITE}


def test_the_output_of_a_command(daemon, shell, recipe):
    shell.run(*recipe)
    assert layers(daemon) == {"main": f'text "{os.uname().sysname}"'}
    assert colors(daemon.picture()) == {LIME}


def test_an_icon_beside_scrolling_text(daemon, shell, recipe):
    shell.run(*recipe)
    first = daemon.picture()
    eventually(lambda: (daemon.picture() != first).any())
    eventually(lambda: colors(daemon.picture()[:, 8:]) == {CYAN})
    assert (daemon.picture()[:, :9] == [YELLOW] * 8 + [BLACK]).all()


def test_a_notice(daemon, shell, recipe):
    daemon.put("/v1/frame", png(np.full((8, 32, 3), BLUE)))
    shell.run(*recipe)
    assert colors(daemon.picture()) == {RED}
    assert 5 < daemon.status()["notices"][0]["remaining_s"] <= 30


def test_a_notice_for_as_long_as_a_job_runs(daemon, shell, recipe):
    (shell.folder / "Makefile").write_text("all:\n\tcurl -s $$TLCMATRIX_URL/v1/notices >meanwhile")
    shell.run(*recipe)
    assert "Busy" in (shell.folder / "meanwhile").read_text()
    assert daemon.status()["notices"] == []


def test_a_picture_of_the_panel(daemon, shell, recipe):
    picture = np.arange(8 * 32 * 3).reshape(8, 32, 3) % 251
    daemon.put("/v1/frame", png(picture))
    shell.run(*recipe)
    assert np.array_equal(Image.open(shell.folder / "panel.png"), picture)


def test_say_when_a_build_ends(daemon, shell, recipe):
    for step, color in (("true", LIME), ("false", RED)):
        daemon.reset()
        (shell.folder / "Makefile").write_text(f"all:\n\t{step}")
        shell.run(*recipe)
        assert eventually(lambda: colors(daemon.picture())) == {color}


def test_a_clock_above_a_progress_bar(daemon, shell, recipe):
    shell.run(*recipe)
    picture = daemon.picture()
    assert layers(daemon)["main"] == "clock"
    assert colors(picture[:7]) == {WHITE}
    # 75 % of 32 is 24.
    assert (picture[7] == LIME).all(axis=1).tolist() == [True] * 24 + [False] * 8


def test_a_playlist(daemon, shell, recipe):
    shell.run(*recipe)
    assert layers(daemon) == {"main": "playlist of 3 pages"}
    assert (daemon.picture()[:, 12:20] == YELLOW).all()
    shell.run("tlcmatrix next")
    eventually(lambda: colors(daemon.picture()) == {WHITE})


def test_dim_at_night(daemon, shell, recipe):
    shell.run(*recipe)
    assert daemon.http.get("/v1/schedule").json() == {
        "periods": [
            {"start": "21:00", "end": "07:00", "percent": 20},
            {"start": "00:30", "end": "06:00", "percent": 0},
        ],
        "zone": "Europe/London",
    }


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_reading_that_goes_away_when_it_is_stale(daemon, shell, recipe):
    daemon.put("/v1/frame", png(np.full((8, 32, 3), BLUE)))
    [job] = cron_jobs(recipe)
    assert shell.run(*job) == ""  # cron mails any output
    before, reading = daemon.status()["pages"]
    assert (before["name"], before["remaining_s"]) == ("image", None)
    assert re.fullmatch(r'text "\d+\.\d\d"', reading["summary"])
    assert 0 < reading["remaining_s"] <= 150


def test_off_for_the_weekend(daemon, shell, recipe):
    for job, is_on in zip(cron_jobs(recipe), (False, True), strict=True):
        assert shell.run(*job) == ""
        assert daemon.status()["brightness"]["on"] is is_on


def test_draw_with_pillow(daemon, shell, recipe):
    shell.run(*recipe)
    border = np.full((8, 32, 3), BLUE)
    border[1:-1, 1:-1] = 0
    assert np.array_equal(daemon.picture(), border)


def test_a_chart_beside_its_last_value(daemon, shell, recipe):
    shell.run(*recipe)
    # The highest value is 8, on 8 rows, so each bar is as high as its value.
    heights = (daemon.picture()[:, :8] == CYAN).all(axis=2).sum(axis=0)
    assert heights.tolist() == [2, 4, 6, 8, 7, 5, 3, 4]
    assert layers(daemon)["main"] == 'text "4°C"'


def test_an_animation_frame_by_frame(daemon, shell, recipe):
    assert colors_while_it_runs(daemon, shell, recipe) == {RED}


def test_with_nothing_installed(daemon, shell, recipe):
    shell.run(*recipe)
    assert layers(daemon) == {"main": 'text "Hi"'}
    assert colors(daemon.picture()) == {YELLOW}


def test_play_a_video(daemon, shell, recipe):
    # Video's colour conversion may lose a level or two of white.
    assert np.min(list(colors_while_it_runs(daemon, shell, recipe))) >= 250


def test_loop_a_clip_for_good(daemon, shell, recipe):
    shell.run(*recipe)
    assert layers(daemon) == {"main": "image"}
    assert daemon.picture().min() >= 250


def commands_of(page):
    return [line for _, code in blocks((DOCS / page).read_text()) for line in code.splitlines()]


def test_the_commands_of_the_page_on_text(daemon, shell):
    hello, build, markup, lines, clock, fonts, curl, spans, icon, party = commands_of("text.md")
    for command, summary, color in (
        (hello, 'text "Hello"', WHITE),
        (build, 'text "The build has passed"', (0, 128, 0)),  # CSS's green
        (clock, "clock in Europe/Berlin", WHITE),
        (curl, 'text "21°C"', WHITE),
    ):
        shell.run(command)
        assert layers(daemon) == {"main": summary}
        assert eventually(lambda: colors(daemon.picture())) == {color}
    assert daemon.picture()[:, -1].any()  # aligned right
    assert "pixel8" in shell.run(fonts).split()
    for command in (markup, spans, icon):
        shell.run(command)
        eventually(lambda: {(255, 0, 0), WHITE} < colors(daemon.picture()))  # and the sun's
    shell.run(party)
    assert len(colors(daemon.picture())) > 10
    shell.run(lines)
    assert daemon.http.get("/v1/layers/main").json()["content"]["text"] == "Hello\nWorld"


def test_the_commands_of_the_page_on_images(daemon, shell):
    gif, photo, logo, curl, noise, film = commands_of("images.md")
    shell.run(gif)
    eventually(lambda: (daemon.picture() == BLUE).all())
    eventually(lambda: (daemon.picture() == RED).all())
    for command in (photo, curl):
        daemon.reset()
        shell.run(command)
        assert (daemon.picture() == WHITE).all()  # the square photo covers the panel
    svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 8">{}</svg>'
    (shell.folder / "logo.svg").write_text(svg.format('<rect width="8" height="8"/>'))
    shell.run(logo)
    assert (daemon.picture()[:, :8] == WHITE).all()
    shell.run(noise)
    greys = colors(daemon.picture())
    assert len(greys) > 50
    assert all(red == green == blue for red, green, blue in greys)
    daemon.reset()
    assert np.min(list(colors_while_it_runs(daemon, shell, (film,)))) >= 250


def test_the_commands_of_the_page_on_the_scene(daemon, shell):
    layered, chart, group, notices, dimming = (
        code for _, code in blocks((DOCS / "scene.md").read_text())
    )
    *both, clear = layered.splitlines()
    shell.run("\n".join(both))
    assert set(layers(daemon)) == {"main", "bar"}
    shell.run(clear)
    assert layers(daemon) == {"main": 'text "Washing"'}
    shell.run(chart)
    assert (daemon.picture() == CYAN).all(axis=2).sum(axis=0).tolist() == [2, 4, 6, 8] + [0] * 28
    shell.run(group)
    assert colors(daemon.picture()[:, :12]) == {RED}
    assert eventually(lambda: colors(daemon.picture()[:, 12:])) == {WHITE}
    shell.run(notices.replace("--duration 10", "--hold"))
    assert colors(daemon.picture()) == {RED}
    assert [each["summary"] for each in daemon.status()["notices"]][1:] == ['text "Door"', "clock"]
    shell.run(dimming)
    assert daemon.status()["brightness"]["on"] is False


def test_the_commands_of_the_page_on_pages(daemon, shell):
    adding, hours, turning, whole = (code for _, code in blocks((DOCS / "pages.md").read_text()))
    assert re.findall(r"(?m)^\w+", shell.run(adding)) == ["clock", "weather", "washer"]
    shell.run(turning)
    assert [page["name"] for page in daemon.status()["pages"]] == ["weather", "clock"]
    shell.run(whole)
    assert [page["name"] for page in daemon.status()["pages"]] == ["clock", "text"]
    daemon.reset()
    shell.run(hours)
    assert sorted(page["waiting"] for page in daemon.status()["pages"]) == [False, True]


def test_the_commands_of_the_page_on_values(daemon, shell):
    values, timers = (code for _, code in blocks((DOCS / "values.md").read_text()))
    shell.run(values)
    assert colors(daemon.picture()[:7]) == {LIME}
    assert {each["name"]: each["value"] for each in daemon.status()["values"]} == {
        "temp": 21.53,
        "visitors": 1,
    }
    shell.run(timers)
    running = {each["name"]: each["running"] for each in daemon.status()["timers"]}
    assert running == {"timer": False, "closing": True}


def test_the_commands_of_the_page_on_presets(daemon, shell):
    *presets, backup, restore = commands_of("presets.md")
    shell.run("\n".join([*presets, backup]))
    assert colors(daemon.picture()) == {LIME}
    daemon.reset()
    shell.run(restore)
    assert (colors(daemon.picture()), daemon.status()["presets"]) == ({LIME}, ["open"])


def test_the_commands_of_the_page_on_the_schedule(daemon, shell):
    assert [shell.run(command) for command in commands_of("schedule.md")] == [
        "22:00 to 07:00 (Europe/Berlin): at most 10 %\n",
        "sunset+30m to sunrise (Europe/Berlin): at most 20 %\n",
        "",
        "mon,tue,wed,thu,fri 07:00 to 09:00 (Europe/Berlin): the preset morning\n"
        "sat,sun 00:00 to 09:00 (Europe/Berlin): at most 0 %\n",
        "The schedule is empty.\n",
    ]
