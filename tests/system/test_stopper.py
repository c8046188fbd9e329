import _thread

from kswap.system.stopper import Stopper
from tests.support import wait_until


def until_stopped(stopper):
    return lambda: wait_until(lambda: stopper.is_stopped)


def test_the_end_of_a_stage_leaves_the_next_its_time():
    stopper = Stopper(time_limit=1000)
    stopper.run(until_stopped(stopper), share=1e-9)
    assert stopper.run(stopper.seconds_left) > 500


def test_the_callback_cancels_all_later_stages():
    stopper = Stopper(callback=lambda step: step.length == 7)
    stopper.note(7)
    stopper.run(until_stopped(stopper))
    assert stopper.run(stopper.seconds_left) == stopper.run(stopper.iterations_left) == 0
    assert not stopper.is_interrupted


def test_ctrl_c_keeps_the_works_answer():
    stopper = Stopper(callback=lambda step: stopper.is_stopped or _thread.interrupt_main())
    stopper.note(7)
    assert stopper.run(lambda: until_stopped(stopper)() or "tour") == "tour"
    assert stopper.is_interrupted


def test_the_history_holds_only_improvements_and_no_iterations_made_aside():
    stopper = Stopper(iterations=10)
    with stopper.aside(500):
        stopper.done += 400
    for length in (float("inf"), 9, 9, 12, 8):
        stopper.done += 1
        stopper.note(length)
    assert [(step.iteration, step.length) for step in stopper.history] == [(2, 9), (5, 8)]
    assert stopper.iterations_left() == 5


def test_a_part_ends_alone_but_ends_with_the_whole():
    whole = Stopper(iterations=100)
    with whole.part(60, 30) as part:
        part.done += 7
        part.stop()
        assert (part.seconds_left(), part.iterations_left()) == (0, 0)
    assert whole.iterations_left() == 93
    with whole.part(60, 30) as part:
        whole.stop()
        assert part.is_stopped


def test_a_parts_own_deadline_raises_its_flag_alone():
    whole = Stopper(time_limit=1000)

    def work():
        with whole.part(1e-3, None) as part:
            until_stopped(part)()
        return whole.is_stopped

    assert whole.run(work) is False
