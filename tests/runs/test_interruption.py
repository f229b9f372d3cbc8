"""A run that is stopped leaves nothing running."""

import signal
import threading
import time

import pytest

import interim
from interim.runs import trial


def test_no_trial_outlives_ctrl_c_or_goes_on_to_be_checked(monkeypatch):
    """If one did, and compiled a kernel, Python would forget the Ctrl-C and exit with 1."""
    events = []
    monkeypatch.setattr(trial, "verify", lambda *run: events.append("checked"))

    def slow(market):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        try:
            for position in range(market.m):
                time.sleep(0.05)
                market.interview([0], [position])
        finally:
            events.append("ended")

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            interim.simulate("uniform", 1, 1000, algorithm=slow)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert events == ["ended"]
