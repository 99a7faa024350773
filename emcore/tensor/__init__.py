"""The impedance tensor, and its galvanic distortion. Tensors have shape (..., 2, 2)."""

from emcore.field.rotation import rotate, rotate_errors
from emcore.tensor.appraisal import Appraisal, appraise, appraise_steps
from emcore.tensor.decomposition import (
    TensorParameters,
    amplitude_tensor,
    phase_function,
    phase_tensor,
    tensor_parameters,
)
from emcore.tensor.distortion import distortion_angles, distortion_tensor
from emcore.tensor.groom_bailey import GroomBailey, groom_bailey
from emcore.tensor.preparation import distort
from emcore.tensor.sampling import Estimate
from emcore.tensor.strike import Strike, estimate_strike

__all__ = [
    "Appraisal",
    "Estimate",
    "GroomBailey",
    "Strike",
    "TensorParameters",
    "amplitude_tensor",
    "appraise",
    "appraise_steps",
    "distort",
    "distortion_angles",
    "distortion_tensor",
    "estimate_strike",
    "groom_bailey",
    "phase_function",
    "phase_tensor",
    "rotate",
    "rotate_errors",
    "tensor_parameters",
]
