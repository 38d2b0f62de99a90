"""Jobs past a limit are refused at once, with what would work."""

import pytest

import betheq


@pytest.fixture
def no_work(monkeypatch):
    def forbid():
        monkeypatch.setattr("betheq._jobs.runner.Runner.map", lambda *_, **__: pytest.fail("work was started"))

    return forbid


@pytest.mark.parametrize("method", ["auto", "continuation", "elimination"])
def test_a_very_high_spin_is_refused_though_it_has_few_states(no_work, method):
    no_work()
    with pytest.raises(betheq.InputError, match="has 41 solutions, which would take"):
        betheq.solve(betheq.spin_chain(20, 4, 80), method=method)


def test_a_job_that_would_fill_the_memory_is_refused(no_work, monkeypatch):
    no_work()
    monkeypatch.setattr("betheq._api.limits.LIMIT_GIGABYTES", 1)
    with pytest.raises(betheq.InputError, match=r"GB of memory; the limit is 1 GB.*one momentum sector"):
        betheq.solve((14, 10), exact=False)


def test_too_many_digits_for_a_whole_result_are_refused(no_work):
    solutions = betheq.solve((9, 7), exact=False, workers=1)
    no_work()
    with pytest.raises(betheq.InputError, match=r"refining 3,432 states to 100,000 digits would take.*one state"):
        solutions.refine(100_000)


def test_force_lifts_the_limits_of_a_saved_result(cli, monkeypatch):
    betheq.solve((3, 2), exact=False).save("r.json")
    monkeypatch.setattr("betheq._api.limits.LIMIT_HOURS", 0)
    for options in (["--digits", "50"], ["--exact"]):
        status, _, error = cli("show", "r.json", *options)
        assert status == 2 and "--force" in error
        assert cli("show", "r.json", *options, "--force")[0] == 0
    assert cli("show", "r.json", "--digits", 50, "--state", 0)[0] == 0


def test_the_table_of_a_very_long_chain_stays_narrow():
    row = betheq.solve((300,), exact=False).table().splitlines()[-1]
    assert len(row) < 120 and row.endswith(",299,300")
