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


@pytest.mark.skipif(not real_lines.METZABOK.exists(), reason="the real lines are not here")
@pytest.mark.slow
def test_sites_that_are_hard_to_fit_do_not_put_false_layers_in_the_lake():
    result = emcore.invert_line(**real_lines.metzabok() | {"known": None})
    for site in result.sites[2:7]:
        water = site.earth.resistivity_at([1, 4, 8, 14])
        assert np.abs(np.log10(water / real_lines.LAKE)).max() < np.log10(2)
