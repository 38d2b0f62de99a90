"""Choosing states, against an explicit matrix and against a plain filter."""

import csv
import io
import pickle
from functools import cache, reduce

import numpy as np
import pytest
from helpers import solved
from hypothesis import given
from hypothesis import strategies as st

import betheq

spectrum_of = cache(betheq.spectrum)


def heisenberg_levels(length):
    """Of Σ S·S on a ring."""
    spins = [np.array(m) / 2 for m in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    bonds = [(j, (j + 1) % length) for j in range(length)]
    terms = [reduce(np.kron, [s if j in bond else np.eye(2) for j in range(length)]) for bond in bonds for s in spins]
    return np.linalg.eigvalsh(sum(terms))


def test_the_levels_of_a_spectrum_follow_the_hamiltonian():
    spectrum = spectrum_of(8)
    levels = spectrum.select(hamiltonian="S.S")
    sizes = [spectrum.dimensions[key] for key in levels.multiplets]
    np.testing.assert_allclose(np.repeat(levels.eigenvalues, sizes), heisenberg_levels(8), atol=1e-12)
    assert levels[0] is spectrum[4, 4][-1] and levels.multiplets[:2] == [(4, 4), (5, 3)]
    assert levels.energies.tolist() == [state.energy_float for state in levels]
    assert levels.momenta.tolist() == [state.momentum for state in levels]
    assert spectrum.select().numbers == list(range(70))


@given(
    end=st.sampled_from(["lowest", "highest"]),
    count=st.none() | st.integers(1, 30),
    singular=st.none() | st.booleans(),
    real=st.none() | st.booleans(),
    momentum=st.none() | st.integers(-8, 8),
    hamiltonian=st.sampled_from(["1-P", "S.S"]),
)
def test_a_selection_is_a_plain_filter(end, count, singular, real, momentum, hamiltonian):
    solutions = solved((6, 2))
    wanted = [
        state
        for state in solutions
        if singular in (None, state.singular)
        and (momentum is None or state.momentum == momentum % 8)
        and real in (None, all(abs(complex(u).imag) < 1e-9 for u in state.roots()))
    ]
    wanted.sort(key=lambda state: round(float(state.energy), 9) * (-1 if hamiltonian == "S.S" else 1))
    if count is not None:
        wanted = wanted[:count] if end == "lowest" else wanted[-count:]
    criteria = {end: count, "singular": singular, "real_roots": real, "momentum": momentum}
    found = solutions.select(**criteria, hamiltonian=hamiltonian)
    assert list(found) == wanted == solutions[found.numbers]


def test_real_rooted_states_are_as_many_as_their_quantum_numbers():
    """M real roots take M of the L − M allowed numbers."""
    assert [len(solved((8 - m, m)).select(real_roots=True)) for m in range(5)] == [1, 7, 15, 10, 1]


@pytest.mark.filterwarnings("ignore::betheq.BetheWarning")
@pytest.mark.parametrize(
    "options", [{"eigenvalues": [1, 2]}, {"delta": 2}, {"open": True, "fields": (1, 2)}, {"spin": 1}, {"delta": 0.5}]
)
def test_every_kind_of_spectrum_lists_its_levels(options):
    spectrum = betheq.spectrum(4, exact=False, **options)
    levels = spectrum.select()
    energies = np.repeat(levels.energies, [spectrum.degeneracies[key] for key in levels.multiplets])
    np.testing.assert_allclose(energies.real, spectrum.levels().real, atol=1e-12)
    assert all(state in spectrum[key] for state, key in zip(levels, levels.multiplets))
    assert all(levels.export(format) for format in ("table", "csv", "latex", "mathematica", "sympy", "markdown"))


def test_a_selection_never_passes_for_a_complete_result(tmp_path):
    chosen = solved((4, 2)).select(lowest=3)
    assert not isinstance(chosen, betheq.Solutions) and not hasattr(chosen, "energy_polynomial")
    texts = [chosen.export(format) for format in ("table", "latex", "mathematica", "sympy", "markdown")]
    for text in [*texts, repr(chosen), chosen._repr_html_()]:
        assert "A selection of 3 from the 9 solutions" in text and "3 of 3" not in text
    assert {row["selection"] for row in csv.DictReader(io.StringIO(chosen.export("csv")))} == {"lowest 3 of E"}
    assert set(chosen.to_numpy()["selection"]) == {b"lowest 3 of E"}
    for name in ("some.json", "some.h5"):
        with pytest.raises(betheq.InputError, match="no selection"):
            betheq.save(chosen, tmp_path / name)
    with pytest.raises(betheq.InputError):
        betheq.verify(chosen)
    assert not list(tmp_path.iterdir())


def test_exact_exports_hold_the_chosen_conjugates():
    chosen, names = spectrum_of(6).select(states=[3, 8, 16, -1], hamiltonian="S.S"), {}
    exec(chosen.export("sympy"), names)
    exported = sorted(float(row["energy"]) for rows in names["solutions"].values() for row in rows)
    assert exported == pytest.approx(chosen.eigenvalues)
    assert [float(row["energy"]) for row in chosen.to_sympy()] == pytest.approx(chosen.eigenvalues)


def test_a_cut_through_a_level_is_pointed_out():
    assert "cuts through a degenerate level, which has 1 more state." in solved((4, 2)).select(lowest=1).table()
    assert "cuts through" not in solved((4, 2)).select(lowest=2).table()


def test_a_selection_is_narrowed_refined_and_pickled():
    chosen = spectrum_of(6).select(multiplet="4,2", hamiltonian="S.S").select(lowest=1).refine(60)
    assert chosen[0].digits == 60
    assert "-2.11803398874989484820458683436563811772030917980576286213545" in chosen.table(digits=60)
    assert "(diagram 4,2; lowest 1 of S.S)" in chosen.table(wide=True)
    assert pickle.loads(pickle.dumps(chosen)).table() == chosen.table()


@pytest.mark.parametrize("result", [lambda: solved((3, 1)), lambda: spectrum_of(3)])
def test_an_empty_selection_prints_and_exports(result):
    nothing = result().select(singular=True)
    assert len(nothing) == len(nothing.energies) == len(nothing.to_numpy()) == 0 and nothing.to_sympy() == []
    assert all("A selection of 0" in nothing.export(format) for format in ("table", "latex", "mathematica", "sympy"))


@pytest.mark.parametrize(
    ("criteria", "cause"),
    [
        ({"momentum": 1}, "only the sector k=0"),
        ({"lowest": 1.5}, "integer"),
        ({"singular": "yes"}, "True or False"),
        ({"states": [2]}, "no state has the index 2"),
        ({"hamiltonian": "Ising"}, "unknown Hamiltonian"),
    ],
)
def test_bad_criteria_name_the_cause(criteria, cause):
    with pytest.raises(betheq.InputError, match=cause):
        solved((4, 2), momentum=0).select(**criteria)


def test_plain_floats():
    state = solved((3, 3))[-1]
    assert f"{state.energy_float:.6f}" == "8.605551" and round(state.energy_float, 2) == 8.61
    root = np.sqrt((13**0.5 - 2.5) / 6)
    assert state.roots_float() == pytest.approx([-root, 0, root]) and state.roots_float()[1] == 0
    assert type(solved(betheq.twisted((2, 1), eigenvalues=[1, 2]), exact=False)[0].energy_float) is complex
    assert solved((2, 1), inhomogeneities="0,1,3")[0].energy_float is None
