"""Commands and Home Assistant, through a real broker."""

import json
import re
import time

import numpy as np
import pytest
from daemons import Daemon, eventually, png
from peers.broker import Broker

RED = np.full((8, 32, 3), (255, 0, 0), np.uint8)


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("broker")) as broker:
        yield broker


@pytest.fixture(scope="module")
def _hall(tmp_path_factory, broker):
    mqtt = broker.table("hall", group="signs/all")
    with Daemon(tmp_path_factory.mktemp("hall"), panel={"color": "rgb"}, mqtt=mqtt) as daemon:
        broker.wait_until_online("hall")
        daemon.discovery = broker.last("homeassistant/device/")
        yield daemon


@pytest.fixture
def hall(_hall):
    _hall.reset()
    yield _hall
    assert "Traceback" not in _hall.log


@pytest.fixture
def send(broker):
    return lambda name, payload=b"", **how: broker.publish(f"signs/hall/set/{name}", payload, **how)


def shows(daemon, summary):
    eventually(lambda: daemon.status()["showing"] == summary)


def dropped(daemon):
    found = re.search(
        r'dropped_packets_total{source="mqtt"} (\S+)', daemon.http.get("/metrics").text
    )
    return float(found[1]) if found else 0


def state_becomes(broker, **values):
    eventually(lambda: values.items() <= broker.last("signs/hall/state").items())


@pytest.mark.parametrize(
    ("name", "payload"),
    [
        ("text", {"text": "Grüß", "color": "red"}),
        ("text?color=red", "Grüß\n"),
        ("layer/main", {"content": {"kind": "text", "text": "Grüß", "color": "red"}}),
        ("notice?color=red", "Grüß"),
    ],
)
def test_a_text_has_the_pixels_that_it_has_over_http(hall, send, name, payload):
    hall.put("/v1/text", {"text": "Grüß", "color": "red"})
    expected = hall.picture()
    hall.reset()
    send(name, payload)
    shows(hall, 'text "Grüß"')
    assert expected.any()
    assert (hall.picture() == expected).all()


@pytest.mark.parametrize("is_raw", [False, True])
def test_an_image_is_shown_pixel_for_pixel(hall, send, is_raw):
    pixels = np.random.default_rng(1).integers(0, 256, (8, 32, 3), np.uint8)
    send(*(("frame?format=rgb24", pixels.tobytes()) if is_raw else ("frame", png(pixels))))
    eventually(lambda: (hall.picture() == pixels).all())
    assert hall.status()["layers"][0]["source"] == "mqtt"


def test_commands_are_carried_out_in_order_across_own_and_group_topics(hall, send, broker):
    send("frame?layer=slow", png(np.zeros((1500, 1500))))
    send("clear", "PRESS")
    broker.publish("signs/all/set/text?layer=a", "A")
    send("text?layer=b", "B")
    send("layer/a")
    broker.publish("signs/all/set/text?layer=c", "C")
    shows(hall, 'text "C", text "B"')
    # With no canvas, a group's text begins at its beginning.
    assert [layer["start_at"] for layer in hall.status()["layers"]] == [None, None]


def test_notices_are_dismissed_one_by_one_or_all_at_once(hall, send):
    for text in "123":
        send("notice", {"text": text, "hold": True})
    send("dismiss")
    shows(hall, 'text "2"')
    send("dismiss", "all")
    shows(hall, "nothing")


def test_a_playlist_turns_its_page(hall, send):
    pages = [{"kind": "text", "text": "", "background": color} for color in ("blue", "red")]
    pages = [{"content": page, "duration": 1000} for page in pages]
    send("layer/main", {"content": {"kind": "playlist", "pages": pages}})
    send("next-page")
    eventually(lambda: (hall.picture() == RED).all())


def test_brightness_and_schedule_take_the_http_bodies(hall, send):
    send("brightness", {"percent": 40})
    send("schedule", {"periods": [{"start": "00:00", "end": "24:00", "percent": 10}]})
    eventually(lambda: hall.status()["brightness"]["percent"] == 10)
    assert hall.status()["brightness"]["asked_percent"] == 40


@pytest.mark.parametrize(
    ("name", "payload", "words"),
    [
        ("text", {"text": "Hi", "colour": "red"}, "color"),
        ("text", b'{"text": ', "not valid JSON"),
        ("text", b"\x89\xff", "UTF-8"),
        pytest.param("text", b"x" * ((8 << 20) + 1), "8 MiB", id="huge"),
        ("frame", b"no image", "image"),
        ("brightness", {"percent": 101}, "100"),
        ("light", {"state": "dim"}, "state"),
        ("layer/absent", b"", "no layer"),
        ("clear", {"layer": "other"}, "layer"),
        ("dismiss", "everything", "all"),
        ("txet", "Hi", "text, message, frame"),
    ],
)
def test_a_bad_command_is_reported_and_counted_and_changes_nothing(
    hall, send, broker, name, payload, words
):
    hall.put("/v1/frame", png(RED))
    before = dropped(hall)
    broker.forget()
    send(name, payload)
    (error,) = eventually(lambda: broker.heard("signs/hall/error"))
    assert error["topic"] == f"signs/hall/set/{name}"
    assert words in error["detail"]
    assert dropped(hall) == before + 1
    assert (hall.picture() == RED).all()
    assert hall.status()["brightness"]["percent"] == 100


