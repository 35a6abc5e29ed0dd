from threading import Thread

import pytest

from ews_app.shell.turns import Turns

NEVER = 3600


def another(turns, done):
    def run():
        with turns.take():
            done.append("other")

    (thread := Thread(target=run, daemon=True)).start()
    return thread


def test_a_run_waits_for_the_one_before_even_if_that_fails():
    turns, done = Turns(NEVER), []
    with pytest.raises(ZeroDivisionError), turns.take():
        others = [another(turns, done) for _ in range(3)]
        others[0].join(0.1)
        done.append("first")
        raise ZeroDivisionError
    for thread in others:
        thread.join(60)
    assert done == ["first", "other", "other", "other"]


def test_a_long_run_does_not_hold_up_the_others():
    turns, done = Turns(0.01), []
    with turns.take():
        for thread in [another(turns, done) for _ in range(3)]:
            thread.join(60)
        assert done == ["other"] * 3
