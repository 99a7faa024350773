"""Electromagnetic soundings: forward models, data forms, inversion and files.

The public interface is `__all__`, here and in the sub-packages that it lists. Names load on
first use, so that importing this package does not wait for numba or scipy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
