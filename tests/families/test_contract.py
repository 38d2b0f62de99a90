"""Every solver of every family does all that is promised of a result, and agrees with an explicit Hamiltonian."""

from pkgutil import resolve_name

import numpy as np
import oracles
import pytest
from helpers import assert_same_points, same
from oracles import boundaries, sl2, spin_half, tensors

import betheq
from betheq import open_chain, spin_chain, twisted, xxz
from betheq._api.covers import covered
from betheq._api.limits import SingleJob
from betheq._api.single import real_state
from betheq._engine.solve import solve_label
from betheq._families.registry import FAMILIES, chain_of
from betheq._qsystem.problem import read_problem
from betheq._results.certified import Certified
from betheq._results.state import StateView

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")


def energies(levels):
    return [energy for _, energy in levels]


def periodic(diagram):
    return (
        read_problem(diagram),
        lambda: energies(oracles.permutation_spectrum(diagram)),
        lambda tensor: tensors.closed_hamiltonian(tensor, np.ones(len(tensor)), len(tensor)),
    )


def with_twist(particles):
    return (
        twisted(particles, angles=[0, 1]),
        lambda: energies(boundaries.Sector(particles, 2).twisted_levels([0, 1])),
        lambda tensor: tensors.closed_hamiltonian(tensor, np.exp([0, 1j]), 2),
    )


def anisotropic(length, magnons, delta):
    return (
        xxz(length, magnons, delta),
        lambda: energies(spin_half.xxz_levels(length, magnons, delta, 0)),
        lambda tensor: tensors.closed_hamiltonian(tensor, np.ones(2), 2, delta),
    )


def free_ends(diagram):
    return open_chain(diagram), lambda: boundaries.free_end_energies(diagram), lambda x: tensors.open_hamiltonian(x, 2)


def with_fields(length, magnons, first, last):
    def hamiltonian(tensor):
        ends = tensors.along(np.array([0, first]), 0, tensor) + tensors.along(np.array([0, last]), length - 1, tensor)
        return tensors.open_hamiltonian(tensor, 2) + ends * tensor

    problem = open_chain((length - magnons, magnons), fields=(first, last))
    return problem, lambda: spin_half.field_levels(length, magnons, first, last), hamiltonian


def spin_one(length, magnons):
    diagram = (2 * length - magnons, magnons)
    return spin_chain(1, length, magnons), lambda: energies(oracles.site_spectrum(diagram, (2,), length, 2)), None


def negative_spin(s, length, magnons):
    return spin_chain(-s, length, magnons), lambda: energies(sl2.hamiltonian_levels(s, length, magnons)), None


# A problem, its energies, and the action of H on a vector if the chain has vectors.
CASES = [
    *(periodic(diagram) for diagram in [(4, 2), (3, 1, 1)]),
    *(with_twist(particles) for particles in [(3, 2), (4, 1)]),
    *(anisotropic(*case) for case in [(5, 2, 0.3), (5, 1, 0.3), (6, 2, 0.5)]),
    *(free_ends(diagram) for diagram in [(3, 2), (4, 1)]),
    *(with_fields(*case) for case in [(5, 2, 0.7, 0.45), (5, 1, 0.7, 0.45), (5, 2, 1, 1)]),
    *(spin_one(4, magnons) for magnons in (1, 3)),
    *(negative_spin(s, 3, 3) for s in (0.5, 1)),
]
INHOMOGENEOUS = read_problem((3, 2), None, "0,1/2,1,-1/3,2")
SOLVERS = [(solver, *oracle) for problem, *oracle in CASES for solver in chain_of(problem).solvers]


def found_by(solver):
    if solver.gives_all_states:
        method = "auto" if solver.method == "diagonalisation" else solver.method
        solutions = betheq.solve(solver.problem, method=method, workers=1)
        assert solutions.method == solver.method and len(solutions) == betheq.count(solver.problem)
        return solutions
    if solver.method == "roots":
        arrays = solve_label(solver, solver.labels(None)[-1].tolist(), 30)
        return covered(betheq.State, StateView(Certified(solver, arrays, 30, exact=False)))
    return covered(betheq.State, real_state(solver, solver.ground_numbers(), SingleJob(30, False, False)))


def check_files(result, folder):
    for name in ("result.json", "result.h5"):
        result.save(folder / name)
        assert betheq.load(folder / name).export("csv") == betheq.verify(folder / name, workers=1).export("csv")
        assert betheq.load(folder / name).export("json") == result.export("json")


def check_roots_and_gaudin_matrix(state):
    levels = state.bethe_roots()
    residuals = [x for level in levels for x in level.residuals]
    assert len(state.roots()) == state.q().degree() or state.problem.diagram is None
    if not state.singular and None not in residuals:
        assert all(abs(complex(x)) < 1e-25 for x in residuals)
        matrix = state.gaudin()
        assert matrix.nrows() > 0 and all(map(same, matrix.entries(), matrix.transpose().entries()))
        assert abs(complex(matrix.det())) > 1e-12


def test_every_family_and_solver_has_a_case():
    chains = [chain_of(problem) for problem, *_ in CASES] + [chain_of(INHOMOGENEOUS)]
    assert set(map(type, chains)) == set(map(resolve_name, FAMILIES))
    listed = {kind for chain in chains for kind in chain.solver_types()}
    assert {type(solver) for chain in chains for solver in chain.solvers} == listed


@pytest.mark.parametrize(
    ("solver", "levels", "hamiltonian"), SOLVERS, ids=[f"{solver}, {solver.method}" for solver, *_ in SOLVERS]
)
def test_the_contract(solver, levels, hamiltonian, tmp_path):
    result = found_by(solver)
    if solver.gives_all_states:
        assert_same_points(result.energies, levels())
    else:
        assert np.abs(np.array(levels()) - result.energy_float).min() < 1e-9
    check_files(result, tmp_path)
    for state in result if solver.gives_all_states else [result]:
        if solver.has_q_functions:
            check_roots_and_gaudin_matrix(state)
        if hamiltonian is None:
            with pytest.raises(betheq.InputError, match="eigenvectors are built for"):
                state.vector()
        else:
            tensor = tensors.tensor_of(state.vector())
            np.testing.assert_allclose(hamiltonian(tensor), state.energy_float * tensor, atol=1e-9)


@pytest.mark.parametrize("solver", chain_of(INHOMOGENEOUS).solvers, ids=lambda solver: solver.method)
def test_the_contract_without_a_hamiltonian(solver, tmp_path):
    solutions, thetas, u = found_by(solver), [0, 1 / 2, 1, -1 / 3, 2], 0.25
    wanted, _ = oracles.transfer_eigenvalues((3, 2), [(1,)] * 5, thetas, u)
    assert_same_points([complex(state.transfer(2, 0)(u)) for state in solutions], wanted)
    check_files(solutions, tmp_path)
    for state in solutions:
        check_roots_and_gaudin_matrix(state)
        tensor = tensors.tensor_of(state.vector())
        image = tensors.closed_transfer(tensor, u, thetas, [1, 1], 2)
        np.testing.assert_allclose(image, complex(state.transfer(2, 0)(u)) * tensor, atol=1e-9)
