"""Whichever arithmetic tracks a path, and whatever goes wrong on the way, the states are the same."""

import warnings

import pytest
from helpers import assert_same_points, fingerprints, same, solved

import betheq
from betheq._engine import certify, kernel, solve, tracking


def test_a_sector_pays_only_for_its_conjugates(monkeypatch):
    tracked, original = [], solve.track
    monkeypatch.setattr(
        solve, "track", lambda root, routes, care: tracked.extend(routes) or original(root, routes, care)
    )
    sector = betheq.solve((7, 5), momentum=1, exact=False)
    assert len(tracked) == len(sector) == 26
    with pytest.raises(betheq.InputError, match="Galois conjugates"):
        sector.make_exact().energy_polynomial()
    assert len(tracked) == 52  # k = 1 and 5


@pytest.mark.parametrize("name", ["baseline", "avx2", "avx512", "python"])
def test_every_tracker_finds_the_same_states(name, monkeypatch):
    diagram = (3, 2, 1) if name == "python" else (4, 3, 2)
    wanted = solved(diagram)
    monkeypatch.setenv("BETHEQ_KERNEL", name)
    try:
        assert kernel.kernel_name() == name
    except betheq.InputError:
        pytest.skip("this processor lacks the instructions")
    solve.warn_once.cache_clear()
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = betheq.solve(diagram, exact=False, workers=1)
        betheq.solve((2, 1))
    assert len(said) == (name == "python")
    assert [state.tableau for state in found] == [state.tableau for state in wanted]
    assert all(same(x.energy, y.energy) for x, y in zip(found, wanted))


def test_the_kernel_is_compiled():
    assert kernel.kernel_name() != "python"


@pytest.mark.parametrize("rung", range(1, len(kernel.LADDER)))
def test_wider_numbers_take_over_a_path_that_is_lost(rung, monkeypatch):
    original = kernel.track

    def track(leg, starts, arithmetic, care):
        tracked = original(leg, starts, arithmetic, care)
        if len(leg.system.outputs) == 4 and arithmetic in kernel.LADDER[:rung]:
            tracked.arrived[0] = False
        return tracked

    wanted = solved((3, 2)).export("json")
    monkeypatch.setattr(kernel, "track", track)
    monkeypatch.setattr("betheq._engine.arb_tracker.track_routes", lambda *_: pytest.fail("tracked in Python"))
    assert betheq.solve((3, 2)).export("json") == wanted


@pytest.mark.parametrize("always", [False, True])
def test_a_path_that_jumps_is_tracked_again_or_reported(always, monkeypatch):
    def jumping(root, routes, care):
        ends, arrived = tracking.track(root, routes, 0)
        if always or not care:
            ends.words[0] = ends.words[-1]
        return ends, arrived

    wanted = fingerprints(solved((3, 2), inhomogeneities=(0, 1, 2, 3, 5)))
    monkeypatch.setattr(solve, "track", jumping)
    if always:
        with pytest.raises(betheq.ComputationError, match="could not separate"):
            betheq.solve((3, 2), inhomogeneities=(0, 1, 2, 3, 5))
    else:
        assert_same_points(fingerprints(betheq.solve((3, 2), inhomogeneities=(0, 1, 2, 3, 5))), wanted)


@pytest.mark.parametrize(("diagram", "singular", "tested"), [((6, 6), 10, 0), ((8, 4), 5, 0), ((6, 3), 2, 1)], ids=str)
def test_parity_proves_singular_states_without_a_test_in_more_digits(diagram, singular, tested, monkeypatch):
    """The two singular states of 6,3 are each other's images, so one of them is tested."""
    refined, original = [], certify.Certifier._observe_again

    def observe_again(self, points, digits):
        refined.extend(points.row_keys())
        return original(self, points, digits)

    monkeypatch.setattr(certify.Certifier, "_observe_again", observe_again)
    flags = [state.singular for state in betheq.solve(diagram, exact=False)]
    assert (sum(flags), len(refined)) == (singular, tested)
    assert flags == [state.orbit.singular for state in solved(diagram)]
