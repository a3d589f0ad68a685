"""Make every small change to a solution, one at a time, and see which `check` lets through."""

import ast
import copy

import course

_SWAPS = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Div, ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
}


def _changes(node):
    """Pairs of a field of `node` and another value for it."""
    if isinstance(node, ast.BinOp):
        return [("op", other()) for other in _SWAPS.get(type(node.op), [])]
    if isinstance(node, ast.Compare):
        return [("ops", [other()]) for other in _SWAPS.get(type(node.ops[0]), [])]
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        step = 1 if node.value < 100 else node.value // 10
        return [("value", node.value + step), ("value", node.value - step)]
    return []


def survivors(name, fewest=5):
    """The source of each changed solution that still passes."""
    statements = [node for path in course.SOLUTIONS for node in course.statements(path)]
    original = next(node for node in statements if getattr(node, "name", "") == name)
    namespace, passed = dict(course.solution(name).__globals__), {}
    for index, node in enumerate(ast.walk(original)):
        for field, value in _changes(node):
            mutant = copy.deepcopy(original)
            setattr(list(ast.walk(mutant))[index], field, value)
            exec(source := ast.unparse(mutant), namespace)
            passed[source] = course.verdict_on(name, namespace[name]).passed
    assert len(passed) >= fewest
    return [source for source in passed if passed[source]]
