"""Compiles kernels, and keeps the machine code on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from plotplan.solvers.compiled.cache import ByContent

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) is off: it would cost more than the arithmetic.
_numba: Any = numba  # its annotations lack these options
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz", "contract"}}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A function that only other kernels call."""
    return cast(F, _numba.njit(**_INNER)(function))


def inlined(function: F) -> F:
    """A small kernel of the innermost loops. Inlining any more only slows the compiler."""
    return cast(F, _numba.njit(forceinline=True, **_INNER)(function))


def expanded(function: F) -> F:
    """A kernel with one caller, into which it is written before compiling.

    numba optimises each kernel together with all that it calls, so every level of calls does that work over again.
    """
    return cast(F, _numba.njit(inline="always", **_INNER)(function))


def strict(function: F) -> F:
    """A kernel that a proof rests on. The others take it for granted that no number is NaN."""
    return cast(F, _numba.njit(**_INNER | {"fastmath": False})(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It is cached together with all that it calls."""
    users_locators = _numba.config.CACHE_LOCATOR_CLASSES
    _numba.config.CACHE_LOCATOR_CLASSES = f"{ByContent.__module__}.{ByContent.__name__}"
    try:
        return cast(F, _numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # the cache folder is not writable
        return cast(F, _numba.njit(**_OPTIONS)(function))
    finally:
        _numba.config.CACHE_LOCATOR_CLASSES = users_locators
