"""Break each equation of the kernel in turn, and list the faults that no test notices.

    python -m tools.mutate [pytest's arguments]        # default: tests/dynamics/closed_forms

Each assignment and return of an `@equation`, or of a `@law` outside physics/, gets one fault: a
term that it adds is left out, its limit is removed, its last sign is flipped, or else it is a
quarter too large. Constants, and values that are not real numbers, are no equations. In a temporary
copy, all faults go in at once, each behind a switch, so that the kernel is compiled once. A clean
pass notes which faults would change a value in each test. Each fault then runs those tests, the
likeliest first, until one fails. Its timer needs Linux or macOS.
"""

import ast
import contextlib
import inspect
import os
import re
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pytest
from numba.extending import intrinsic, overload

ROOT = Path(__file__).parent.parent
LIMITS = ("min", "max", "clip", "minimum", "maximum")
PATIENCE_S = 10  # of processor time for one test: a fault that makes the solver crawl is caught
CHANGES, NO_NUMBER = 1, -1
IMPORT = "from __main__ import fault as _fault"

# The first is the number of the fault that is on. The others say what each fault has met with.
SWITCHES = np.zeros(10_000, dtype=np.int64)


@intrinsic
def _switches(_: Any) -> Any:
    """By their address, since Numba would freeze a global array."""
    pointer = numba.types.CPointer(numba.int64)

    def build(context: Any, builder: Any, *_: Any) -> Any:
        address = context.get_constant(numba.uintp, SWITCHES.ctypes.data)
        return builder.inttoptr(address, context.get_value_type(pointer))

    return pointer(), build


def fault(number: int, right: Any, factor: float, instead: Any = None) -> Any:
    """`right`; or, while this fault is on, `factor` times that or what stands `instead`."""
    if np.asarray(right).dtype.kind != "f":
        return right
    SWITCHES[number] = CHANGES
    return factor * (right if instead is None else instead) if SWITCHES[0] == number else right


@overload(fault, jit_options={"_nrt": False})
def _compiled_fault(number, right, factor, instead=None):
    def real(number, right, factor, instead=None):
        wrong = factor * (right if instead is None else instead)
        if wrong != right:
            _switches()[number] = CHANGES
        return wrong if _switches()[0] == number else right

    def other(number, right, factor, instead=None):
        _switches()[number] = NO_NUMBER
        return right

    return real if isinstance(right, numba.types.Float) else other


def broken(statement: Any, number: int) -> str:
    """Put a fault into the statement, and say what it is."""

    def switched(right: ast.expr, factor: float, *instead: ast.expr) -> ast.expr:
        arguments = [ast.Constant(number), right, ast.Constant(factor), *instead]
        return ast.Call(ast.Name("_fault", ast.Load()), arguments, [])

    value = statement.value
    unpacked = any(isinstance(target, ast.Tuple) for target in getattr(statement, "targets", ()))
    if isinstance(statement, ast.AugAssign):
        adds = isinstance(statement.op, ast.Add | ast.Sub)
        statement.value = switched(value, 0.0) if adds else switched(value, 1.0, ast.Constant(1.0))
        return "left out"
    if isinstance(value, ast.Call) and ast.unparse(value.func).split(".")[-1] in LIMITS:
        statement.value = switched(value, 1.0, value.args[0])
        return "no limit"
    if isinstance(value, ast.BinOp) and isinstance(value.op, ast.Add | ast.Sub):
        value.right = switched(value.right, -1.0)
        return "sign flipped"
    if isinstance(value, ast.Tuple):
        first = int(isinstance(value.elts[0], ast.Constant))
        value.elts[first] = switched(value.elts[first], 1.25)
    elif isinstance(value, ast.Call) and unpacked:
        value.args[0] = switched(value.args[0], 1.25)
    else:
        statement.value = switched(value, 1.25)
    return "× 1.25"


def plant_faults(copy: Path) -> dict[int, str]:
    faults: dict[int, str] = {}
    for file in sorted((copy / "shipsim").rglob("*.py")):
        tree, name = ast.parse(file.read_text(encoding="utf-8")), file.relative_to(copy)
        laws = list(filter(_is_compiled, tree.body))
        if not laws or "physics" in name.parts:
            continue
        for node in sorted(
            filter(_is_equation, ast.walk(ast.Module(laws, []))), key=lambda n: n.lineno
        ):
            text, number = ast.unparse(node), len(faults) + 1
            faults[number] = f"{name}:{node.lineno}: {text}  [{broken(node, number)}]"
        tree.body.insert(tree.body.index(laws[0]), *ast.parse(IMPORT).body)
        file.write_text(ast.unparse(tree), encoding="utf-8")
    return faults


def _is_compiled(node: Any) -> bool:
    marks = (ast.unparse(mark).partition("(")[0] for mark in getattr(node, "decorator_list", ()))
    return any(mark in ("law", "equation") for mark in marks)


def _is_equation(node: Any) -> bool:
    kinds = ast.Assign | ast.AnnAssign | ast.AugAssign | ast.Return
    return isinstance(node, kinds) and not isinstance(node.value, ast.Constant | None)


class Mutation:
    """A pytest plugin that runs the tests once for each fault."""

    def __init__(self, faults: dict[int, str]) -> None:
        self.faults = faults

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        met, words = {}, {test: _words(inspect.getsource(test.function)) for test in session.items}
        for test in session.items:
            SWITCHES[:] = 0
            if _fails(test):
                return True
            met[test] = SWITCHES.copy()
        session.config.pluginmanager.set_blocked("terminalreporter")
        session.config.option.tbstyle = "native"  # the cheapest
        signal.signal(signal.SIGPROF, lambda *_: pytest.fail("The solver crawls."))

        caught, tried, last = 0, 0, None
        for number, text in self.faults.items():
            suspects = [test for test in met if met[test][number] == CHANGES]
            if not suspects and any(seen[number] == NO_NUMBER for seen in met.values()):
                continue
            suspects.sort(key=lambda test: (test is not last, -len(words[test] & _words(text))))
            SWITCHES[0], tried = number, tried + 1
            if catcher := next((test for test in suspects if _fails(test, PATIENCE_S)), None):
                caught, last = caught + 1, catcher
            else:
                print(f"\nSurvives: {text}", end="", flush=True)
        print(f"\nThe tests catch {caught} of {tried} faults.")
        session.testsfailed = 0
        return True


def _words(text: str) -> set[str]:
    return set(re.findall("[a-z]{3,}", text.lower()))


def _fails(test: pytest.Item, patience: float = 0) -> bool:
    before = test.session.testsfailed
    signal.setitimer(signal.ITIMER_PROF, patience)
    test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return test.session.testsfailed > before


def main(arguments: list[str]) -> int:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
        mutation = Mutation(plant_faults(Path(folder)))
        os.environ |= {"SHIPSIM_CACHE_DIR": str(Path(folder, "cache")), "NUMBA_OPT": "1"}
        sys.path.insert(0, folder)
        return pytest.main(["-q", *(arguments or ["tests/dynamics/closed_forms"])], [mutation])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
