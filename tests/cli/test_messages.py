"""The command line answers in the user's words."""

import ast
import re
import shlex

import pytest
from helpers import ROOT

import betheq
from betheq._api import limits
from betheq._cli.commands import betheq as command_group
from betheq._cli.wording import for_command_line
from betheq._interface.cost import Cost

PYTHON_NAME = re.compile(
    r"\b[a-z_]{2,}=['A-Za-z]|\b(betheq|state|result|pathlib)\.[A-Za-z]|\b[a-z_]{2,}\(\)|\b[a-z]{2,}_[a-z]{2,}\b"
    r"|\b(True|False|None|Solutions|Spectrum|State|Selection|Problem|Equations)\b"
)
# No command reaches the messages of these modules and functions.
PYTHON_ONLY = {
    "_algebra/exact.py",
    "_api/plotting.py:_check_type",
    "_api/saved.py:save",
    "_families/free_ends/chain.py:read_ranks",
    "_families/twisted/q_system.py:read_ranks",
    "_jobs/runner.py:__init__",
    "_qsystem/problem.py:placed",
    "_reading/text.py:flag",
    "_systems/grid/chain.py:lattice",
    "_systems/pair/q_system.py",
    "_results/collection.py",
    "_results/eigenvector.py",
    "_results/gaudin.py",
}


def messages_in(function):
    """The text of each error or warning, with X for what is filled in."""
    for node in ast.walk(function):
        is_message = isinstance(node, ast.Call) and re.search(
            "(Input|Computation|Paths)Error|warn", ast.unparse(node.func)
        )
        if is_message and node.args:
            parts = node.args[0].values if isinstance(node.args[0], ast.JoinedStr) else node.args[:1]
            yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in parts)


def test_no_message_that_a_command_reaches_has_a_python_name():
    source, found, checked = ROOT / "src/betheq", [], 0
    for path in source.rglob("*.py"):
        module = str(path.relative_to(source))
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.FunctionDef) and not {module, f"{module}:{node.name}"} & PYTHON_ONLY:
                messages = list(map(for_command_line, messages_in(node)))
                checked += len(messages)
                found += [(module, node.name, text) for text in messages if PYTHON_NAME.search(text)]
    assert checked > 150 and found == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("spectrum -L 4 --algebra sl2", "with betheq solve -L 4 -M 2 --sl2. For the compact chain"),
        ("spectrum -L 4 --algebra 'psu(2,2|4)'", "with betheq solve --oscillators or betheq solve --weights"),
        ("spectrum -L 4 --algebra 'sl(3)'", "write su(3)"),
        ("spectrum -L 4 --algebra 'su(3)' --delta 2", "error: --delta belongs to su(2)"),
        ("solve 2,1 --inhomogeneities thetas", "cannot read thetas: No such file"),
        ("solve 2,1 --inhomogeneities data/run1.out", "cannot read data/run1.out: No such file"),
        ("solve 2,1 --inhomogeneities pi/2", "not a rational number"),
        ("solve 2,1 --inhomogeneities -1 0", "3 sites but 2 inhomogeneities"),
        ("solve 2,1 --inhomogeneities 0", "3 sites but 1 inhomogeneity;"),
        ("solve saved.json", "read by show"),
        ("plot 4,2 -o a.png", "first run betheq solve 4,2 -o FILE"),
        ("solve 4,2 --ground", "--ground is an option of state, and not of solve"),
        ("spectrum -L 6 -M 3", "-M is an option of solve, count"),
        ("solve -L 100 -M 50 --delta 0.3", "the ground state alone, with betheq state --ground;"),
        ("solve 12,10", "with --numeric; one momentum sector in decimals, with --momentum K and --numeric;"),
        ("solve 500,500", "single states, with betheq state; a smaller chain. --force lifts the limit"),
        ("solve 9,8 --method elimination", "with --method continuation;"),
        ("solve 3,3,3 --method 'closed form'", "use --method auto"),
        ("solve 3,3 --method continuation --path aa", "error: --path, --extension and --split-momentum belong"),
        ("solve 3,3 --fields 1,2", "error: --fields act on the ends of an open chain; add --open"),
        ("state 3,3", "use --ground"),
    ],
)
def test_a_refusal_speaks_of_options(cli, arguments, words):
    status, _, err = cli(*shlex.split(arguments))
    assert status == 2 and words in err and not PYTHON_NAME.search(err), err


