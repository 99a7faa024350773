"""Complex arithmetic that the compiler can vectorise.

A call to the C library's exp or sin, or a checked division, makes a whole loop run one element at
a time. These have no calls and no branches, and are as accurate.
"""

import math

import numpy as np

from emcore.forward.numerics.kernels import inlined

_GONE = 150.0  # exp(−150) counts as 0, which keeps its square clear of slow subnormal numbers
# Each constant in two parts, the first short enough that its whole multiples are exact.
_LN2 = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_PI = 3.14159265346825122833e00, 1.21542010130123844986e-10
_EXP = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_COS = tuple((-1) ** n / math.factorial(2 * n) for n in range(11, -1, -1))
_SIN = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(10, -1, -1))


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inlined
def fade(loss: float) -> float:
    """exp(−loss), for 0 ≤ loss. It may be infinite."""
    x = min(loss, _GONE)
    halvings = np.rint(x * (1 / math.log(2)))
    power_of_two = np.int64((1023 - np.int32(halvings)) << 52).view(np.float64)
    size = power_of_two * _polynomial(_EXP, halvings * _LN2[0] - x + halvings * _LN2[1])
    return size * (loss < _GONE)


@inlined
def decay(loss: float, turn: float) -> complex:
    """exp(−loss − i·turn), for 0 ≤ turn ≤ loss. They may be infinite."""
    angle = min(turn, _GONE)
    half_turns = np.rint(angle * (1 / math.pi))
    size = fade(loss) * (1 - 2 * (np.int32(half_turns) & 1))
    rest = half_turns * _PI[0] - angle + half_turns * _PI[1]
    square = rest * rest
    return complex(size * _polynomial(_COS, square), size * rest * _polynomial(_SIN, square))


@inlined
def scaled(z: complex, factor: float) -> complex:
    """z times a real number, which numba would otherwise first make complex."""
    return complex(z.real * factor, z.imag * factor)


@inlined
def reciprocal(z: complex) -> complex:
    return scaled(z.conjugate(), 1 / (z.real * z.real + z.imag * z.imag))
