"""From an appraisal to an edit of its site."""

import numpy as np

from emcore.field.correction import Correction
from emcore.field.mt import MTSite
from emcore.field.site import Site
from emcore.tensor.appraisal import Appraisal, angles_in_words
from emcore.tensor.distortion import distortion_tensor


def correction_for(site: Site, appraisal: Appraisal) -> Correction:
    """What takes the appraised distortion out of `site`, which is the site that was appraised."""
    assert isinstance(site, MTSite)
    prepared, angles = appraisal.site, appraisal.distortion
    azimuth = float(prepared.rotation[0])
    # The appraisal may have reversed a field first. The two sites' real parts show how.
    raw = site.cleaned().with_one_error().turned_to(azimuth)
    whole = np.isfinite(raw.impedance).all(axis=(1, 2))
    first = np.flatnonzero(whole & (raw.period == prepared.period[0]))[0]
    reversal = prepared.impedance[0].real @ np.linalg.inv(raw.impedance[first].real)
    distortion = distortion_tensor(*(angle.median for angle in angles.values()))
    (xx, xy), (yx, yy) = (np.linalg.inv(distortion) @ reversal).tolist()
    return Correction(((xx, xy), (yx, yy)), azimuth, angles_in_words(angles))
