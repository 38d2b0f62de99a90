"""The examples and the code in the manual run."""

import json
import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from helpers import ROOT, output_of

import betheq

EXAMPLES = {
    "papers_table": "5        297         5",
    "singular_states": "u = 0.866025+0.000000j: Bethe equation holds",
    "t_j_model": "x^2 + (-10)*x + 20",
    "konishi": "Konishi: gamma_1 = 12\n",
    "neel_overlaps": "Both formulas agree with the vectors.",
    "traces": "tr H^0 = 256\ntr H^1 = 1024\n",
    "conjectures": "minimality holds on 29 of 29 diagrams\nBelow the minimal extension:\n  (3, 2) with 2|1",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_examples(path):
    assert EXAMPLES[path.stem] in output_of(sys.executable, path)


def test_the_notebook(tmp_path):
    """Every cell but the one that installs, which .ci/run does in its own way."""
    cells = json.loads((ROOT / "examples/tour.ipynb").read_text())["cells"]
    installation, *code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert installation.startswith("%pip install")
    printed = output_of(sys.executable, "-c", "\n".join(code), cwd=tmp_path)
    assert "S.S per site: -0.443168" in printed  # VarBench: 4 S.S = −354.534213 for 200 sites
    assert "x^3 + (-20)*x^2 + 116*x + (-200)" in printed and "14 solutions verified" in printed
    assert {file.stem for file in tmp_path.glob("*.pdf")} == {"density", "spinons", "twist-four", "conjugates"}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda path: path.name
)
def test_the_manual(page, tmp_path):
    """Runs the Python and console blocks, and compares the output that is shown; "..." stands for any lines."""
    text, environment = page.read_text(), os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    if blocks := re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        output_of(sys.executable, "-c", "\n".join(blocks), cwd=tmp_path)
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, shown in re.findall(r"\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
            printed = output_of(command, shell=True, cwd=tmp_path, env=environment)
            assert all(piece in printed for piece in shown.split("...\n")), printed
    # .ci/run itself runs the make targets.
    assert set(re.findall(r"^make (\S+)", text, re.MULTILINE)) <= set(
        re.findall(r"make (\S+)", (ROOT / ".ci/run").read_text())
    )
    assert all((page.parent / link).exists() for link in re.findall(r"\]\((?!http)([^)#]+)", text))


def test_each_chain_of_the_readme_gives_a_table_a_file_and_a_figure(cli):
    rows = re.findall(r"\| `betheq (solve [^`]*)` \| `([^`]*)` \|", (ROOT / "README.md").read_text())
    assert len(rows) == 10
    for command, arguments in rows:
        status, table, _ = cli(*shlex.split(command), "-o", "result.json")
        wanted = eval(f"solve({arguments})", dict(vars(betheq)))
        assert status == 0 and table.startswith(f"{len(wanted)} of {len(wanted)} ")
        assert betheq.verify("result.json").problem == wanted.problem
        assert cli("plot", "result.json", "-o", "figure.png")[0] == 0


def test_every_public_name_is_documented():
    assert [name for name in betheq.__all__ if not re.search(rf"`{name}\b", (ROOT / "docs/api.md").read_text())] == []
