"""The roots of many states at once are those that Arb finds for each."""

import h5py
import numpy as np
import pytest
from helpers import same, solved

import betheq
from betheq import open_chain, spin_chain, twisted, xxz
from betheq._results.certified import Certified

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")
CASES = [
    ((5, 3), {}),
    ((5, 3), {"method": "roots"}),
    ((4, 2), {"method": "elimination"}),
    ((4, 2), {"method": "closed form"}),
    ((3, 2, 1), {}),
    ((3, 2), {"inhomogeneities": "0,1+i,2,3,i/3"}),
    ((3, 2, 1), {"sites": "2,1/2,1"}),
    (spin_chain(1, 5, 4), {}),
    (betheq.sl2(3, 4), {}),
    (spin_chain(-1, 3, 3), {}),
    (twisted((2, 1, 2), angles=[0, 1, 2.5]), {}),
    (open_chain((4, 3)), {}),
    (open_chain((4, 3)), {"method": "roots"}),
    (open_chain((3, 2), fields=(0.7, 0.45)), {}),
    (xxz(6, 2, 0.3), {}),
    (xxz(5, 3, 2, 1), {}),
]


@pytest.mark.parametrize(("problem", "options"), CASES, ids=str)
def test_the_quick_roots_are_those_of_arb(problem, options, monkeypatch, tmp_path):
    solutions = betheq.solve(problem, exact=False, workers=1, **options)
    table, quick = solutions.roots(), [state.roots() for state in solutions]
    solutions.save(tmp_path / "result.h5")
    with h5py.File(tmp_path / "result.h5") as file:
        assert np.array_equal(file["roots"], table)
    monkeypatch.setattr(Certified, "quick_roots", lambda *_: None)
    for state, row, balls in zip(solutions, table, quick, strict=True):
        np.testing.assert_allclose(row, state.roots_float(), rtol=1e-15, atol=1e-15)
        assert all(
            same(x, y) and x.imag.is_zero() == y.imag.is_zero() for x, y in zip(balls, state.roots(), strict=True)
        )


def test_other_vertices():
    solutions = solved((3, 2, 1))
    for vertex in [(0, 0), (2, 0), (0, 1), (1, 1), (3, 0)]:
        np.testing.assert_allclose(solutions.roots(*vertex), [s.roots_float(*vertex) for s in solutions], atol=1e-14)


def test_a_selection_fills_short_rows_with_nan():
    selection = betheq.spectrum(6, workers=1).select(lowest=12)
    for table in (selection.roots(), selection.refine(40).roots()):
        assert table.shape == (12, 3)
        for row, state in zip(table, selection):
            np.testing.assert_allclose(row[~np.isnan(row)], state.roots_float(), atol=1e-15)


def test_an_empty_sector_and_a_chain_without_roots():
    assert betheq.solve((2, 2), momentum=1).roots().shape == (0, 2)
    with pytest.raises(betheq.InputError, match="no Q-functions"):
        betheq.solve(xxz(6, 3, 0), exact=False).roots()
