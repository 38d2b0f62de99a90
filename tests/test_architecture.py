"""The package is layered as the manual says, and each module keeps to its own private names."""

import ast
import re
from importlib.util import resolve_name

import pytest
from helpers import ROOT

SOURCE = ROOT / "src"
MODULES = sorted((SOURCE / "betheq").rglob("*.py"))
# Each layer imports only from those before it.
LAYERS = [
    *(
        "version",
        "errors",
        "balls",
        "reading",
        "combinatorics",
        "algebra",
        "jobs",
        "qsystem",
        "engine",
        "lattice",
        "interface",
    ),
    *("systems", "elimination", "families", "results", "files", "display", "api", "cli"),
]
FAMILIES = {path.parent.name for path in (SOURCE / "betheq/_families").glob("*/chain.py")}
# Public in spite of their underscore.
STANDARD_NAMES = {"_replace", "_exit"}


def imported_names(path):
    """In full, such as betheq._reading.text.quote."""
    package = ".".join(path.parent.relative_to(SOURCE).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            dots = "." * node.level
            module = resolve_name(dots if node.module is None else dots + node.module, package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def layers_used_by(layer):
    paths = (SOURCE / "betheq" / f"_{layer}").rglob("*.py")
    names = [name.split(".") for path in paths for name in imported_names(path)]
    return {parts[1].removeprefix("_") for parts in names if parts[0] == "betheq"} - {layer}


def is_private(name):
    is_dunder = name.startswith("__") and name.endswith("__")
    return name.startswith("_") and not is_dunder


def foreign_private_names(source):
    """The private attributes and imported names that the source uses but does not define."""
    defined, attributes, imported = set(), set(), set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
            case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                defined.add(name)
            case ast.Attribute(attr=name):
                attributes.add(name)
            case ast.ImportFrom(names=aliases):
                imported.update(alias.name for alias in aliases)
    packages = {f"_{layer}" for layer in LAYERS}
    return set(filter(is_private, (attributes - defined) | imported)) - packages - STANDARD_NAMES


def test_every_package_is_a_layer():
    assert {path.relative_to(SOURCE).parts[1].removesuffix(".py") for path in MODULES} - {"__init__", "__main__"} <= {
        f"_{layer}" for layer in LAYERS
    }


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    assert layers_used_by(layer) <= set(LAYERS[: LAYERS.index(layer)])


def families_used_by(path):
    names = [name.split(".") for name in imported_names(path)]
    return {parts[2] for parts in names if parts[:2] == ["betheq", "_families"]} & FAMILIES


def test_a_family_is_named_only_by_the_registry_the_constructors_and_the_options():
    outside = [path for path in MODULES if path.parent.name not in FAMILIES]
    naming = {str(path.relative_to(SOURCE / "betheq")) for path in outside if families_used_by(path)}
    constructors = {"__init__.py", "_families/constructors.py", "_families/spaces.py"}
    assert naming == constructors | {"_families/options.py", "_cli/chain_options.py"}
    assert [path.name for path in outside if "betheq._families." in path.read_text()] == ["registry.py"]


@pytest.mark.parametrize("family", sorted(FAMILIES))
def test_a_family_imports_no_other_but_the_periodic_chain(family):
    paths = (SOURCE / "betheq/_families" / family).glob("*.py")
    assert set().union(*map(families_used_by, paths)) <= {family, "periodic"}
    assert list((ROOT / "tests/families" / family).glob("test_*.py"))


def test_each_folder_is_small_and_says_what_it_holds():
    for folder in {path.parent for path in MODULES}:
        assert len(list(folder.glob("*.py"))) <= 21
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text()))


def test_the_engine_knows_no_family():
    assert "engine" in layers_used_by("families")
    assert "families" not in layers_used_by("engine")


def test_no_module_uses_the_private_names_of_another():
    found = {str(path.relative_to(SOURCE)): foreign_private_names(path.read_text()) for path in MODULES}
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("problem._local", {"_local"}),
        ("problem._local = True", {"_local"}),
        ("from .chain import _check_sites", {"_check_sites"}),
        ("class A:\n  def f(self, other):\n    self._x = other._x", set()),
        ("from .._algebra import balls\npoint._replace(re=0).__class__", set()),
    ],
)
def test_private_names_are_found(source, names):
    assert foreign_private_names(source) == names


def test_the_manual_names_only_files_that_exist():
    text = "".join(page.read_text() for page in (ROOT / "docs").rglob("*.md"))
    names = re.findall(r"`(_\w+/[\w/.]*)`", text)
    assert len(names) > 10 and [name for name in names if not (SOURCE / "betheq" / name).exists()] == []
