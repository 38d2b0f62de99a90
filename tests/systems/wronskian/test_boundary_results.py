"""Results of twisted and open chains can do all that periodic ones can."""

import json
import pickle
from functools import cache

import pytest
from helpers import FIXTURES, same
from matplotlib import pyplot

import betheq
from betheq import open_chain, twisted
from betheq._display.formats import TEXT_FORMATS
from betheq._jobs.files import digest

CALLS = {
    "twisted": (twisted("2,1|1", angles=[0, "pi/3", 2.5]), {"exact": False}),
    "twisted-exact": (twisted((2, 2), angles=[0, "pi"]), {}),
    "twisted-complex": (twisted((2, 2), eigenvalues=[1, "2+i"]), {"exact": False}),
    "twisted-close": (twisted((2, 1), angles=[0, 1e-9]), {"exact": False}),
    "twisted-inhomogeneous": (twisted((2, 1), eigenvalues=[1, "i"]), {"inhomogeneities": "1/2,i/3,-i/3"}),
    "free-ends": (open_chain((3, 1, 1)), {}),
}
every_kind = pytest.mark.parametrize("name", CALLS)


@cache
def result(name, checkpoint=None):
    problem, options = CALLS[name]
    return betheq.solve(problem, workers=1, checkpoint=checkpoint, **options)


@every_kind
@pytest.mark.parametrize("suffix", ["json", "h5"])
def test_saving_loading_and_verifying(name, suffix, tmp_path):
    path = tmp_path / f"out.{suffix}"
    result(name).save(path)
    assert betheq.load(path).export("json") == result(name).export("json")
    assert betheq.verify(path).table() == result(name).table()
    betheq.save(result(name)[-1], path)
    assert repr(betheq.verify(path)) == repr(result(name)[-1])


@pytest.mark.parametrize("name", ["twisted", "twisted-exact", "twisted-complex", "free-ends"])
def test_the_saved_samples_still_open(name):
    assert betheq.verify(FIXTURES / "v3" / f"{name}.json").table() == result(name).table()


def test_verify_notices_another_twist(tmp_path):
    content = json.loads(result("twisted").export("json"))
    del content["sha256"]
    content["problem"]["angles"][1] = "pi/4"
    (tmp_path / "out.json").write_text(json.dumps(content | {"sha256": digest(content)}))
    with pytest.raises(betheq.ComputationError, match="hold no solution"):
        betheq.verify(tmp_path / "out.json")


@every_kind
def test_printing_and_exporting(name):
    solutions = result(name)
    assert str(solutions.problem) in solutions.table(wide=True) and "<table>" in solutions._repr_html_()
    assert len(solutions.export("csv").splitlines()) == len(solutions) + 1
    assert len(solutions.to_numpy()) == len(solutions.to_sympy()) == len(solutions)
    for text_format in TEXT_FORMATS:
        assert solutions.export(text_format, hbar="1").strip()


def test_each_table_states_its_conventions():
    assert "twisted; p = (2 pi k + sum_c n_c phi_c)/L" in result("twisted").table()
    assert "H = sum_{j<L} (1 - P_{j,j+1}), free ends; hbar = i" in result("free-ends").table()


@pytest.mark.parametrize("kind", ["roots", "spectrum"])
@pytest.mark.parametrize("name", ["twisted", "twisted-complex", "free-ends"])
def test_plots(name, kind):
    figure = betheq.plot(result(name), kind)
    figure.canvas.draw()
    assert figure.axes[0].has_data()
    pyplot.close(figure)


@every_kind
def test_refining_and_pickling(name):
    solutions = result(name)
    assert pickle.loads(pickle.dumps(solutions)).export("json") == solutions.export("json")
    finer = solutions.refine(70)[-1].q()[0]
    assert same(finer, solutions[-1].q()[0]) and finer.rad() < 1e-69 * (1 + abs(finer))


@every_kind
def test_a_checkpoint_spares_all_tracking(name, tmp_path, monkeypatch):
    first = result.__wrapped__(name, tmp_path)
    monkeypatch.setattr("betheq._engine.solve.track", None)
    assert result.__wrapped__(name, tmp_path).export("json") == first.export("json")
