"""Any sequence of commands keeps every rule. For a longer run, set KONSAI_TEST_RUNS."""

import os

from hypothesis import HealthCheck, settings
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from hypothesis.strategies import integers, sampled_from

from tests.planning.random_run import RandomRun

SEEDS = integers(0, 10**6)


class AnyDay(RuleBasedStateMachine):
    @initialize(seed=SEEDS)
    def open_with_some_bookings(self, seed):
        self.run = RandomRun(seed)
        for i in range(5):
            self.run.book(seed + i)

    @rule(seed=SEEDS, step=sampled_from([RandomRun.book, RandomRun.book_an_offer]))
    def book(self, seed, step):
        step(self.run, seed)

    @rule(seed=SEEDS)
    def repeat_a_booking(self, seed):
        self.run.repeat_a_booking(seed)

    @rule(seed=SEEDS, step=sampled_from([RandomRun.cancel, RandomRun.drop_the_return]))
    def cancel(self, seed, step):
        step(self.run, seed)

    @rule(seed=SEEDS, step=sampled_from([RandomRun.change] * 4 + [RandomRun.move_to_another_date]))
    def change_or_pin(self, seed, step):
        step(self.run, seed)

    @rule(seed=SEEDS)
    def advance(self, seed):
        self.run.advance(seed)

    @rule(seed=SEEDS)
    def report(self, seed):
        self.run.report(seed)

    @rule(seed=SEEDS)
    def advance_and_report(self, seed):
        self.run.advance(seed)
        self.run.check()
        self.run.report(seed)

    @rule(seed=SEEDS)
    def repeat_a_report(self, seed):
        self.run.repeat_a_report(seed)

    @rule(seed=SEEDS)
    def improve(self, seed):
        self.run.improve(seed)

    @rule(seed=SEEDS, step=sampled_from([RandomRun.edit, RandomRun.edit_nothing]))
    def edit_the_area(self, seed, step):
        step(self.run, seed)

    @rule(seed=SEEDS)
    def store_and_restore(self, seed):
        self.run.restore(seed)

    @invariant()
    def every_rule_holds(self):
        self.run.check()


TestAnyDay = AnyDay.TestCase
TestAnyDay.settings = settings(
    max_examples=int(os.environ.get("KONSAI_TEST_RUNS", "30")),
    stateful_step_count=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
