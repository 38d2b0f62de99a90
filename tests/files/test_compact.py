"""The compact file: it opens again, other programs read it, and a bad one gets a clear message."""

import errno
import io
import json
import random
import subprocess
import sys
import tracemalloc

import h5py
import numpy as np
import pytest
from compact import checksum, nodes_of, replace, resealed
from helpers import FIXTURES, output_of, solved

import betheq
from betheq._api.covers import uncovered
from betheq._files.hdf5_writer import write_compact

RESULTS = {
    "exact": lambda: solved((4, 2, 1)),
    "numeric": lambda: solved((4, 2, 1), exact=False),
    "sector": lambda: solved((5, 3), momentum=1),
    "empty sector": lambda: solved((5, 1), momentum=0),
    "empty sector of elimination": lambda: solved((5, 1), momentum=0, method="elimination"),
    "one digit": lambda: solved((3, 2), digits=1),
    "many digits": lambda: solved((3, 2), digits=5000),
    "elimination": lambda: solved((4, 2), method="elimination", exact=False),
    "one site": lambda: solved((1,)),
    "no unknowns": lambda: solved((3,), method="elimination"),
    "oscillators": lambda: solved(betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0))),
    "complex": lambda: solved((2, 2), inhomogeneities="1+i/3,1-i/3,0,2"),
    "collision": lambda: solved((2, 1), inhomogeneities="0,i/2,-i/2"),
    "field with i": lambda: solved((3, 2, 1), sites="2,1/2,1"),
    "spectrum": lambda: betheq.spectrum(4, "gl(2|1)", particles=(2, 1, 1)),
    "sector of a spectrum": lambda: betheq.spectrum(5, momentum=1, exact=False),
    "state": lambda: betheq.state("1,3,5/2,4,6"),
    "state of a set": lambda: solved((3, 3))[-1],
}


@pytest.fixture
def path(tmp_path):
    solved((4, 2)).save(tmp_path / "out.h5")
    return tmp_path / "out.h5"


def as_json(result, folder):
    betheq.save(result, folder / "copy.json")
    return (folder / "copy.json").read_text()


@pytest.mark.parametrize("name", RESULTS)
def test_a_round_trip_changes_nothing(name, tmp_path):
    result = RESULTS[name]()
    betheq.save(result, tmp_path / "out.h5")
    assert h5py.is_hdf5(tmp_path / "out.h5")
    assert as_json(betheq.load(tmp_path / "out.h5"), tmp_path) == as_json(result, tmp_path)
    assert repr(betheq.verify(tmp_path / "out.h5")) == repr(result)


def test_a_file_is_written_and_read_in_packed_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr("betheq._files.hdf5_file._PIECE_BYTES", 500)
    monkeypatch.setattr("betheq._files.hdf5_draft._WORTH_PACKING", 1)
    monkeypatch.setattr("betheq._algebra.decimals._PIECE", 8)
    solved((4, 2, 1)).save(tmp_path / "out.hdf5")
    assert betheq.load(tmp_path / "out.hdf5").export("json") == solved((4, 2, 1)).export("json")
    with h5py.File(tmp_path / "out.hdf5") as file:
        assert file["balls/point/exponent"].compression == "gzip" and file["balls/point/exponent"].chunks[0] < 35
        assert file["energies"][:].tolist() == [float(state.energy) for state in solved((4, 2, 1))]


def test_writing_copies_no_table(path, monkeypatch):
    solutions = solved((8, 6), exact=False, digits=100)
    monkeypatch.setattr("betheq._files.hdf5_file._PIECE_BYTES", 2**14)
    monkeypatch.setattr("betheq._algebra.decimals._PIECE", 64)
    tracemalloc.start()
    solutions.save(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < path.stat().st_size / 3


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("exact", 9),
        ("numeric-sector", 3),
        ("empty-sector", 0),
        ("oscillators", 3),
        ("collision", 1),
        ("complex", 2),
        ("adjoint", 2),
        ("spectrum", 3),
    ],
)
def test_files_of_format_version_2_still_open(name, size):
    assert len(betheq.load(FIXTURES / "v2" / f"{name}.h5")) == size
    assert len(betheq.verify(FIXTURES / "v2" / f"{name}.h5").refine(40).make_exact()) == size


