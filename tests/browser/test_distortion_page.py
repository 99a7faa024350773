import re

import emcore
from support import edi, sites, tensor


def test_the_amplitude_tensor_moves_and_the_phase_tensor_does_not(visit):
    visitor = visit("?page=distortion")
    visitor.finds("phase tensor stays still")
    before = visitor.column("distortion-ellipses-ellipses", "angle")
    visitor.type("twist", -30)
    visitor.finds("skew turns by -3")
    after = visitor.column("distortion-ellipses-ellipses", "angle")
    moved = [abs(a - b) > 1e-6 for a, b in zip(before, after, strict=True)]
    assert moved == [False] * 48 + [True] * 16
    visitor.unfold("Samples and search")
    visitor.page.locator(".control-search select").select_option(index=1)  # slow enough to stop
    visitor.click("Recovery")
    visitor.finds("Working. Median errors")
    visitor.click("Stop")
    visitor.finds("Stopped")


def test_a_file_is_appraised_downloaded_and_inverted(visit):
    visitor = visit("?page=distortion")
    visitor.upload("site.edi", edi(emcore.tensor.distortion_tensor(30, -10, 5) @ tensor()))
    visitor.finds("the site's own tensors")
    visitor.click("Appraise")
    visitor.finds(re.compile(r"Twist (29|30)\.\d ± 0\.\d\d°"))
    (corrected,) = sites(visitor.download("↓ Corrected EDI"))
    assert abs(corrected.impedance[:, 0, 0] / corrected.impedance[:, 0, 1]).max() < 0.02
    visitor.click("Invert it")
    visitor.sees("site.edi: Corrected for galvanic distortion")
    visitor.finds("Converged")
