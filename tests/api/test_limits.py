"""Jobs past a limit are refused at once, with what would work."""

import numpy as np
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


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: betheq.solve(betheq.xxz(9000, 2, 0.3)), "more than a year"),
        (lambda: betheq.spectrum(3, spin=500), "more than a year"),
        (lambda: betheq.solve((20, 20), momentum=3), "164,098,390 solutions at momentum k=3"),
        (lambda: betheq.solve(betheq.xxz(4, 2, 1e30)), r"at most 1e\+24"),
        (lambda: betheq.solve(betheq.xxz(20, 10, 0.3, 1e-12), exact=False), "the limit is 2 hours"),
        (lambda: betheq.solve(betheq.xxz(20, 10, 0.7071067811865476), exact=False), "the limit is 2 hours"),
        (lambda: betheq.solve(betheq.open_chain((8, 8), fields=(100, -100)), exact=False), "the limit is 2 hours"),
        (lambda: betheq.ground_state(betheq.xxz(100, 50, 0, "pi")), "a Bethe root at infinity"),
    ],
)
def test_a_refusal_names_its_cause(call, message):
    with pytest.raises(betheq.InputError, match=message):
        call()


def test_advice_is_given_only_where_it_can_work(monkeypatch):
    with pytest.raises(betheq.InputError) as refusal:
        betheq.solve(betheq.open_chain((20, 20), fields=(3, 1)))
    assert "ground state" not in str(refusal.value)
    monkeypatch.setattr("betheq._engine.solve.MOST_RETRIES", -1)
    with pytest.raises(betheq.ComputationError, match="parameters") as failure:
        betheq.solve(betheq.xxz(4, 2, 0.3))
    assert "elimination" not in str(failure.value)


def test_a_tiny_inhomogeneity_has_an_exact_form():
    solutions = betheq.verify(betheq.solve((2, 2), inhomogeneities="0,1e-400,2,3"))
    nearby = betheq.solve((2, 2), inhomogeneities="0,0,2,3")
    assert 0 < abs(solutions.sum(lambda orbit: orbit.q()[0]) - nearby.sum(lambda orbit: orbit.q()[0])) * 10**390 < 1


@pytest.mark.parametrize("spins", [(3, 3), pytest.param((4, 4), marks=pytest.mark.slow)])
def test_strong_equal_fields_lose_no_path(spins):
    solutions = betheq.solve(betheq.open_chain(spins, fields=(1e6, 1e6)), exact=False)
    length, magnons = sum(spins), spins[1]
    mean = (2 * 1e6 * magnons + 2 * magnons * (length - magnons)) / length  # tr H over the number of states
    assert solutions.energies.mean() == pytest.approx(mean, rel=1e-13)


def test_the_roots_of_a_tall_hook_need_no_search(monkeypatch):
    monkeypatch.setattr("betheq._qsystem.base.enclose_roots", None)
    state = betheq.ground_state("1^512")
    assert "1024.0" in state.table()
    assert state.roots_float() == pytest.approx(-0.5 / np.tan(np.pi * np.arange(1, 512) / 512))
