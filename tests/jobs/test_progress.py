"""Every long step has a bar that moves."""

import pytest
from helpers import solved

from betheq._jobs import progress


def test_a_bar_moves_during_one_long_task_and_only_work_fills_it(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: clock[0])
    bar, shares = progress.Bar("orbits", 10, wanted=False), []
    for clock[0] in (0, 1, 10, 1000):
        shares.append(bar.share())
    assert 0 == shares[0] < shares[1] < shares[2] < shares[3] < 1
    bar.advance(10)
    assert bar.share() == 1


@pytest.mark.parametrize(
    ("arguments", "step"),
    [
        *((f"show r.json -o out.{suffix}", "write") for suffix in ("json", "csv", "tex", "m", "py", "npy")),
        ("show r.json --all", "table"),
        ("show r.json --real-roots", "select"),
        ("show r.json --levels --digits 40", "refine"),
        ("plot r.json --state all -o out.svg", "roots"),
    ],
)
def test_steps_through_the_states_fill_their_bars(cli, monkeypatch, arguments, step):
    solved((4, 2)).save("r.json")
    shares = {}
    monkeypatch.setattr(progress.Bar, "__exit__", lambda bar, *_: shares.update({bar._name: (bar._done, bar._total)}))
    assert cli(*arguments.split())[0] == 0
    done, total = shares[step]
    assert done == pytest.approx(total) and total > 0 and "read" in shares
