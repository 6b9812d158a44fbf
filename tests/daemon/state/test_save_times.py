from itertools import pairwise

from tlcmatrix.daemon.state.save_times import SaveTimes


def saves_s(changes, until_s):
    """When saves are made, for changes given as {second: things}."""
    times, saves = SaveTimes(), []
    for now_s in range(until_s):
        if times.due_s <= now_s:
            saves.append(now_s)
            times.saving(now_s)
        for thing in changes.get(now_s, ()):
            times.changed(thing, now_s)
    return saves


def test_a_person_is_saved_after_a_second_each_time():
    changes = dict.fromkeys(range(0, 200, 10), ("page a",))
    assert saves_s(changes, 300) == [second + 1 for second in changes]


def test_feeds_are_saved_every_five_minutes_and_their_last_values_too():
    saves = saves_s(dict.fromkeys(range(7200), ("page a", "page b")), 8000)
    assert {later - sooner for sooner, later in pairwise(saves[20:])} == {300}
    assert 7199 < saves[-1] <= 7500


def test_a_feed_does_not_keep_a_person_waiting():
    changes = dict.fromkeys(range(1000), ("page a",)) | {700: ["page a", "brightness"]}
    assert 701 in saves_s(changes, 1000)
