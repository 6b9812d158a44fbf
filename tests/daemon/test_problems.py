import asyncio

from daemons import eventually
from displays import open_display

from tlcmatrix.daemon.problems import Problems
from tlcmatrix.daemon.state.state_file import StateFile


def test_a_problem_is_logged_once_for_a_spell_and_listed_only_while_it_lasts(caplog):
    problems = Problems()
    for _ in range(3):
        problems.report("broker", "It is away.")
        problems.report("broker", "It is away.")
        assert problems.texts() == ["It is away."]
        problems.clear("broker")
        assert problems.texts() == []
    assert caplog.messages == ["It is away."]


def test_a_task_that_dies_is_fatal_and_one_that_is_cancelled_is_not():
    async def fail():
        raise KeyError

    async def run():
        problems.start_task("the sleeper", asyncio.sleep(9)).cancel()
        await asyncio.sleep(0.01)
        assert problems.fatal is None
        await asyncio.wait([problems.start_task("the feed", fail())])

    problems = Problems()
    asyncio.run(run())
    assert "the feed, has stopped with KeyError" in problems.fatal


def test_the_death_of_the_thread_that_saves_is_the_displays_fault(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(StateFile, "save", lambda *_: 1 / 0)
    with open_display(tmp_path) as display:
        display.page("a", "Hi")
        assert "the store" in eventually(lambda: display.fault)
        assert display.status().problems == [display.fault]
    assert "ZeroDivisionError" in caplog.text
