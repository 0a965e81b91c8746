import pytest

from konsai.messaging.engine_load import AreaLoad, EngineLoad
from konsai_services.matching_engine.pace import Pace
from konsai_services.request_ingest.admission import Admission
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime.settings import Settings


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def admission_hearing(**areas):
    admission = Admission(Settings(decision_wait_s=5, queue_wait_s=0.5))
    admission.hear(EngineLoad(areas={name: AreaLoad(*load) for name, load in areas.items()}))
    return admission


@pytest.mark.parametrize(
    ("waiting", "pace_s", "saturated", "room"),
    [
        pytest.param(0, 0.125, False, 24, id="a burst may queue for three seconds"),
        pytest.param(3, 0.125, True, 4, id="a flood only for the queue wait"),
        pytest.param(0, 2, True, 1, id="a slow area still takes one"),
        pytest.param(24, 0.125, False, 0, id="none behind too many other commands"),
        pytest.param(0, 0.001, False, 1000, id="never more than the backlog"),
    ],
)
def test_an_area_has_room_for_what_it_can_decide_in_time(waiting, pace_s, saturated, room):
    assert admission_hearing(a=(waiting, pace_s, saturated)).room("a") == room


def test_an_engine_that_is_silent_or_out_of_reach_leaves_the_whole_backlog():
    admission = admission_hearing(a=(9, 0.25, True))
    assert (admission.room("a"), admission.room("unheard of")) == (2, 1000)
    admission.broker_down = True
    assert admission.room("a") == 1000
    admission.broker_down = False
    for _ in range(7):
        assert admission.room("a") == 2
        admission.tick()
    admission.hear(EngineLoad(areas={"of another engine": AreaLoad(0, 0.01, False)}))
    assert admission.room("a") == 1000


def test_a_refusal_says_when_the_queue_will_have_cleared():
    refusal = admission_hearing(a=(30, 0.25, True)).refusal("a", "booking")
    assert refusal.headers == {"Retry-After": "8"}


def test_questions_take_at_most_half_of_the_room_and_give_it_back():
    admission = admission_hearing(a=(0, 0.125, True))
    for _ in range(2):
        with admission.question("a"), admission.question("a"), pytest.raises(ProblemError):
            admission.question("a").__enter__()
    with admission.question("a"):
        assert admission.room("a") == 4


def test_the_pace_follows_the_last_seconds_and_then_returns_to_the_guess():
    clock = Clock()
    pace = Pace(clock)
    for _ in range(100):
        with pace:
            clock.now += 0.05
    assert pace.seconds_each(0.01) == pytest.approx(0.05, rel=0.1)
    assert pace.saturated
    clock.now += 15
    assert pace.seconds_each(0.01) == pytest.approx(0.01, rel=0.01)
    assert not pace.saturated


def test_a_command_that_does_not_end_slows_the_pace():
    clock = Clock()
    pace = Pace(clock)
    with pace:
        clock.now += 3
        assert pace.seconds_each(0.01) > 0.9
        assert pace.saturated
