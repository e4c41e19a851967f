"""Compiles kernels, and keeps the machine code on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from plotplan.solvers.compiled.cache import ByContent
from plotplan.solvers.compiled.linking import EntryCompiler, InnerKernel

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) is off: it would cost more than the arithmetic.
_numba: Any = numba  # its annotations lack these options
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz", "contract"}}
_ENTRY = _OPTIONS | {"no_cfunc_wrapper": True, "pipeline_class": EntryCompiler}
_INNER = _OPTIONS | {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "nopython": True}


def kernel(function: F) -> F:
    """A function that only other kernels call."""
    return cast(F, InnerKernel(function, _INNER))


def inlined(function: F) -> F:
    """A small kernel of the innermost loops. Inlining any more only slows the compiler."""
    return cast(F, InnerKernel(function, _INNER | {"forceinline": True}))


def expanded(function: F) -> F:
    """A kernel with one caller, into which it is written before compiling. A long caller is slow to optimise."""
    return cast(F, InnerKernel(function, _INNER | {"inline": "always"}))


def strict(function: F) -> F:
    """A kernel that a proof rests on. The others take it for granted that no number is NaN."""
    return cast(F, InnerKernel(function, _INNER | {"fastmath": False}))


def entry(function: F) -> F:
    """A kernel that Python calls. It is cached together with all that it calls."""
    users_locators = _numba.config.CACHE_LOCATOR_CLASSES
    _numba.config.CACHE_LOCATOR_CLASSES = f"{ByContent.__module__}.{ByContent.__name__}"
    try:
        return cast(F, _numba.njit(cache=True, **_ENTRY)(function))
    except RuntimeError:  # the cache folder is not writable
        return cast(F, _numba.njit(**_ENTRY)(function))
    finally:
        _numba.config.CACHE_LOCATOR_CLASSES = users_locators
