from pathlib import Path

import pytest

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings


@pytest.mark.parametrize(
    ("name", "port"), [("ddp", 4048), ("sacn", 5568), ("artnet", 6454), ("flaschen_taschen", 1337)]
)
def test_an_empty_table_listens_on_loopback_at_the_usual_port(name, port):
    table = getattr(parse_settings({name: {}}, Path()), name)
    assert (table.host, table.port) == ("127.0.0.1", port)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"ddp": {"allowed_senders": ["laptop"]}}, r'senders\[0\] = "laptop" is not an address'),
        ({"ddp": {"allowed_senders": "10.0.0.1"}}, r"must be a list in \[brackets\]"),
        ({"ddp": {"allowed_senders": []}}, "Give 1 or more"),
        ({"ddp": {"start_channel": 0}}, "Use 1 or more"),
        ({"ddp": {"port": True}}, "must be a number"),
        ({"sacn": {"first_universe": 0}}, "Use 1 or more"),
        ({"artnet": {"universe": 1}}, r"Did you mean artnet\.first_universe"),
        ({"artnet": {"channels_per_universe": 513}}, "Use 512 or less"),
        ({"flaschen_taschen": {"timeout_s": 0}}, r"Use 0\.1 or more"),
    ],
)
def test_a_bad_key_is_named_with_its_fix(tables, message):
    with pytest.raises(UserError, match=message) as caught:
        parse_settings(tables, Path())
    assert str(caught.value).startswith("A fault")
