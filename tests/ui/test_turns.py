import threading
import time

from socialfair_ui.jobs.turns import Turnstile


def queued(turns, order, name, **options):
    def run():
        turns.enter(**options)
        order.append(name)
        turns.leave()

    thread, before = threading.Thread(target=run), len(turns._waiting)
    thread.start()
    while len(turns._waiting) == before and thread.is_alive():
        time.sleep(0.001)
    return thread


def test_the_lowest_rank_goes_first_and_equals_keep_their_order():
    turns, order = Turnstile(longest_turn=600), []
    turns.enter()
    threads = [queued(turns, order, name, rank=rank) for name, rank in (("long", 3), ("first", 1), ("second", 1))]
    assert not order
    turns.enter(rank=2)
    assert order == ["first", "second"]
    turns.leave()
    for thread in threads:
        thread.join()
    assert order[2:] == ["long"]


def test_a_long_turn_holds_up_nobody():
    turns, order = Turnstile(longest_turn=0.01), []
    turns.enter()
    queued(turns, order, "beside a long turn").join()
    assert order and not turns._waiting


def test_a_thread_can_leave_the_line():
    turns, order = Turnstile(longest_turn=0.01), []
    turns.enter()
    thread = queued(turns, order, "stopped", rank=9, unless=lambda: True)
    while thread.is_alive():
        turns.enter()
    assert order and not turns._waiting