def test_python_keeps_its_own_names():
    with pytest.raises(betheq.InputError, match=r"betheq\.sl2"):
        betheq.spectrum(4, "sl2")
    with pytest.raises(betheq.InputError, match=r"pathlib\.Path"):
        betheq.solve((2, 1), inhomogeneities="thetas.txt")


def test_what_the_user_typed_is_not_reworded(cli):
    assert "cannot read force=True.json:" in cli("show", "force=True.json")[2]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("solve 2,1 --inhomogeneities -1 0 1", "solve 2,1 --inhomogeneities -1,0,1"),
        ("solve 2 1 --inhomogeneities 0 -1/2 1 --numeric", "solve 2,1 --inhomogeneities 0,-1/2,1 --numeric"),
        ("solve --inhomogeneities -1, 0, 1 2,1", "solve 2,1 --inhomogeneities -1,0,1"),
        ("solve 1,1,1 --twist 0 -pi/2 pi", "solve 1,1,1 --twist 0,-pi/2,pi"),
        ("solve --twist pi/2 2 1", "solve 2,1 --twist pi/2"),
        ("solve 2,1 --open --fields 1 -2", "solve 2,1 --open --fields 1,-2"),
        ("solve --weights 2 0 -2", "solve --weights 2,0,-2"),
        ("solve -L 6 -M 2 --exact", "solve 4,2"),
        ("spectrum -L 3 --algebra sl(2|1) --exact", "spectrum --length 3 --algebra gl(2|1)"),
    ],
)
def test_other_ways_to_type_the_same(cli, typed, meant):
    answer = cli(*typed.split())
    assert answer[0] == 0 and answer[1] == cli(*meant.split())[1]


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        (Cost(seconds=7201), "about 2.1 hours on one core; the limit is 2 hours"),
        (Cost(seconds=8900), "about 2.5 hours"),
        (Cost(memory=16.01e9), "about 16.1 GB of memory; the limit is 16 GB"),
    ],
)
def test_a_cost_never_reads_as_the_limit(cost, words):
    with pytest.raises(betheq.InputError, match=words):
        limits.refuse_costly([cost], "this", "Do less")


def test_one_solution_is_refused_in_the_singular(monkeypatch):
    monkeypatch.setattr(limits, "LIMIT_HOURS", 0)
    with pytest.raises(betheq.InputError, match="has 1 solution, which"):
        betheq.solve((4,))


@pytest.mark.parametrize("name", command_group.commands)
def test_help_is_grouped_and_its_examples_run(cli, name):
    status, text, _ = cli(name, "--help")
    assert status == 0 and max(map(len, text.splitlines())) <= 80
    assert re.findall(r"--[\w-]+", text.partition("Other options:")[2].partition("Examples:")[0]) == ["--help"]
    if name in ("show", "verify", "plot"):
        cli("spectrum", "-L", 6, "-o", "su2.json")
    for example in text.partition("Examples:\n")[2].splitlines():
        assert cli(*shlex.split(example, comments=True)[1:])[0] == 0, example


def test_the_verdict_on_a_spectrum_names_its_sector(cli):
    cli("spectrum", "-L", 4, "--momentum", 0, "-o", "sector.json")
    verdict = cli("verify", "sector.json")[1].splitlines()[-1]
    assert verdict.startswith("verified: 2 of 2 multiplets") and "at momentum k=0" in verdict