def test_a_payload_far_past_the_limit_never_reaches_the_daemon(hall, send):
    before = dropped(hall)
    send("frame", bytes(34 << 20))
    send("text", "After")
    shows(hall, 'text "After"')
    assert dropped(hall) == before


def test_tidying_away_a_retained_clear_clears_nothing(hall, send):
    send("text", "A")
    send("clear", retain=True)
    send("text?layer=b", "B")
    shows(hall, 'text "B", text "A"')


def test_a_flood_ends_on_its_last_message_with_few_states_and_log_lines(hall, send, broker):
    broker.forget()
    for number in range(300):
        send("text", str(number))
        send("nonsense")
    state_becomes(broker, text="299")
    assert hall.status()["showing"] == 'text "299"'
    assert len(broker.heard("signs/hall/state")) < 150
    assert hall.log.count("was refused") < 10


def test_discovery_gives_one_device_with_its_entities(hall):
    entities = hall.discovery["components"].values()
    platforms = sorted(entity["platform"] for entity in entities)
    assert platforms == [
        "button",
        "light",
        *["notify"] * 2,
        *["select"] * 2,
        *["sensor"] * 3,
        "text",
    ]
    assert len({entity["unique_id"] for entity in entities}) == 10
    assert hall.discovery["device"]["name"] == "hall"
    assert hall.discovery["availability_topic"] == "signs/hall/availability"


def test_the_light_keeps_its_brightness_while_off(hall, broker):
    topic = hall.discovery["components"]["light"]["command_topic"]
    broker.publish(topic, {"state": "ON", "brightness": 30})
    state_becomes(broker, state="ON", brightness=30)
    broker.publish(topic, {"state": "OFF"})
    state_becomes(broker, state="OFF")
    assert hall.status()["brightness"]["average_ma"] == 0
    broker.publish(topic, {"state": "ON"})
    state_becomes(broker, state="ON", brightness=30)


def test_a_transition_is_a_fade(hall, send, broker):
    hall.put("/v1/frame", png(RED))
    full_ma = hall.status()["current_ma"]
    send("light", {"state": "OFF", "transition": 3600})
    eventually(lambda: not hall.status()["brightness"]["on"])
    assert hall.status()["current_ma"] > full_ma / 2 > 0


def test_a_light_at_nothing_is_off_and_can_be_switched_on(hall, send, broker):
    hall.put("/v1/brightness", {"percent": 0})
    state_becomes(broker, state="OFF", brightness=1)
    send("light", {"state": "ON"})
    state_becomes(broker, state="ON", brightness=100)


def test_state_follows_changes_made_over_http(hall, broker):
    hall.put("/v1/text", {"text": "é" * 300})
    hall.put("/v1/brightness", {"percent": 55})
    state_becomes(broker, text="é" * 255, brightness=55)
    hall.put("/v1/frame", png(RED))
    state_becomes(broker, text="")
    drawn_ma = hall.status()["current_ma"]
    eventually(lambda: broker.last("signs/hall/status")["current_ma"] == drawn_ma > 0)


def test_all_is_announced_again_when_home_assistant_starts(hall, broker):
    broker.forget()
    broker.publish("homeassistant/status", "online")
    broker.wait_until_online("hall")
    assert broker.heard("homeassistant/device/") == [hall.discovery]
    assert broker.heard("signs/hall/state")


def test_pages_icons_and_presets_by_topic(hall, send):
    send("icon/dot", png(np.full((8, 8, 3), (0, 0, 255))))
    send("page/a", "A")
    send("page/b?icon=dot&lifetime=1h", "21.5")
    send("pages", {"order": ["b"], "hold": True})
    send("show-page", "b")
    send("save-preset", "both")
    eventually(lambda: hall.status()["presets"] == ["both"])
    assert [page["name"] for page in hall.status()["pages"]] == ["b", "a"]
    assert (hall.picture()[:, :8] == (0, 0, 255)).all()
    backup = hall.http.get("/v1/backup").content
    send("previous-page", "PRESS")
    eventually(lambda: hall.status()["page"] == "a")
    for name, payload in (("page/b", b""), ("remove-preset", "both"), ("icon/dot", b"")):
        send(name, payload)
    eventually(lambda: hall.http.get("/v1/icons/dot").status_code == 404)
    send("backup", backup)
    eventually(lambda: (hall.picture()[:, :8] == (0, 0, 255)).all())


def got(broker, path):
    broker.forget()
    broker.publish(f"signs/hall/get/{path}")
    (reply,) = eventually(lambda: broker.heard(f"signs/hall/reply/{path}"))
    return json.loads(reply) if isinstance(reply, str) else reply


