"""The rules of style that a program can check: docstrings, names, the size of files, and imports."""

import ast
import graphlib
from collections import defaultdict
from pathlib import Path

import grimp
import pytest

SOURCE = Path(__file__).parents[1] / "sca_desktop"
MOST_LINES = 360


def module_name(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


TEXTS = {module_name(path): path.read_text("utf-8") for path in sorted(SOURCE.rglob("*.py"))}
TREES = {module: ast.parse(text) for module, text in TEXTS.items()}
CLASSES = [
    (module, node)
    for module, tree in TREES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.ClassDef)
]


def is_overload(function):
    return any(ast.unparse(decorator) == "overload" for decorator in function.decorator_list)


def offered_functions():
    """The functions that an `__init__.pyi` lists, and the public ones of a module that it lists whole."""
    for stub in SOURCE.glob("*/__init__.pyi"):
        for line in ast.parse(stub.read_text("utf-8")).body:
            for alias in line.names if isinstance(line, ast.ImportFrom) else ():
                module = f"{stub.parent.name}.{line.module or alias.name}"
                for node in TREES[module].body:
                    if (
                        isinstance(node, ast.FunctionDef)
                        and not is_overload(node)
                        and (node.name == alias.name if line.module else not node.name.startswith("_"))
                    ):
                        yield module, node


def undocumented(definitions):
    assert len(definitions) > 20
    return [f"{module}.{node.name}" for module, node in definitions if not ast.get_docstring(node)]


def test_every_class_has_a_docstring():
    assert undocumented(CLASSES) == []


def test_every_function_that_a_package_offers_has_a_docstring():
    assert undocumented(list(offered_functions())) == []


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for module, node in CLASSES:
        homes[node.name].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_no_file_is_too_long():
    lengths = {module: len(text.splitlines()) for module, text in TEXTS.items()}
    assert {module: lines for module, lines in lengths.items() if lines > MOST_LINES} == {}


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    graph = grimp.build_graph("sca_desktop", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))
