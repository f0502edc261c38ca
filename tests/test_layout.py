"""The import order of docs/architecture.md."""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src"
ORDER = [
    "error",
    "geometry",
    "params",
    "robot",
    "world",
    "perception",
    "route",
    "planner",
    "behaviour",
    "guard",
    "controller",
    "io",
    "tools",
]


def expand(tree):
    """The paths of a `use` tree, each as a list of names."""
    tree = re.sub(r"\s+as\s+\w+|\s", "", tree)
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = ",".join(group[1] + name for name in group[2].split(",") if name)
        tree = tree[: group.start()] + paths + tree[group.end() :]
    return [path.split("::") for path in tree.split(",")]


def read(source):
    """The code of each module by its path, without comments and tests."""
    modules = {}
    for file in source.rglob("*.rs"):
        path = tuple(part for part in file.relative_to(source).with_suffix("").parts if part != "mod")
        if path[0] not in ("lib", "bin") and "tests" not in path:
            code = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]
            modules[path] = re.sub(r"(?m)^\s*//.*", "", code)
    return modules


def absolute(module, path):
    if path[0] == "crate":
        return tuple(path[1:])
    ups = path.count("super")
    return module[: len(module) - ups] + tuple(path[ups:])


def imports(module, code):
    """What a module names of the crate. What it only hands on with `pub use` from inside itself does not count."""
    used = [path for tree in re.findall(r"\buse ((?:crate|super)::[^;]*);", code) for path in expand(tree)]
    rest = re.sub(r"\buse [^;]*;|pub\(in [^)]*\)", "", code)
    used += [path.split("::") for path in re.findall(r"(?<![$\w])(?:crate|super)(?:::\w+)+", rest)]
    return [absolute(module, path) for path in used]


def home(modules, path):
    """The module that defines the item at `path`, through any `pub use`."""
    module = next(path[:length] for length in range(len(path), -1, -1) if path[:length] in modules or not length)
    for tree in re.findall(r"pub(?:\([^)]*\))? use ([^;]*);", modules.get(module, "")):
        for handed_on in expand(tree):
            if (handed_on[-1],) == path[len(module) : len(module) + 1] and absolute(module, handed_on) != path:
                return home(modules, absolute(module, handed_on))
    return module


def against_the_order(modules):
    return [
        f"{'/'.join(module)} imports {'::'.join(path)}"
        for module, code in modules.items()
        for path in imports(module, code)
        if path[0] not in ORDER[: ORDER.index(module[0]) + 1]
    ]


def circle(modules):
    graph = {
        module: {home(modules, path) for path in imports(module, code)} - {module} for module, code in modules.items()
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return ["/".join(module) for module in error.args[1]]
    return None


def test_a_folder_imports_only_those_above_it_and_by_their_own_paths():
    assert against_the_order(read(SOURCE)) == []


def test_no_files_import_each_other_in_a_circle():
    assert circle(read(SOURCE)) is None


@pytest.mark.parametrize("line", ["use crate::{world::World, guard::Guard};", "use crate::Pose;", "crate::io::f();"])
def test_an_import_from_below_or_through_the_root_is_found(line):
    assert len(against_the_order({("route", "local"): line})) == 1


def test_a_circle_through_a_folders_front_is_found():
    modules = {
        ("route",): "pub(crate) use a::A;\npub use b::{B, C};",
        ("route", "a"): "use super::B;",
        ("route", "b"): "use crate::route::A;",
    }
    assert set(circle(modules)) == {"route/a", "route/b"}
