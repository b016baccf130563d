"""The first promise: a program written against a release keeps working. Things may be added, and nothing else."""

import importlib
import subprocess
import sys

import pytest

from support import surface

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
ANY_NUMBER = ("VAR_POSITIONAL", "VAR_KEYWORD")


def call_breaks(then, now):
    """The parameters that make a call fit for `then` fail, or mean something else, with `now`."""
    kept = {name: (place, kind, default) for place, (name, kind, default) in enumerate(now)}
    broken = []
    for place, (name, kind, default) in enumerate(then):
        new_place, new_kind, new_default = kept.pop(name, (None, None, None))
        moved = kind in BY_POSITION and new_place != place
        if moved or new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or default not in (None, new_default):
            broken.append(name)
    return broken + [name for name, (_, kind, default) in kept.items() if default is None and kind not in ANY_NUMBER]


def breaks(then, now):
    if "parameters" in then:
        return call_breaks(then["parameters"], now["parameters"])
    if "members" not in then:
        return [] if then == now else ["its value"]
    broken = [f"base {base}" for base in then["bases"] if base not in now["bases"]]
    for name, parameters in then["members"].items():
        if name not in now["members"] or (parameters is None) != (now["members"][name] is None):
            broken.append(name)
        elif parameters is not None:
            broken += [f"{name}({one})" for one in call_breaks(parameters, now["members"][name])]
    return broken


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a, b=1, d=0, c=2, *, e=3: 0, []),
        (lambda a, *, b=1, c=2: 0, ["b"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["b"]),
        (lambda a, b=5, *, c=2: 0, ["b"]),
        (lambda a, b, *, c=2: 0, ["b"]),
        (lambda a, b=1, *, see=2: 0, ["c"]),
        (lambda a, b=1, *, c=2, d: 0, ["d"]),
    ],
)
def test_which_changes_of_a_function_count_as_breaks(now, broken):
    assert breaks(surface.described(lambda a, b=1, *, c=2: 0), surface.described(now)) == broken


def test_names_keep_their_modules_arguments_and_members(release):
    found = {}
    for dotted, then in release["names"].items():
        module, _, name = dotted.rpartition(".")
        found[dotted] = breaks(then, surface.described(getattr(importlib.import_module(module), name)))
    assert {name: broken for name, broken in found.items() if broken} == {}


def test_star_imports_bring_the_same_names(release):
    for package, names in release["star_imports"].items():
        brought = {}
        exec(f"from {package} import *", brought)
        assert set(names) <= brought.keys(), package


@pytest.mark.parametrize("package", surface.PACKAGES)
@pytest.mark.slow
@pytest.mark.long
def test_a_released_module_can_be_a_programs_first_import(release, package):
    """In this process every package has been imported already, which could hide a path that depends on that."""
    paths = [name.rpartition(".")[::2] for name in release["names"] if name.startswith(f"kinband.{package}.")]
    lines = [f"import {module}" for module in reversed(release["modules"][package])]
    lines += [f"from {module} import {name}" for module, name in paths]
    done = subprocess.run([sys.executable, "-W", "error", "-c", "\n".join(lines)], capture_output=True, text=True)
    assert paths and (done.returncode, done.stderr) == (0, "")


def option_breaks(then, now):
    return (
        now is None
        or now["required"] > then["required"]
        or now["repeats"] < then["repeats"]
        or now["values"] != then["values"]
        or (not then["required"] and now["default"] != then["default"])
        or bool(now["choices"] and not (then["choices"] and set(then["choices"]) <= set(now["choices"])))
    )


def test_commands_keep_their_arguments_and_flags(release):
    commands = surface.commands()
    for line, then in release["commands"].items():
        was, now = (dict(enumerate(one["arguments"])) | one["options"] for one in (then, commands[line]))
        assert [key for key in was if option_breaks(was[key], now.get(key))] == [], line
        assert [key for key in now if key not in was and now[key]["required"]] == [], line


def test_routes_keep_their_parameters(release):
    routes = surface.routes()
    for route, then in release["routes"].items():
        assert then.keys() <= routes[route].keys(), route
        assert [name for name, required in routes[route].items() if required and not then.get(name)] == [], route
