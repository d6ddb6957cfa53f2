"""Compiling the kernel once, and keeping it on disk."""

import hashlib
import inspect
import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import overload, register_jitable

from shipsim import physics
from shipsim.cache import cache_folder
from shipsim.physics.elementwise import ON_FLOATS
from shipsim.physics.law import LAWS
from shipsim.simulation.kernel import assembly, calls
from shipsim.simulation.kernel.assembly import RECORD_TYPES

_log = logging.getLogger("shipsim")

# Nothing in the kernel allocates or raises, so it can do without reference counts and checks.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@dataclass(frozen=True)
class Kernel:
    """The entry points of `calls`. They skip Numba's dispatch, so their types must be exact."""

    rates: Callable[..., Any]
    jacobian: Callable[..., Any]
    observe: Callable[..., Any]


@cache
def kernel() -> Kernel:
    if numba.config.DISABLE_JIT:  # for a debugger or a coverage tool
        quiet = np.errstate(all="ignore")
        return Kernel(quiet(calls.rates), quiet(calls.jacobian), quiet(calls.observe))
    for function in LAWS:
        register_jitable(**_OPTIONS)(function)
    for function, on_floats in ON_FLOATS:
        _overload(function, on_floats)
    folder = cache_folder(f"kernel-{_digest_of_sources()}")
    if folder is None or not _keep_if_whole(folder):
        kept = "It is kept for later runs" if folder else "No folder is writable to keep it in"
        _log.warning("Compiling the simulator, which takes some seconds. %s.", kept)

    vector, matrix, slots = numba.float64[::1], numba.float64[:, ::1], numba.int64[::1]
    common = (vector, numba.float64, vector, vector, slots)
    compiled = Kernel(
        _compile(calls.rates, (*common, vector), folder),
        _compile(calls.jacobian, (*common, vector, vector, matrix), folder),
        _compile(calls.observe, (matrix, vector, vector, vector, slots, slots, matrix), folder),
    )
    if folder is not None:
        _seal(folder)
    return compiled


def _overload(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    overload(function, jit_options=_OPTIONS)(lambda a, b: body)


def _compile(function: Callable[..., Any], signature: Any, folder: Path | None) -> Any:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return numba.njit(cache=folder is not None, **_OPTIONS)(function).compile(signature)
    except OSError:  # a full disk, say
        if folder is None:
            raise
        return _compile(function, signature, None)
    finally:
        numba.config.CACHE_DIR = usual


def _digest_of_sources() -> str:
    """Numba's own check misses edits to functions in other files."""
    digest = hashlib.sha256(numba.__version__.encode())
    # Numba compiles afresh when any of these changes, and the user must be told of the wait.
    digest.update(f"{sys.version} {calls.__file__} {Path(calls.__file__).stat().st_mtime}".encode())
    sources = {Path(function.__code__.co_filename) for function in LAWS}
    sources |= {Path(inspect.getfile(base)) for kind in RECORD_TYPES for base in kind.__mro__[:-1]}
    sources |= {Path(__file__), Path(inspect.getfile(ON_FLOATS[0][0]))}
    sources.add(Path(physics.__file__).parent.parent / "units.py")
    digest.update(assembly.source().encode())
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _keep_if_whole(folder: Path) -> bool:
    """Empties a cache that is not as it was sealed: Numba would run damaged machine code."""
    with suppress(OSError):
        if _seal_of(folder).exists():
            return True
    for file in _kept_in(folder):
        with suppress(OSError):
            file.unlink()
    return False


def _seal(folder: Path) -> None:
    with suppress(OSError):
        _seal_of(folder).touch()


def _seal_of(folder: Path) -> Path:
    """An empty file named for the contents, so that runs side by side cannot spoil each other's."""
    digest = hashlib.sha256()
    for file in _kept_in(folder):
        digest.update(file.read_bytes())
    return folder / f"whole-{digest.hexdigest()[:16]}"


def _kept_in(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.nb[ic]"))
