"""A family that is written from the guide works, and what it leaves out is refused by name."""

import numpy as np
import pytest
from toy_family import hopping

import betheq
from betheq._families import registry


@pytest.fixture
def solutions(monkeypatch):
    monkeypatch.setattr(registry, "FAMILIES", [*registry.FAMILIES, "toy_family:HoppingChain"])
    with pytest.warns(betheq.BetheWarning, match="exact forms are not built for hopping chain with L=6"):
        return betheq.solve(hopping(6), workers=1)


def test_it_is_solved(solutions):
    hamiltonian = 2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1)
    np.testing.assert_allclose(solutions.energies, np.linalg.eigvalsh(hamiltonian))
    assert betheq.count(hopping(6)) == 6
    assert betheq.state("2", problem=hopping(6)).energy_float == solutions[1].energy_float
    assert betheq.ground_state(hopping(6)).energy_float == solutions[-1].energy_float
    assert solutions.refine(80)[0].energy.rad() < 1e-80


@pytest.mark.parametrize("name", ["result.json", "result.h5"])
def test_it_is_saved_and_verified(solutions, name, tmp_path):
    for result in (solutions, solutions[2]):
        result.save(tmp_path / name)
        assert betheq.verify(tmp_path / name, workers=1).table() == result.table()


@pytest.mark.parametrize("format", ["table", "csv", "markdown", "latex", "mathematica", "sympy"])
def test_it_is_exported(solutions, format):
    assert "3801937735" in solutions.export(format, digits=12 if format == "latex" else None).replace(".", "")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda found: found[0].roots(), "has no Q-functions"),
        (lambda found: found[0].q(), "has no Q-functions"),
        (lambda found: found[0].transfer(), "has no Q-functions"),
        (lambda found: found[0].bethe_roots(), "has no Q-functions"),
        (lambda found: found[0].gaudin(), "the Bethe equations of hopping chain with L=6 are not built"),
        (lambda found: found[0].vector(), "eigenvectors are not built for hopping chain"),
        (lambda found: found.select(real_roots=True), "no Bethe roots to choose by"),
        (lambda found: found.select(momentum=1), "no momentum"),
        (lambda found: found.table(hamiltonian="S.S"), "which hopping chain with L=6 is not"),
        (lambda found: betheq.identify(found.problem, [0.5]), "has no Q-functions"),
        (lambda found: betheq.from_quantum_numbers(found.problem, [0]), "has no quantum numbers"),
        (lambda found: betheq.solve(found.problem, exact=False, method="elimination"), "does not cover hopping"),
        (lambda found: betheq.equations(found.problem), "does not cover hopping"),
    ],
)
def test_what_it_leaves_out_is_refused_by_name(solutions, call, words):
    with pytest.raises(betheq.InputError, match=words):
        call(solutions)


def test_a_problem_without_a_family_is_refused():
    with pytest.raises(betheq.InputError, match="no family of chains includes hopping chain with L=9"):
        betheq.solve(hopping(9))
