"""Reruns the comparisons and rewrites the tables and the plot of docs/performance.md.

python benchmarks/run.py [GROUP ...]
"""

import compileall
import json
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import psutil
from matplotlib.figure import Figure
from sample import sample

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "performance.md"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
NUMERIC = {"exact": False, "workers": 1}
Job = tuple[str, tuple[Any, ...], dict[str, Any]]


class Measurement(NamedTuple):
    seconds: float
    states: int
    megabytes: float
    notes: dict[str, str]


def job(name: str, *arguments: Any, **options: Any) -> Job:
    return name, arguments, options


def measure_once(work: Job, interlude: Callable[[], None] | None = None, every: float = 0) -> Measurement:
    """With an interlude, the job is suspended for it every so many seconds; that time does not count."""
    command, peak, pauses = [sys.executable, HERE / "jobs.py", json.dumps(work)], 0, []
    with psutil.Popen(command, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD) as process:
        resumed = time.time()
        while process.poll() is None:
            family = []
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            if interlude and time.time() > resumed + every:
                signal_all(family, signal.SIGSTOP)
                stopped = time.time()
                interlude()
                signal_all(family, signal.SIGCONT)
                pauses.append((stopped, resumed := time.time()))
            time.sleep(0.1)
        states, begin, end, notes = json.loads(process.stdout.read())
    paused = sum(until - since for since, until in pauses if begin < since < end)
    return Measurement(end - begin - paused, states, peak / 1e6, notes)


def signal_all(processes: list[psutil.Process], number: int) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(number)


