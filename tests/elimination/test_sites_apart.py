"""Sites that share a point, and solutions that collide, against an explicit transfer matrix."""

import contextlib
import random
import shutil
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import acb
from helpers import FIXTURES, slow
from oracles import partitions, transfer_matrix

import betheq

SPURIOUS = {"sites": "1/2/1,1/1/1", "inhomogeneities": "i/2,i,0,-i/2,-i/2"}
PROBES = (0.3 + 0.2j, -0.7 + 1.1j)


def assert_is_spectrum(solutions):
    """The eigenvalues of a Jordan block are ill-conditioned, so their symmetric functions are compared."""
    problem = solutions.problem
    thetas = [complex(*theta) for theta in problem.inhomogeneities]
    for u in PROBES:
        matrix, rank = transfer_matrix(problem.diagram, problem.sites, thetas, u)
        found = np.array([complex(state.transfer(rank)(acb(u))) for state in solutions])
        found = np.repeat(found, [state.multiplicity for state in solutions])
        assert len(found) == len(matrix) > 0
        centre = np.trace(matrix) / len(matrix)
        centred = matrix - centre * np.eye(len(matrix))
        size = 1e-3 * abs(centre) + np.linalg.norm(centred, 2)
        for power in range(1, len(matrix) + 1):
            wanted = np.trace(np.linalg.matrix_power(centred / size, power))
            assert abs((((found - centre) / size) ** power).sum() - wanted) < 1e-10
        for value in found:
            assert np.linalg.svd(matrix - value * np.eye(len(matrix)), compute_uv=False)[-1] < 1e-9 * size


def test_a_spurious_solution_does_not_hide_a_double_one():
    solutions = betheq.solve((5, 2), exact=False, **SPURIOUS)
    found = {tuple(state.roots_float().round(9)): state.multiplicity for state in solutions}
    assert found == {(0, 0): 2, (0, 0.2j): 1}
    assert_is_spectrum(betheq.verify(solutions))
    for state in solutions:
        assert betheq.verify(state) is state


def test_a_saved_spurious_solution_opens_but_does_not_verify():
    file = FIXTURES / "spurious" / "result.json"
    solutions = betheq.load(file)
    assert len(solutions) == 3
    with pytest.raises(betheq.ComputationError, match="no state of these sites"):
        betheq.verify(file)
    (spurious,) = (state for state in solutions if abs(state.roots_float()[-1] - 1j) < 1e-9)
    with pytest.raises(betheq.ComputationError, match="no state of these sites"):
        betheq.verify(spurious)


def test_a_checkpoint_with_a_spurious_solution_is_judged_again(tmp_path, monkeypatch):
    folder = shutil.copytree(FIXTURES / "spurious" / "checkpoint", tmp_path / "checkpoint")
    monkeypatch.setattr("betheq._elimination.solver.parametrise", None)
    solutions = betheq.solve((5, 2), exact=False, checkpoint=folder, **SPURIOUS)
    assert sorted(state.multiplicity for state in solutions) == [1, 2]


def test_more_solutions_than_states():
    solutions = betheq.solve((5, 3), sites="1,1/2/3,1")
    assert len(solutions) == 1
    assert_is_spectrum(betheq.verify(solutions))


SITES = {2: [(1,), (1,), (2,), (3,), (1, 1), (2, 1), (3, 1)], 3: [(1,), (1,), (2,), (1, 1), (2, 1), (1, 1, 1)]}


@cache
def random_chain(seed):
    """Three to five mixed sites at multiples of i/2. Every fourth chain has rank 3."""
    chance = random.Random(seed)
    rank = 3 if seed % 4 == 0 else 2
    while True:
        sites = chance.choices(SITES[rank], k=chance.randint(3, 5))
        reach = chance.choice([0, 1, 2, 3])
        thetas = [f"{Fraction(chance.randint(-reach, reach), 2)}*i" for _ in sites]
        size = sum(map(sum, sites))
        diagrams = [diagram for diagram in partitions(size) if len(diagram) == rank]
        if size > (8 if rank == 3 else 10) or len(set(sites)) == 1 or not diagrams:
            continue
        diagram = chance.choice(diagrams)
        with contextlib.suppress(betheq.InputError):  # the sites cannot form every diagram
            betheq.count(diagram, sites=sites)
            return diagram, sites, thetas


@pytest.mark.parametrize("seed", [*range(12), *slow(range(12, 512))])
def test_random_chains_of_mixed_sites(seed):
    diagram, sites, thetas = random_chain(seed)
    solutions = betheq.solve(diagram, sites=sites, inhomogeneities=thetas, exact=False, workers=1)
    assert_is_spectrum(solutions)
    betheq.verify(solutions, workers=1)
