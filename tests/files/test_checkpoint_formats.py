"""Checkpoints that earlier runs have left resume with all their finished work.

The folders in v1/checkpoints.tar.xz were written by the release that used format version 1, with the calls below.
It was interrupted in the two whose names begin with "half".
"""

import shutil
import tarfile
from dataclasses import dataclass, field
from functools import partial

import pytest
from helpers import FIXTURES, assert_same_points, fingerprints, solved

import betheq
from betheq._engine import solve as engine
from betheq._engine.lift_task import LiftTask

SPECTRUM = partial(betheq.spectrum, 8, "su(3)", particles=(5, 2, 1))  # 4 divides L, so k and −k are not conjugate
CALLS = {
    "spectrum": SPECTRUM,
    "sector": partial(betheq.solve, (5, 3), momentum=1),
    "complex": partial(betheq.solve, (3, 2), inhomogeneities="1+i/3,1-i/3,0,2,5"),
    "half-lifted": SPECTRUM,
    "half-tracked": partial(betheq.solve, (4, 2, 1), inhomogeneities="i/3,0,1,2,4,7,8", exact=False, digits=10),
}


@dataclass
class Work:
    paths: int = 0
    classes: list = field(default_factory=list)


@pytest.fixture
def work(monkeypatch):
    """Counts what is tracked and lifted in this process."""
    done, track, lift = Work(), engine.track, LiftTask.run

    def counting_track(root, routes, *rest):
        done.paths += len(routes)
        return track(root, routes, *rest)

    def counting_lift(task):
        done.classes.append(task)
        return lift(task)

    monkeypatch.setattr(engine, "track", counting_track)
    monkeypatch.setattr(LiftTask, "run", counting_lift)
    return done


@pytest.fixture
def version_1(tmp_path):
    with tarfile.open(FIXTURES / "v1" / "checkpoints.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def assert_right(found, name):
    """The orbits may be written with another θ than a fresh run takes."""
    wanted = CALLS[name](workers=1)
    betheq.verify(found, workers=1)
    assert found.table(None) == wanted.table(None)
    if isinstance(found, betheq.Spectrum):
        assert [part.table(None) for part in found.values()] == [part.table(None) for part in wanted.values()]
    else:
        assert_same_points(fingerprints(found), fingerprints(wanted))


@pytest.mark.parametrize("name", ["spectrum", "sector", "complex"])
def test_a_finished_run_of_version_1_is_not_repeated(name, version_1, work):
    found = CALLS[name](checkpoint=version_1 / name, workers=1)
    assert work == Work() and (version_1 / name).is_dir()
    assert_right(found, name)


def test_only_the_unfinished_classes_of_version_1_are_lifted(version_1, work):
    finished, needed = (len(list((version_1 / name).glob("orbits-*"))) for name in ("half-lifted", "spectrum"))
    for _ in range(2):  # the second run finds work of both versions
        found = SPECTRUM(checkpoint=version_1 / "half-lifted", workers=1)
        assert work.paths == 0 and len(work.classes) == needed - finished > 0
    assert_right(found, "half-lifted")


def test_only_the_unfinished_paths_of_version_1_are_tracked(version_1, work):
    for _ in range(2):
        found = CALLS["half-tracked"](checkpoint=version_1 / "half-tracked", workers=1)
        assert work.paths == 35 - 16
    assert_right(found, "half-tracked")


@pytest.mark.parametrize("name", ["sector", "complex"])
@pytest.mark.parametrize("stage", ["track", "orbits"])
def test_only_a_damaged_file_of_version_1_is_computed_again(name, stage, version_1, work):
    (path,) = (version_1 / name).glob(f"{stage}-*")
    path.write_text(path.read_text().replace("1", "2"))
    found = CALLS[name](checkpoint=version_1 / name, workers=1)
    assert (bool(work.paths), bool(work.classes)) == (stage == "track", stage == "orbits")
    assert_right(found, name)


@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_a_checkpoint_of_version_2_is_used_whole(method, tmp_path, work, monkeypatch):
    folder = shutil.copytree(FIXTURES / "v2" / "checkpoint", tmp_path / "work")
    monkeypatch.setattr("betheq._jobs.checkpoint.Checkpoint.put", lambda *_: pytest.fail("computed again"))
    found = betheq.solve((4, 2), method=method, checkpoint=folder, workers=1)
    assert work == Work()
    assert betheq.verify(found).table() == solved((4, 2), method=method).table()
