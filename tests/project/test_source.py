"""Rules on the source that no linter holds."""

import ast
import re

from support import ROOT


def modules(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        yield path.relative_to(ROOT).as_posix(), ast.parse(path.read_text("utf-8"))


def types_in(module):
    """Its classes, and its aliases, which are the assignments to a name in CamelCase."""
    for node in module.body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            if isinstance(target, ast.Name) and re.fullmatch(r"_?[A-Z][a-z]\w*", target.id):
                yield target.id


def test_no_two_types_share_a_name():
    homes = {}
    for path, module in modules("gocos_pl"):
        for name in types_in(module):
            homes.setdefault(name, []).append(path)
    assert homes["Controller"] and homes["Constraints"]
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_test_patches_a_private_name():
    patched = [
        (path, argument.value)
        for path, module in modules("tests")
        for call in ast.walk(module)
        if isinstance(call, ast.Call) and re.search(r"setattr|patch", ast.unparse(call.func))
        for argument in call.args[:2]
        if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
    ]
    assert patched
    assert [one for one in patched if re.search(r"(^|\.)_[^_]\w*$", one[1])] == []
