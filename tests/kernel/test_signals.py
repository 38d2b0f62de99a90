"""Ctrl-C reaches Python while the kernel tracks."""

import signal
from collections import Counter

import pytest
from helpers import tracker

from betheq._engine import kernel


def test_a_signal_ends_a_long_leg():
    chain = tracker((2, 1))
    stage, routes = chain.single_state_route(chain.labels(None)[-1:])
    *earlier, last = routes[0].tolist()
    widest, points = kernel.LADDER[-1], kernel.no_coordinates(1)
    for letter in earlier:
        leg = stage.leg(letter)
        stage, points = leg.end, kernel.track(leg, points, widest, 0).ends
    places = Counter()

    def stop_when_stuck(_, frame):
        """Signals that wait for the end of a call are handled once."""
        places[frame.f_code, frame.f_lasti] += 1
        if frame.f_code is kernel.track.__code__ and places[frame.f_code, frame.f_lasti] == 3:
            raise InterruptedError

    before = signal.signal(signal.SIGALRM, stop_when_stuck)
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    try:
        with pytest.raises(InterruptedError):
            kernel.track(stage.leg(last), points.repeat(50_000, axis=0), widest, 0)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
