"""Four complex numbers that a kernel treats as one, so that it solves four problems at once.

They lie along the last axis of an array from `zeros`. A kernel takes them out with `load`, works on
them with +, − and *, and puts them back with `store`. Each step is then one or two vector
instructions, which numba does not find by itself in so short a loop. Nothing checks the bounds.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from emcore.checks import Array

LANES = 4
_DOUBLES = 2 * LANES  # real and imaginary parts take turns
_VECTOR = ir.VectorType(ir.DoubleType(), _DOUBLES)
_SWAPPED = [i ^ 1 for i in range(_DOUBLES)]
_REAL_TWICE = [i & ~1 for i in range(_DOUBLES)]
_IMAG_TWICE = [i | 1 for i in range(_DOUBLES)]
_FUSED = ("contract",)


def empty(*shape: int) -> Array:
    """Of shape (*shape, LANES). Each set of lanes fills one line of the processor's cache."""
    count = math.prod(shape) * _DOUBLES
    spare = np.empty(count + _DOUBLES)
    skip = -spare.ctypes.data // 8 % _DOUBLES
    return spare[skip : skip + count].view(complex).reshape(*shape, LANES)


def zeros(*shape: int) -> Array:
    array = empty(*shape)
    array.fill(0)
    return array


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _instruction(result: Any, write: Callable[..., Any], *arguments: Any) -> tuple[Any, Any]:
    """What numba asks of an intrinsic: its signature, and a function that writes its code."""
    return result(*arguments), lambda _context, code, _signature, values: write(code, *values)


def _picked(code: Any, vector: Any, order: list[int]) -> Any:
    return code.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), _DOUBLES)(order))


def _address(context: Any, code: Any, kind: Any, array: Any, index: Any) -> Any:
    if kind.dtype != types.complex128 or kind.layout != "C":
        raise TypeError("lanes lie in a contiguous complex array")
    first = context.make_array(kind)(context, code, array).data
    return code.gep(code.bitcast(first, _VECTOR.as_pointer()), [index])


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """array.reshape(-1, LANES)[index]"""

    def write(context: Any, code: Any, _signature: Any, values: Any) -> Any:
        return code.load(_address(context, code, array, *values), align=8)

    return _lanes(array, types.intp), write


@intrinsic
def store(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    """array.reshape(-1, LANES)[index] = value"""

    def write(context: Any, code: Any, _signature: Any, values: Any) -> None:
        code.store(values[2], _address(context, code, array, *values[:2]), align=8)

    return types.void(array, types.intp, _lanes), write


@intrinsic
def every(_typing: Any, number: Any) -> Any:
    """A real number in every lane."""

    def write(code: Any, real: Any) -> Any:
        return _picked(
            code, code.insert_element(_VECTOR(None), real, ir.IntType(32)(0)), [0, 1] * LANES
        )

    return _instruction(_lanes, write, types.float64)


@intrinsic
def is_zero(_typing: Any, z: Any) -> Any:
    """In every lane."""

    def write(code: Any, z: Any) -> Any:
        bits = ir.IntType(_DOUBLES)
        differs = code.bitcast(code.fcmp_unordered("!=", z, _VECTOR(None)), bits)
        return code.icmp_unsigned("==", differs, bits(0))

    return _instruction(types.boolean, write, _lanes)


@intrinsic
def reciprocal(_typing: Any, z: Any) -> Any:
    def write(code: Any, z: Any) -> Any:
        squares = code.fmul(z, z)
        conjugate = code.fmul(z, _VECTOR([1.0, -1.0] * LANES))
        return code.fdiv(conjugate, code.fadd(squares, _picked(code, squares, _SWAPPED)))

    return _instruction(_lanes, write, _lanes)


@intrinsic
def times_i(_typing: Any, z: Any) -> Any:
    return _instruction(_lanes, _times_i, _lanes)


@intrinsic
def times_real(_typing: Any, a: Any, b: Any) -> Any:
    """a · Re b"""
    return _instruction(_lanes, _times_real, _lanes, _lanes)


@intrinsic
def times_imag(_typing: Any, a: Any, b: Any) -> Any:
    """a · Im b"""
    return _instruction(_lanes, _times_imag, _lanes, _lanes)


def _times_i(code: Any, z: Any) -> Any:
    return code.fmul(_picked(code, z, _SWAPPED), _VECTOR([-1.0, 1.0] * LANES))


def _times_real(code: Any, a: Any, b: Any) -> Any:
    return code.fmul(a, _picked(code, b, _REAL_TWICE), flags=_FUSED)


def _times_imag(code: Any, a: Any, b: Any) -> Any:
    return code.fmul(a, _picked(code, b, _IMAG_TWICE), flags=_FUSED)


def _sum(code: Any, a: Any, b: Any) -> Any:
    return code.fadd(a, b, flags=_FUSED)


def _product(code: Any, a: Any, b: Any) -> Any:
    return _sum(code, _times_real(code, a, b), _times_imag(code, _times_i(code, a), b))


def _define(symbol: Any, write: Callable[[Any, Any, Any], Any]) -> None:
    @intrinsic
    def apply(_typing: Any, a: Any, b: Any) -> Any:
        return _instruction(_lanes, write, _lanes, _lanes)

    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _lanes else None)


_define(operator.add, _sum)
_define(operator.sub, lambda code, a, b: code.fsub(a, b))
_define(operator.mul, _product)