def measure(work: Job) -> Measurement:
    """The median of three runs for a job of under five seconds, and else one run."""
    runs = [measure_once(work)]
    runs += [measure_once(work) for _ in range(2 if runs[0].seconds < 5 else 0)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def measure_in_turns(work: Job, peer: Job) -> list[Measurement]:
    """The mean of each. They take turns, so that both meet the same changes in the machine's speed."""
    ours, theirs = [measure_once(work)], []
    every = 5 + 10 * ours[0].seconds
    while sum(run.seconds for run in theirs) < 10:
        theirs.append(measure_once(peer, lambda: ours.append(measure_once(work)), every))
        if ours[0].seconds < 10:
            ours.append(measure_once(work))
    return [runs[0]._replace(seconds=fmean(run.seconds for run in runs)) for runs in (ours, theirs)]


def seconds(value: float) -> str:
    return f"{value:.2f} s" if value < 10 else f"{value:.0f} s"


def table(rows: list[tuple[str, Job, str, Job | None]]) -> str:
    paired = any(row[3] for row in rows)
    lines = ["| Job | States | Time | Memory |" + " Peer | Its time | Peer / ours |" * paired]
    lines.append("|---|--:|--:|--:|" + "---|--:|--:|" * paired)
    for label, work, peer_label, peer in rows:
        ours, theirs = measure_in_turns(work, peer) if peer else (measure(work), None)
        notes = "".join(f" ({name}: {value})" for name, value in ours.notes.items())
        lines.append(f"| {label} | {ours.states:,} | {seconds(ours.seconds)}{notes} | {ours.megabytes:.0f} MB |")
        if theirs:
            assert theirs.states == ours.states
            lines[-1] += f" {peer_label} | {seconds(theirs.seconds)} | {theirs.seconds / ours.seconds:.3g} |"
        print(lines[-1], flush=True)
    return "\n".join(lines)


def alone(rows: dict[str, Job]) -> str:
    return table([(label, work, "", None) for label, work in rows.items()])


def named(constructor: str, *arguments: Any, **keywords: Any) -> list[Any]:
    return [constructor, arguments, keywords]


def peers() -> str:
    real = [n / 4 for n in range(-6, 6)]
    complex_thetas = [f"{theta}{0.3 * (n % 3 - 1):+}i" for n, theta in enumerate(real)]
    return table(
        [
            *(
                (f"`{d}` exact", job("solve", d, workers=1), "msolve", job("msolve", d))
                for d in ("8,6", "7,7", "4,3,2,1")
            ),
            ("`10,8` numeric", job("solve", "10,8", **NUMERIC), "QuSpin", job("diagonalise", 18, 8)),
            (
                "`6,6` numeric, real inhomogeneities",
                job("solve", "6,6", inhomogeneities=real, **NUMERIC),
                "complex ones",
                job("solve", "6,6", inhomogeneities=complex_thetas, **NUMERIC),
            ),
            (
                "spin 1 at L=8, exact",
                job("spin_one", 8, workers=1),
                "our elimination",
                job("spin_one", 8, list(range(9)), workers=1, method="elimination"),
            ),
        ]
    )


def deformed() -> str:
    def row(label: str, problem: list[Any], *peer: Any) -> tuple[str, Job, str, Job]:
        return label, job("solve", problem, **NUMERIC), "QuSpin", job(*peer)

    beside_quspin = [
        row("twisted SU(2), `9,9`, φ = 1", named("twisted", [9, 9], angles=[0, 1]), "diagonalise_twisted", 18, 9, 1, 1),
        row("XXZ, L=18, M=9, Δ = 0.3, φ = 1", named("xxz", 18, 9, "0.3", 1), "diagonalise_twisted", 18, 9, 0.3, 1),
        row("the same, untwisted", named("xxz", 18, 9, "0.3"), "diagonalise_xxz", 18, 0.3),
        row("XXZ, L=18, M=9, Δ = 2, φ = 1", named("xxz", 18, 9, 2, 1), "diagonalise_twisted", 18, 9, 2, 1),
        row("free ends, `8,8`", named("open_chain", [8, 8]), "diagonalise_free_ends", 16),
        row(
            "fields (0.7, 0.45), L=16, M=8",
            named("open_chain", [8, 8], fields=["0.7", "0.45"]),
            *("diagonalise_fields", 16, 8, 0.7, 0.45),
        ),
    ]
    resonant = {
        f"XXZ, L=12, M=6, untwisted, Δ = {x}": job("solve", named("xxz", 12, 6, x), **NUMERIC) for x in ("1/2", "0")
    }
    return f"{table(beside_quspin)}\n\n{alone(resonant)}"


def small() -> str:
    return alone(
        {
            "`betheq solve 4,2,1`, the whole process": job("command", "solve", "4,2,1"),
            "all of SU(2) at L=12, exact": job("spectrum", 12, "su(2)", workers=1),
        }
    )


def single() -> str:
    beside_others = [
        ("ground state of `30,30`", job("ground_state", "30,30"), "our continuation", job("tracked_ground", 30)),
        ("its vector, for `10,10`", job("vector", 10, "ground"), "QuSpin's Lanczos", job("diagonalise_ground", 20)),
    ]
    grounds = {
        "`500,500`": "500,500",
        "`2048,2048`": "2048,2048",
        "`100,100,100`": "100,100,100",
        "free ends, L=500": named("open_chain", [250, 250]),
        "twist φ = 1, L=500": named("twisted", [250, 250], angles=1),
        "Δ = 1/2, L=500": named("xxz", 500, 250, "1/2"),
        "`7,7,1,1`, proved": "7,7,1,1",
    }
    others = {
        "the vector of a singular state of `10,10`": job("vector", 10, "singular"),
        "20 grown tableaux of L=40": job("random_tableaux", 40, 20),
        "3 grown tableaux of L=60": job("random_tableaux", 60, 3),
    }
    rows = {f"ground state of {name}": job("ground_state", problem) for name, problem in grounds.items()} | others
    return f"{table(beside_others)}\n\n{alone(rows)}"


def roots() -> str:
    def beside_continuation(label: str, problem: Any, **options: Any) -> tuple[str, Job, str, Job]:
        ours, theirs = (job("with_roots", problem, method=m, **NUMERIC, **options) for m in ("roots", "continuation"))
        return label, ours, "continuation", theirs

    compared = [
        beside_continuation("`37,3`", "37,3"),
        beside_continuation("`10,10`", "10,10"),
        beside_continuation("twisted `8,8`, φ = 1", named("twisted", [8, 8], angles=1)),
        beside_continuation("free ends, `9,9`", named("open_chain", [9, 9])),
        beside_continuation("`9,9` with the sites at 0, 1, …, 17", "9,9", inhomogeneities=list(range(18))),
    ]
    two_cores = {"exact": False, "digits": 15}
    alternating = ["i/3", "-i/3"] * 50
    others = {
        "`97,3`, 15 digits, two cores": job("with_roots", "97,3", **two_cores),
        "`56,4`, 15 digits, two cores": job("with_roots", "56,4", **two_cores),
        "`98,2` with the sites at ±i/3": job("with_roots", "98,2", inhomogeneities=alternating, **NUMERIC),
        "the two-spinon triplets of L=64": job("with_roots", "33,31", spinons=2, **NUMERIC),
        "the two-spinon singlets of L=128": job("with_roots", "64,64", spinons=2, **NUMERIC),
        "20 uniformly random tableaux of `50,50`": job("two_row_tableaux", 50, 20),
        "5 of `200,200`": job("two_row_tableaux", 200, 5),
        "2 of `500,500`": job("two_row_tableaux", 500, 2),
        "the ground state of spin 1, L=256": job("ground_state", named("spin_chain", 1, 256, 256)),
        "its lowest triplet": job("ground_state", named("spin_chain", 1, 256, 255)),
    }
    lines = [
        "| Job | Method | Solve | `roots()` / solve | CSV / solve | `verify` / solve |",
        "|---|---|--:|--:|--:|--:|",
    ]
    for label, work in {
        "`9,7`": job("after_solving", "9,7"),
        "`9,7`, by choice": job("after_solving", "9,7", method="continuation"),
        "the triplets of spin 1, L=8": job("after_solving", named("spin_chain", 1, 8, 7)),
        "XXZ, L=14, M=7, Δ = 0.3": job("after_solving", named("xxz", 14, 7, "0.3")),
    }.items():
        lines.append(f"| {label} | {' | '.join(measure(work).notes.values())} |")
    return "\n\n".join([table(compared), "\n".join(lines), alone(others)])


def large() -> str:
    decimals = {"exact": False, "digits": 15}
    return alone(
        {
            "all 42 diagrams of L=10, exact": job("spectrum", 10, "su(10)"),
            "all of SU(2) at L=16, exact": job("spectrum", 16, "su(2)"),
            "all of SU(2) at L=18, exact": job("spectrum", 18, "su(2)"),
            "`10,8` exact, saved as HDF5": job("solve", "10,8", ".h5"),
            "all of SU(2) at L=20, 15 digits": job("spectrum", 20, "su(2)", **decimals),
            "all of SU(2) at L=24, 15 digits, saved as HDF5 with its roots": job(
                "spectrum", 24, "su(2)", ".h5", **decimals
            ),
        }
    )


def sites() -> str:
    def oscillators(b: list[int], f: list[int], a: list[int]) -> Job:
        return job("columns", named("oscillators", b, f, a))

    return alone(
        {
            "spin 1 at L=10, numeric": job("spin_one", 10, exact=False),
            "the singlets of spin 1 at L=12, numeric": job("spin_one", 12, [12], exact=False),
            "`sl2(7, 6)` exact": job("columns", named("sl2", 7, 6)),
            "`sl2(2, 100)` exact": job("columns", named("sl2", 2, 100)),
            "`sl2(12, 8)` numeric": job("columns", named("sl2", 12, 8), exact=False),
            "[0 0\\|4 4 4 4\\|0 0] exact": oscillators([0, 0], [4, 4, 4, 4], [0, 0]),
            "[1 1\\|3 3 3 3\\|1 1] exact": oscillators([1, 1], [3, 3, 3, 3], [1, 1]),
            "[0 0\\|5 4 4 1\\|0 0] exact": oscillators([0, 0], [5, 4, 4, 1], [0, 0]),
            "psu(2,2\\|4) at k=0 up to dimension 8, numeric": job("oscillator_sectors", 8),
            "`99,1` exact": job("thin", "99,1"),
            "`59,2` numeric": job("thin", "59,2", exact=False),
            "`59,2` exact": job("thin", "59,2"),
            "`510,2` at k=0, numeric": job("solve", "510,2", momentum=0, exact=False),
        }
    )


def estimates() -> str:
    ratios: dict[str, list[str]] = {}
    for drawn in sample():
        run = measure_once(job("solve", drawn.name, exact=drawn.exact, workers=1))
        ratios.setdefault(drawn.family, []).append(f"{drawn.seconds / run.seconds:.2g}")
        print(drawn, run, flush=True)
    lines = [f"| {family} | {', '.join(own)} |" for family, own in ratios.items()]
    return "\n".join(["| Family | Estimate / time |", "|---|---|", *lines])


def workers() -> str:
    two, one = (job("spectrum", 19, "su(2)", exact=False, workers=n) for n in (2, 1))
    return table([("all of SU(2) at L=19, numeric, two workers", two, "one worker", one)])


def scaling() -> str:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for label, name, options, most in [
        ("betheq, numeric", "solve", {"exact": False, "workers": 1}, 10),
        ("betheq, exact", "solve", {"workers": 1}, 9),
        ("msolve on the paper's equations", "msolve", {}, 7),
    ]:
        runs = [measure_once(job(name, f"{n},{n}", **options)) for n in range(4, most + 1)]
        ax.loglog([run.states for run in runs], [run.seconds for run in runs], "o-", label=label)
    ax.set(xlabel="states", ylabel="seconds on one core", title="The diagrams n,n from 4,4")
    ax.legend()
    figure.savefig(PAGE.parent / "images" / "scaling.png", dpi=110)
    return "![Time against the number of states](images/scaling.png)"


if __name__ == "__main__":
    compileall.compile_dir(HERE.parent / "src", quiet=1)  # as an ordinary installation does
    groups = {
        group.__name__: group
        for group in (peers, small, single, roots, large, sites, deformed, estimates, workers, scaling)
    }
    for name in sys.argv[1:] or groups:
        text = f"<!-- {name} -->\n{groups[name]()}\n<!-- end -->"
        before, after = re.split(rf"<!-- {name} -->.*?<!-- end -->", PAGE.read_text(), flags=re.DOTALL)
        PAGE.write_text(before + text + after)
