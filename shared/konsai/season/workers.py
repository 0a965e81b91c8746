"""Plays runs side by side. Each depends on its own trial alone, so any number gives one result."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ProcessPoolExecutor, wait
from ctypes import Array, c_int
from itertools import count
from threading import Thread
from typing import NamedTuple

from konsai.season.playing import Trial, Village, play
from konsai.season.records import Run

Progress = Callable[[int, int], None]

_REFRESH_S = 0.2


class _Shared(NamedTuple):
    """Each number has one writer, so none needs a lock."""

    village: Village
    days_played: "Array[c_int]"
    stopping: c_int


_shared: list[_Shared] = []


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def play_all(village: Village, trials: Sequence[Trial], jobs: int, progress: Progress) -> list[Run]:
    """`progress` is told the days played, and how many there are."""
    total = len(trials) * len(village.dates)
    if min(jobs, len(trials)) <= 1:
        done = count(1)
        return [play(village, trial, lambda: progress(next(done), total)) for trial in trials]
    # A fork would copy the locks of the caller's threads, such as a progress bar's.
    context = multiprocessing.get_context("spawn")
    days_played, stopping = context.RawArray(c_int, len(trials)), context.RawValue(c_int, 0)
    with ProcessPoolExecutor(
        min(jobs, len(trials)), context, _begin, (village, days_played, stopping)
    ) as pool:
        try:
            futures = [pool.submit(_play, number, trial) for number, trial in enumerate(trials)]
            waiting = set(futures)
            while waiting:
                ended, waiting = wait(waiting, _REFRESH_S, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
                progress(sum(days_played), total)
            return [future.result() for future in futures]
        finally:
            stopping.value = 1
            pool.shutdown(cancel_futures=True)


def _begin(village: Village, days_played: "Array[c_int]", stopping: c_int) -> None:
    # Ctrl-C reaches every process, and it is the parent that says what comes of it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_the_parent, daemon=True).start()
    _shared.append(_Shared(village, days_played, stopping))


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _play(number: int, trial: Trial) -> Run:
    village, days_played, stopping = _shared[0]

    def after_a_day() -> None:
        days_played[number] += 1
        if stopping.value:
            raise CancelledError

    return play(village, trial, after_a_day)
