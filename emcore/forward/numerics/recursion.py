"""The recursion that MT and DC share, in plain numpy. Their kernels give the same, sooner.

Each layer carries c from its base to its top by

    c' = s (c + s t) / (s + c t),

and c = s in the half-space. The first axis of `s` and `t` runs down the layers.
"""

import numpy as np

from emcore.checks import Array


def at_each_top(s: Array, t: Array) -> list[Array]:
    """c at the top of each layer, from the surface down."""
    tops = [s[-1] * np.ones(t.shape[1:])]
    for own, tanh in zip(s[-2::-1], t[::-1], strict=True):
        below = tops[-1]
        tops.append(own * (below + own * tanh) / (own + below * tanh))
    return tops[::-1]


def slopes(s: Array, t: Array, t_slopes: Array | float = 0.0) -> Array:
    """d c / d ln s at the surface, for each layer's s. `t_slopes` is d t / d ln s."""
    tops = np.array(at_each_top(s, t))
    c, s = tops[1:], s[:-1]
    share = s / (s + c * t) ** 2
    own = share * (t * (c * c + s * s + 2 * s * c * t) + t_slopes * (s * s - c * c))
    found = np.concatenate([own, tops[-1:]])
    found[1:] *= np.cumprod(share * s * (1 - t * t), axis=0)
    return found