def test_a_state_of_format_version_2_still_opens():
    assert float(betheq.verify(FIXTURES / "v2" / "state.h5").energy) == pytest.approx(5 + 13**0.5)


def test_plain_h5py_reads_a_result(path):
    solutions = solved((4, 2))
    with h5py.File(path) as file:
        assert (file.attrs["format"], file.attrs["version"]) == (b"betheq", 4)
        assert file.attrs["sha256"].decode() == checksum(file)
        assert json.loads(file.attrs["header"])["problem"]["diagram"] == [4, 2]
        assert file["energies"].dtype == np.float64 and file["energies"][:].tolist() == solutions.energies.tolist()
        assert file["momenta"][:].tolist() == [state.momentum for state in solutions]
        second_rows = [tuple(np.flatnonzero(label == 1) + 1) for label in file["labels"]]
        assert second_rows == [state.tableau[1] for state in solutions]
        ball = {name: dataset[-1, 0].tolist() for name, dataset in file["balls/energy"].items()}
        assert all(node.dtype.kind in "iufc" for node in nodes_of(file).values() if isinstance(node, h5py.Dataset))
    mantissa = sum(limb * 10 ** (18 * n) for n, limb in enumerate(ball["limbs"]))
    unit, radius = 10 ** -ball["exponent"], ball["radius"] * 10 ** ball["shift"]
    assert (mantissa - radius - 5 * unit) ** 2 < 5 * unit**2 < (mantissa + radius - 5 * unit) ** 2  # E = 5 + √5


def test_plain_h5py_reads_a_spectrum(path):
    spectrum = betheq.spectrum(6, "su(3)", exact=False, momentum=1)
    spectrum.save(path)
    with h5py.File(path) as file:
        assert file["3,2,1/energies"][:].tolist() == spectrum[3, 2, 1].energies.tolist()
        parts = [np.repeat(g["energies"], json.loads(g.attrs["header"])["degeneracy"]) for g in file.values()]
    assert sorted(np.concatenate(parts)) == spectrum.levels().tolist()


def test_the_content_decides_and_not_the_name(tmp_path):
    solved((4, 2)).save(tmp_path / "text.h5", "json")
    solved((4, 2)).save(tmp_path / "binary.json", "hdf5")
    assert not h5py.is_hdf5(tmp_path / "text.h5") and h5py.is_hdf5(tmp_path / "binary.json")
    assert len(betheq.load(tmp_path / "text.h5")) == len(betheq.load(tmp_path / "binary.json")) == 9


def test_h5py_is_imported_only_for_such_a_file(tmp_path):
    script = "import betheq, sys; betheq.solve((2, 1)).save('a.json'); betheq.load('a.json'); print(*sys.modules)"
    assert "h5py" not in output_of(sys.executable, "-c", script, cwd=tmp_path).split()


def test_a_repacked_file_keeps_its_checksum(path):
    with h5py.File(path, "r+") as file:
        values = file["energies"][:]
        del file["energies"]
        file.create_dataset("energies", data=values, chunks=(2,), compression="gzip", fletcher32=True)
        file.attrs["header"] = file.attrs["header"].decode()
    assert len(betheq.load(path)) == 9


def test_an_altered_file_is_refused_and_verify_says_more(path):
    with h5py.File(path, "r+") as file:
        file.attrs["note"] = [1.5, 2.5]
    with pytest.raises(betheq.InputError, match="altered"):
        betheq.load(path)
    with pytest.raises(betheq.ComputationError, match="its numbers hold"):
        betheq.verify(path)
    with h5py.File(path, "r+") as file:
        file["singular"][0] = 1
    with pytest.raises(betheq.ComputationError, match="singular flag is wrong"):
        betheq.verify(path)


