"""A backup brings back everything, and a bad one changes nothing."""

import json
from pathlib import Path

import numpy as np
import pytest
from daemons import Daemon, png
from displays import open_display
from hypothesis import given, settings
from hypothesis import strategies as st

from tlcmatrix.api.actions.backup import restore_backup
from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.core.blob import json_pieces
from tlcmatrix.frames.kinds.text import TextSpec

STATES = Path(__file__).parents[2] / "daemon" / "state" / "states"
BACKUP = (STATES / "version-2.json").read_bytes()
ODD_VALUES = st.sampled_from(
    [
        *(None, True, 0, -1, 1, 2, 1e300, -1e300, 10**30, float("nan"), "", "x", "\ud800", "AAAA"),
        *(
            "main",
            "cat",
            "day",
            "text",
            "group",
            "sunset",
            "0,0,999,1",
            "test-pattern",
            [],
            {},
            [[]],
        ),
    ]
)


def test_a_backup_moves_all_to_another_sign_and_holds_no_secret(tmp_path, daemon):
    token = "a-token-of-enough-length"
    with Daemon(tmp_path, panel={"color": "rgb"}, http={"token": token}) as old:
        old.put("/v1/icons/dot", png(np.full((8, 8, 3), (0, 0, 255))))
        old.put("/v1/pages/a", {"text": "1", "icon": "dot"})
        old.put("/v1/presets/day", b"")
        old.put("/v1/brightness", {"percent": 30})
        old.put("/v1/schedule", {"periods": [{"start": "1:00", "end": "2:00", "percent": 50}]})
        backup, picture = old.http.get("/v1/backup").content, old.picture()
    daemon.put("/v1/text?layer=other", b"Gone")
    daemon.put("/v1/icons/gone", png([[0]]))
    assert daemon.http.put("/v1/backup", files={"file": backup}).is_success
    assert token.encode() not in backup
    assert (daemon.picture() == picture).all()
    again, before = daemon.http.get("/v1/backup").json(), json.loads(backup)
    assert again | {"last_notice_id": 0} == before


@pytest.fixture(scope="module")
def display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("backup"), panel={"color": "rgb"}) as opened:
        yield opened


def outcome(display, data):
    """The refusal, or None. Either way the display works, and can be saved and restored."""
    restore_backup(display, EMPTY)
    display.show(TextSpec(text="Before"), "test")
    before = display.snapshot()
    try:
        restore_backup(display, data)
    except UserError as error:
        assert display.snapshot() == before
        return str(error)
    assert display.status().model_dump_json()
    restore_backup(display, b"".join(json_pieces(display.snapshot())))
    return None


EMPTY = json.dumps(
    {"version": 1, "level": {"on": True}, "schedule": {"periods": []}}
    | {"layers": [], "notices": [], "last_notice_id": 0}
).encode()


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_state_file_is_a_backup_however_a_shell_saved_it(display, version, charset):
    text = (STATES / f"version-{version}.json").read_text("utf-8")
    assert outcome(display, text.encode(charset)) is None
    assert display.status().notices


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'"version":2', b'"version":4', "newer"),
        (b'"cat":"iVBOR', b'"cat":"AAAAA', "the icon cat"),
        (b'"last_notice_id"', b'\n,"last_notice_id"', "line 2 is not valid JSON"),
        (b'"presets":{"day"', b'"presets":{"eve"', "preset day"),
    ],
)
def test_a_backup_with_one_fault_is_refused_with_its_place(display, old, new, words):
    assert words in outcome(display, BACKUP.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'"31,0,1,1"', b'"63,0,1,1"', "The layer dot is parked. region"),
        (b'"icon":"cat"', b'"icon":"nope"', "The page cat is parked. There is no icon"),
    ],
)
def test_what_this_panel_cannot_show_is_restored_and_parked(display, old, new, words):
    assert outcome(display, BACKUP.replace(old, new)) is None
    assert words in " ".join(display.status().problems)


def test_notices_go_on_after_the_highest_id(display):
    assert outcome(display, EMPTY.replace(b'id": 0', b'id": %d' % 2**53)) is None
    assert display.notify(NoticeSpec(text="Hi"), "test").id == 1
    assert outcome(display, b"".join(json_pieces(display.snapshot()))) is None


@given(st.integers(0, len(BACKUP) - 1))
def test_a_cut_backup_is_refused(display, length):
    assert "cut short" in outcome(display, BACKUP[:length])


@given(st.integers(0, len(BACKUP) - 1), st.integers(0, 20), st.binary(max_size=4))
def test_damaged_bytes_are_restored_or_refused(display, at, lost, gained):
    outcome(display, BACKUP[:at] + gained + BACKUP[at + lost :])


def places(value):
    """Each container, however deep, with each of its keys."""
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


@settings(max_examples=300)
@given(st.data())
def test_odd_values_anywhere_are_restored_or_refused(display, data):
    state = json.loads(BACKUP)
    every = list(places(state))
    whole, key = every[data.draw(st.integers(0, len(every) - 1))]
    match data.draw(st.sampled_from(["odd", "odd", "missing", "misplaced"])):
        case "odd":
            whole[key] = data.draw(ODD_VALUES)
        case "missing":
            del whole[key]
        case "misplaced":
            other, other_key = every[data.draw(st.integers(0, len(every) - 1))]
            whole[key] = json.loads(json.dumps(other[other_key]))
    outcome(display, json.dumps(state).encode())
