import json
import stat

import httpx
import pytest
from daemons import Daemon, free_port
from in_process import command

from tlcmatrix.config.loading.load import load_settings

TEXT = """# The hall's sign
[panel]
rotate = 90   # it hangs on its side
mirror = False

[mqtt]
username = "sign"
password = "hunter2"
"""


@pytest.fixture
def config(tmp_path):
    path = tmp_path / "sign.toml"
    path.write_text(TEXT + f"[http]\nport = {free_port()}\n")
    path.chmod(0o644)

    def run(*arguments):
        return command("config", *arguments, "--config", path)

    run.path = path
    return run


def test_it_prints_a_key_or_its_default_and_a_secret_only_by_name(config):
    assert [config(key).stdout for key in ("panel.rotate", "refresh.gamma")] == [
        "90\n",
        "cie1931\n",
    ]
    assert config("rows.pins").stdout == "[22, 23, 24]\n"
    assert "mqtt.password = (hidden)" in config("mqtt").stdout
    assert "hunter2" not in config().stdout + config("mqtt.port", "x").stderr
    assert config("mqtt.password").stdout == "hunter2\n"
    assert "Did you mean panel.rotate?" in config("panel.rotat").stderr


@pytest.mark.parametrize(
    ("key", "typed", "printed"),
    [
        ("panel.rotate", "180", "180"),
        ("panel.color", "rg", "rg"),
        ("panel.serpentine", "True", "true"),
        ("chain.r_iref_ohms", "3k37", "3370"),
        ("rows.pins", "17,27,22", "[17, 27, 22]"),
        ("http.allowed_hosts", "sign.example.org", '["sign.example.org"]'),
        ("mqtt.password", "1234", "1234"),
        ("power.ambient_c", "-5", "-5"),
        ("values.temp.topic", "hall/temp", "hall/temp"),
    ],
)
def test_a_value_is_read_as_it_was_meant_and_the_comments_stay(config, key, typed, printed):
    assert "No daemon is running" in config(key, typed).stdout
    assert config(key).stdout == f"{printed}\n"
    assert "# The hall's sign" in config.path.read_text()
    assert "# it hangs on its side" in config.path.read_text()


def test_unset_brings_the_default_back(config):
    assert config("--unset", "panel.rotate").returncode == 0
    assert config("panel.rotate").stdout == "0\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("panel.rotate", "45"), "must be 0, 90, 180 or 270"),
        (("panel.rotat", "180"), "Did you mean panel.rotate"),
        (("bus.blank", "22"), "both GPIO22"),
        (("http.token_file", "absent"), "does not exist"),
        (("panel.rotate.x", "1"), "no table"),
        (("--unset", "mqtt.username"), "no username"),
    ],
)
def test_a_bad_value_changes_nothing(config, arguments, words):
    before = config.path.read_bytes()
    assert words in config(*arguments).stderr
    assert config.path.read_bytes() == before


def test_a_link_stays_a_link_and_a_new_secret_is_hidden_from_others(config, tmp_path):
    config.path.rename(tmp_path / "real.toml")
    config.path.symlink_to("real.toml")
    config("panel.rotate", "0")
    assert stat.S_IMODE(config.path.stat().st_mode) == 0o644
    config("http.token", "sesame")
    assert (config.path.is_symlink(), stat.S_IMODE(config.path.stat().st_mode)) == (True, 0o640)


def test_a_running_daemon_follows_even_to_a_new_token_and_port(tmp_path):
    with Daemon(tmp_path) as daemon:
        assert "reloaded" in daemon.cli("config", "panel.rotate", "90").stdout
        assert daemon.status()["panel"]["width"] == 8

        failed = daemon.cli("config", "fonts.fallback", "absent")
        assert "Nothing is changed, since the reload failed" in failed.stderr
        assert not load_settings(daemon.config).fonts.fallback
        assert daemon.status()["problems"] == []

        port = free_port()
        assert "reloaded" in daemon.cli("config", "http.token", "sesame").stdout
        assert "reloaded" in daemon.cli("config", "http.port", port).stdout
        assert httpx.get(f"http://127.0.0.1:{port}/v1/status", trust_env=False).status_code == 401
        assert json.loads(daemon.cli("status", "--json").stdout)["panel"]["width"] == 8
