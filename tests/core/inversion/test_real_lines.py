import numpy as np
import pytest

import emcore
import real_lines


@pytest.mark.skipif(not real_lines.METZABOK.exists(), reason="the real lines are not here")
@pytest.mark.slow
def test_metzabok_agrees_with_the_published_models_at_their_misfit():
    line = real_lines.metzabok(published_gates=True, stations=range(6, 11))
    residuals = [
        emcore.Misfit(data).residuals(data.survey.predict(real_lines.published_earth(data.name)))
        for data in line["soundings"]
    ]
    result = emcore.invert_line(**line, target=np.sqrt(np.mean(np.square(residuals))))
    assert result.converged
    for site in result.sites:
        compared = real_lines.against_published(site)
        assert site.earth.resistivity[0] == real_lines.LAKE
        assert compared.decades_apart < 0.2
        assert compared.conductance == pytest.approx(compared.published_conductance, rel=0.1)
