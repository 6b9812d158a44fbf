import socket

import pytest

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings


def table(folder, **keys):
    return parse_settings({"mqtt": keys}, folder).mqtt


def test_an_empty_table_means_a_local_broker_and_this_machines_name(tmp_path):
    mqtt = table(tmp_path)
    assert (mqtt.host, mqtt.broker_port, mqtt.uses_tls) == ("127.0.0.1", 1883, False)
    assert mqtt.prefix == "tlcmatrix/" + socket.gethostname().split(".")[0]


@pytest.mark.parametrize("keys", [{"tls": True}, {"ca_file": "ca.pem"}])
def test_tls_has_its_own_port(tmp_path, keys):
    mqtt = table(tmp_path, **keys)
    assert (mqtt.uses_tls, mqtt.broker_port) == (True, 8883)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"host": "mqtt://broker"}, "only a name or an address"),
        ({"host": "broker:1883"}, "only a name or an address"),
        ({"host": "a..b"}, "only a name or an address"),
        ({"prefix": "signs/#"}, "no wildcard"),
        ({"group": "/"}, "no wildcard"),
        ({"prefix": "wall", "group": "wall/"}, "prefix of its own"),
        ({"prefix": "wall/set/a", "group": "wall"}, "prefix of its own"),
        ({"password": "31337"}, "no username"),
        ({"username": "a", "password": 31337}, "mqtt.password"),
        ({"username": "a", "password": "31337", "password_file": "p"}, "Keep one"),
        ({"ca_file": "ca.pem", "tls": False}, "Remove one"),
    ],
)
def test_a_fault_is_named_and_the_password_is_not(tmp_path, keys, words):
    with pytest.raises(UserError, match=words) as caught:
        table(tmp_path, **keys)
    assert "31337" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_file_loses_only_its_line_ending(tmp_path, encoding):
    (tmp_path / "p").write_bytes(" sésame \r\n".encode(encoding))
    assert table(tmp_path, username="a", password_file="p").secret() == " sésame "


@pytest.mark.parametrize("text", ["", "user\npassword\n"])
def test_a_password_file_holds_one_line(tmp_path, text):
    (tmp_path / "p").write_text(text)
    with pytest.raises(UserError, match="one line"):
        table(tmp_path, username="a", password_file="p").secret()
