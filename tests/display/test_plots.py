"""Plots for papers."""

from pathlib import Path

import numpy as np
import pytest
from helpers import solved
from matplotlib import image, pyplot

import betheq


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def axes(*arguments, **options):
    return betheq.plot(*arguments, **options).axes[0]


def captions(ax):
    return " ".join(text.get_text().replace("\n", " ") for text in ax.texts)


def xxz_density(u):
    gamma = np.arccos(0.3)
    return 1 / (2 * gamma * np.cosh(np.pi * u / gamma))


def su3_density(level):
    angle = np.pi * level / 3
    return lambda u: np.sin(angle) / (np.cosh(2 * np.pi * u / 3) - np.cos(angle)) / 3


def hulthen(u):
    return 1 / (2 * np.cosh(np.pi * u))


@pytest.mark.parametrize(
    ("problem", "laws", "tolerance"),
    [
        ((25, 25), [hulthen], 0.004),
        ((6, 6, 6), [su3_density(1), su3_density(2)], 0.02),
        (betheq.open_chain((5, 5)), [hulthen], 0.04),
        (betheq.xxz(10, 5, 0.3), [xxz_density], 0.02),
        (betheq.spin_chain(1, 6, 6), [hulthen], 0.05),
    ],
    ids=["su2", "su3", "open", "xxz", "spin 1"],
)
def test_the_density_of_a_ground_state_nears_its_limit(problem, laws, tolerance):
    ax = axes(betheq.ground_state(problem), "density")
    points = [line for line in ax.lines if line.get_linestyle() == "None"]
    for line, law in zip(points, laws, strict=True):
        np.testing.assert_allclose(line.get_ydata(), law(line.get_xdata()), atol=tolerance)
    assert "midway" in captions(ax)


def test_a_density_says_what_it_leaves_out():
    ax = axes(solved((5, 5), exact=False)[-2], "density")
    assert "Left out: 2 roots" in captions(ax) and len(ax.lines) == 1
    with pytest.raises(betheq.InputError, match="several real roots"):
        betheq.plot(solved((3, 1)), "density")


def test_whatever_is_shifted_has_a_caption_even_without_a_title():
    ax = axes(betheq.spectrum(4), title=False, size=(3.4, 2.5))
    assert ax.get_title() == "" and "shifted sideways" in captions(ax) and ax.get_legend()
    assert ax.figure.get_size_inches().tolist() == [3.4, 2.5]
    for unshifted in (solved((4, 2)), betheq.spectrum(5, "su(3)", angles=[0, 1, 2], exact=False)):
        ax = axes(unshifted, "spectrum")
        assert not captions(ax) and all((line.get_xdata() % 1 == 0).all() for line in ax.lines)


def test_an_open_spectrum_names_its_columns():
    assert [label.get_text() for label in axes(betheq.spectrum(4, open=True)).get_xticklabels()] == ["4", "3,1", "2,2"]


def test_a_selection_is_drawn_as_one():
    chosen = betheq.spectrum(6).select(lowest=2, hamiltonian="S.S")
    ax = axes(chosen, title="Mine")
    assert ax.get_title() == "Mine" and "A selection of 2 from the 20 multiplets" in captions(ax)
    assert sorted(y for line in ax.lines for y in line.get_ydata()) == pytest.approx(chosen.eigenvalues)
    for points, state in zip(axes(chosen, "roots").collections, chosen, strict=True):
        assert [complex(*xy) for xy in points.get_offsets()] == state.roots_float().tolist()


def test_states_are_given_as_objects_or_numbers():
    solutions = solved((4, 2))
    by_object, by_number = (axes(solutions, states=states).collections for states in (solutions[3:5], "3,4"))
    assert [c.get_offsets().tolist() for c in by_object] == [c.get_offsets().tolist() for c in by_number]


def test_a_refusal_leaves_no_figure_open():
    with pytest.raises(betheq.InputError, match="no states here"):
        betheq.plot(solved((3, 1)).select(singular=True))
    assert not pyplot.get_fignums()


def test_the_command_takes_a_size_and_any_format(cli):
    solved((4, 2)).save("r.json")
    assert cli("plot", "r.json", "-o", "a.png", "--size", "10.16x7.62cm", "--dpi", 50, "--no-title")[0] == 0
    assert image.imread("a.png").shape[:2] == (150, 200)
    for suffix, start in {"eps": b"%!PS", "jpg": b"\xff\xd8", "pdf": b"%PDF", "TIFF": b"II"}.items():
        assert cli("plot", "r.json", "-o", f"a.{suffix}", "--real-roots")[0] == 0
        assert Path(f"a.{suffix}").read_bytes().startswith(start)
    status, _, err = cli("plot", "r.json", "-o", "b.png", "--title", r"$\nonsense$")
    assert status == 1 and "check the title" in err and not Path("b.png").exists()
