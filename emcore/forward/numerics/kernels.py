"""Functions that numba compiles, when they are first needed.

Importing numba and loading its compiler takes half a second, and compiling for the first time
several. A program that only reads files, or inverts one sounding, need not wait for either.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, partial, update_wrapper
from typing import Any

Function = Callable[..., Any]

_is_plain = ContextVar("is_plain", default=False)


class Kernel:
    """`function`, compiled with numba's `options`. `plain` may give the same values in numpy."""

    def __init__(self, function: Function, plain: Function | None = None, **options: Any) -> None:
        update_wrapper(self, function)
        self._function = function
        self._plain = plain
        self._options = {"nogil": True, "error_model": "numpy", "cache": True} | options

    def __call__(self, *arguments: Any) -> Any:
        if self._plain and _is_plain.get():
            return self._plain(*arguments)
        return self._compiled(*arguments)

    @cached_property
    def _compiled(self) -> Any:
        from numba import njit

        try:
            return njit(**self._options)(self._function)
        except RuntimeError:  # a read-only install, and no home: each run compiles for itself
            return njit(**self._options | {"cache": False})(self._function)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks for when another kernel calls this one."""
        from numba import typeof

        return typeof(self._compiled)


def compiled(**options: Any) -> Callable[[Function], Any]:
    """A decorator that makes a `Kernel`, whose machine code is kept on disk."""
    options.setdefault("fastmath", {"contract"})
    return partial(Kernel, **options)


kernel = compiled()
inlined = compiled(forceinline=True, cache=False)


@contextmanager
def without_compiling() -> Iterator[None]:
    """Use the plain form of each kernel that has one: quicker for a few hundred calls."""
    before = _is_plain.set(True)
    try:
        yield
    finally:
        _is_plain.reset(before)