def setting(name, place, value):
    def edit(file):
        file[name][place] = value

    return edit


def replacing(name, change):
    return lambda file: replace(file, name, change(file[name][:]))


def declaring(name, shape, **options):
    """Values that were never written take no room in the file."""

    def edit(file):
        dtype = file[name].dtype
        del file[name]
        file.create_dataset(name, shape, dtype, **options)

    return edit


def linking(link):
    return lambda file: replace(file, "energies", link)


def make_virtual(file):
    sources = h5py.VirtualLayout((9,), "f8")
    sources[:] = h5py.VirtualSource("other.h5", "energies", (9,))
    del file["energies"]
    file.create_virtual_dataset("energies", sources)


FAULTS = {
    "no format": (lambda file: file.attrs.pop("format"), "not a saved betheq result"),
    "newer": (lambda file: file.attrs.create("version", 3), "newer betheq"),
    "no header": (lambda file: file.attrs.pop("header"), "'header' is missing"),
    "header": (lambda file: file.attrs.create("header", "{"), "'header' has the impossible value"),
    "missing": (replacing("momenta", lambda _: None), "'/momenta' is missing"),
    "extra": (lambda file: file.create_dataset("charges", data=[1.0]), "does not belong"),
    "type": (replacing("energies", np.float32), "must have float64"),
    "count": (replacing("multiplicity", lambda x: x[1:]), "8 solutions"),
    "shape": (replacing("balls/point/limbs", lambda x: x[:, 1:]), "impossible shape"),
    "no limbs": (replacing("balls/point/limbs", lambda x: x[..., :0]), "0 limbs"),
    "many limbs": (declaring("balls/point/limbs", (9, 6, 1000)), "1000 limbs"),
    "large limb": (setting("balls/point/limbs", (0, 0), 10**18), "impossible value"),
    "least limb": (setting("balls/point/limbs", (0, 0), -(2**63)), "impossible value"),
    "signs": (setting("balls/energy/limbs", (0, 0, 0), -1), "impossible value"),
    "exponent": (setting("balls/theta/exponent", (0, 0), -(2**31)), "impossible value"),
    "radius": (setting("balls/theta/radius", (0, 0), 2**15), "impossible value"),
    "shift": (setting("balls/theta/shift", (0, 0), -(2**15)), "impossible value"),
    "momentum": (setting("momenta", 0, 6), "impossible value 6"),
    "singular": (setting("singular", 0, 2), "impossible value 2"),
    "multiplicity": (setting("multiplicity", 0, 2), "impossible value 2"),
    "orbit": (setting("orbit", 0, 99), "impossible value 99"),
    "not standard": (setting("labels", 0, [1, 0, 0, 0, 0, 1]), "no tableau of diagram 4,2"),
    "other diagram": (setting("labels", 0, [0, 1, 0, 1, 0, 1]), "no tableau of diagram 4,2"),
    "long labels": (replacing("labels", lambda x: np.pad(x, [(0, 0), (0, 1)])), "no tableau"),
    "last bit": (replacing("energies", lambda x: np.nextafter(x, 9)), "differs from the certified"),
    "unused orbit": (lambda file: file.copy("orbits/0", f"orbits/{len(file['orbits'])}"), "no state refers to"),
    "short orbit": (replacing("orbits/0", lambda x: x[:-1]), "holds no orbit"),
    "many states": (declaring("multiplicity", (10**6,)), "1000000 solutions"),
    "text": (replacing("momenta", lambda x: x.astype("S2")), "plain numbers"),
}
# Their checksum is not reached.
FOREIGN = {
    "huge": (declaring("energies", (10**12,), chunks=(10,)), "larger than the limit of 8,192 MiB"),
    "huge row": (declaring("energies", (1, 10**8), chunks=(1, 10)), "a row or a chunk"),
    "huge chunk": (declaring("energies", (9,), chunks=(10**8,), maxshape=(None,)), "a row or a chunk"),
    "external link": (linking(h5py.ExternalLink("other.h5", "energies")), "is a link"),
    "soft link": (linking(h5py.SoftLink("/momenta")), "is a link"),
    "loop": (lambda file: file["balls"].update(again=file["/"]), "second name"),
    "virtual": (make_virtual, "virtual dataset"),
    "external storage": (declaring("energies", (9,), external=[("other.bin", 0, 72)]), "external file"),
    "filter": (declaring("energies", (9,), compression="lzf"), "another filter"),
    "named type": (linking(np.dtype("f8")), "neither a group nor a dataset"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_load_refuses_what_is_impossible(fault, path):
    edit, cause = FAULTS[fault]
    with resealed(path) as file:
        edit(file)
    with pytest.raises(betheq.InputError, match=cause):
        betheq.load(path)


@pytest.mark.parametrize("fault", FOREIGN)
def test_nothing_is_read_from_elsewhere_or_beyond_the_limit(fault, path, monkeypatch):
    edit, cause = FOREIGN[fault]
    monkeypatch.chdir(path.parent)
    with h5py.File(path, "r+") as file:
        edit(file)
    for read in (betheq.load, betheq.verify):
        with pytest.raises(betheq.InputError, match=cause):
            read(path)


def test_an_orbit_of_another_chain_is_refused(path, tmp_path):
    solved((3, 3)).save(tmp_path / "other.h5")
    with resealed(path) as file, h5py.File(tmp_path / "other.h5") as other:
        replace(file, "orbits/0", other["orbits/0"][:])
    with pytest.raises(betheq.InputError, match="'coefficients'"):
        betheq.load(path)


def test_force_lifts_the_limit(path, monkeypatch):
    monkeypatch.setattr("betheq._files.opening.MAX_ARRAY_BYTES", 100)
    with pytest.raises(betheq.InputError, match="force=True"):
        betheq.load(path)
    assert len(betheq.load(path, force=True)) == 9


@pytest.mark.parametrize("kept", [8, 50, 3000, -1])
def test_a_file_that_is_cut_short_is_called_so(kept, path):
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(betheq.InputError, match="cut short"):
        betheq.load(path)


def test_a_flipped_bit_is_noticed_or_harmless(path, monkeypatch):
    monkeypatch.setattr("betheq._files.hdf5_draft._WORTH_PACKING", 200)
    solved((4, 2)).save(path)
    honest, chance, refused = path.read_bytes(), random.Random(0), 0
    for place in chance.sample([n for n, byte in enumerate(honest) if byte], 150):
        damaged = bytearray(honest)
        damaged[place] ^= 1 << chance.randrange(8)
        path.write_bytes(damaged)
        try:
            assert betheq.load(path).export("json") == solved((4, 2)).export("json")
        except betheq.InputError:
            refused += 1
    assert refused > 120


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "full"), MemoryError(), KeyboardInterrupt()], ids=repr)
def test_a_failure_at_any_place_reaches_the_caller(failure, path):
    class SmallDisk(io.BytesIO):
        def write(self, data):
            if self.tell() + len(data) > room:
                raise failure
            return super().write(data)

    for room in range(0, path.stat().st_size, 997):  # noqa: B007
        with pytest.raises(type(failure)):
            write_compact(uncovered(solved((4, 2))), SmallDisk())


def test_a_full_disk_harms_no_file(path):
    script = (
        "import betheq, resource, sys\n"
        "solutions = betheq.solve((7, 5), exact=False)\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))\n"
        "try: solutions.save(sys.argv[1])\n"
        "except betheq.ComputationError as error: print(error)"
    )
    before = path.read_bytes()
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "") and "unharmed" in done.stdout
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]