@pytest.mark.parametrize(
    ("path", "route"),
    [
        ("backup", "backup"),
        ("layer/main", "layers/main"),
        ("page/a", "pages/a"),
        ("icons", "icons"),
    ],
)
def test_a_question_gets_the_body_of_its_route_each_time(hall, broker, path, route):
    hall.put("/v1/icons/dot", png(RED[:, :8]))
    hall.put("/v1/pages/a", {"text": "Grüß", "icon": "dot"})
    assert got(broker, path) == got(broker, path) == hall.http.get(f"/v1/{route}").json()


def test_a_backup_made_by_mqtt_is_restored_by_mqtt(hall, broker, send):
    send("frame", png(RED))
    backup = got(broker, "backup")
    hall.reset()
    assert not hall.picture().any()
    send("backup", backup)
    eventually(lambda: (hall.picture() == RED).all())


@pytest.mark.parametrize(
    ("path", "words"), [("settings", "Ask for backup"), ("page/absent", "no page")]
)
def test_a_question_with_no_answer_gets_an_error(hall, broker, path, words):
    broker.forget()
    broker.publish(f"signs/hall/get/{path}")
    (error,) = eventually(lambda: broker.heard("signs/hall/error"))
    assert words in error["detail"]
    assert not broker.heard("signs/hall/reply")


def test_a_reload_by_topic_happens_once_even_if_retained_and_tells_of_a_failure(broker, tmp_path):
    def status():
        return broker.last("signs/shed/status")

    with Daemon(tmp_path, panel={"width": 32}, mqtt=broker.table("shed")) as shed:
        broker.wait_until_online("shed")
        shed.config.write_text(shed.config.read_text().replace("width = 32", "width = 64"))
        broker.publish("signs/shed/set/reload", "PRESS", retain=True)
        eventually(lambda: status()["panel"]["width"] == 64)
        broker.publish("signs/shed/set/text", "Hi")
        eventually(lambda: status()["showing"] == 'text "Hi"')
        assert shed.log.count("Reloaded.") == 1
        shed.config.write_text("[panel")
        broker.publish("signs/shed/set/reload")
        eventually(lambda: "reload failed" in " ".join(status()["problems"]))


def test_pages_that_are_sent_just_after_a_reload_all_arrive(broker, tmp_path):
    names = [f"p{number}" for number in range(20)]
    with Daemon(tmp_path, mqtt=broker.table("barn")) as barn:
        broker.wait_until_online("barn")
        broker.publish("signs/barn/set/reload")
        for name in names:
            broker.publish(f"signs/barn/set/page/{name}", name)
            time.sleep(0.03)
        eventually(lambda: [page["name"] for page in barn.status()["pages"]] == names)
        assert "offline" not in broker.heard("signs/barn/availability")


def test_undo_takes_back_what_a_text_replaced(hall, broker):
    hall.put("/v1/pages/kept", b"Kept")
    broker.publish("signs/hall/set/text", "Hi")
    shows(hall, 'text "Hi"')
    broker.publish("signs/hall/set/undo", "PRESS")
    shows(hall, "playlist of 1 page")


def test_home_assistant_follows_and_chooses_the_page_and_the_preset(hall, broker):
    def entity(key):
        topic = f"homeassistant/device/{hall.discovery['device']['identifiers'][0]}"
        return (broker.last(topic) or hall.discovery)["components"][key]

    for name in ("a", "b"):
        hall.put(f"/v1/pages/{name}", {"text": name, "duration": 1000})
    hall.put("/v1/presets/day", b"")
    eventually(
        lambda: (entity("page")["options"], entity("preset")["options"]) == (["a", "b"], ["day"])
    )
    broker.publish(entity("page")["command_topic"], "b")
    eventually(lambda: broker.last(entity("page")["state_topic"])["page"] == "b")
    hall.put("/v1/text", {"text": "Other"})
    eventually(lambda: broker.last(entity("preset")["state_topic"])["preset"] is None)
    broker.publish(entity("preset")["command_topic"], "day")
    shows(hall, "playlist of 2 pages")


def test_home_assistants_text_keeps_the_pages_and_its_button_dismisses(hall, broker):
    entities = hall.discovery["components"]
    hall.put("/v1/pages/kept", b"Kept")
    broker.publish(entities["text"]["command_topic"], {"text": "Hi"})
    state_becomes(broker, text="Hi")
    assert [page["name"] for page in hall.status()["pages"]] == ["kept", "message"]
    hall.http.post("/v1/notices", json={"text": "Door", "hold": True})
    broker.publish(entities["dismiss"]["command_topic"], "PRESS")
    eventually(lambda: not hall.status()["notices"])


def test_a_page_named_none_is_not_the_word_that_home_assistant_takes_for_no_choice(hall, broker):
    hall.put("/v1/pages/none", b"None")
    select = lambda: broker.last("homeassistant/device/").get("components", {}).get("page", {})  # noqa: E731
    eventually(lambda: select().get("options") == ["none\u200b"])
