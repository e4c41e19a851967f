"""Compiles kernels, and keeps the machine code on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) is off: it would cost more than the arithmetic.
_numba: Any = numba  # its annotations lack these options
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz", "contract"}}


def kernel(function: F) -> F:
    """A function that only other kernels call."""
    return cast(F, _numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A kernel in the innermost loops, where passing the arrays would cost more than the work."""
    return cast(F, _numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function))


def strict(function: F) -> F:
    """A kernel that a proof rests on. The others take it for granted that no number is NaN."""
    options = _OPTIONS | {"fastmath": False}
    return cast(F, _numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It is cached together with all that it calls."""
    users_folder = _numba.config.CACHE_DIR
    _numba.config.CACHE_DIR = str(Path(users_folder or user_cache_path("plotplan")) / f"kernels-{_source_digest()}")
    try:
        return cast(F, _numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable
        return cast(F, _numba.njit(**_OPTIONS)(function))
    finally:
        _numba.config.CACHE_DIR = users_folder


def _source_digest() -> str:
    """numba notices a change in a cached function's own file only, so the folder is named after all kernels."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    marker = f"from {__name__} import".encode()
    return hashlib.sha256(b"".join(source for source in sources if marker in source)).hexdigest()[:12]
