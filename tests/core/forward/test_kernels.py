"""A kernel's plain form gives what the compiled one does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from emcore import DCSurvey, LayeredEarth, MTSurvey
from emcore.forward.numerics.kernels import Kernel, without_compiling

SURVEYS = [MTSurvey(np.logspace(-5, 5, 21)), DCSurvey(np.logspace(0, 4, 17))]


@pytest.mark.parametrize("survey", SURVEYS, ids=["MT", "DC"])
@pytest.mark.parametrize("layers", [1, 2, 5, 60])
def test_plain_responses_and_jacobians_match_the_compiled(survey, layers):
    random = np.random.default_rng(layers)
    rows = 10 ** random.uniform(-2, 5, (20, layers))
    earth = LayeredEarth(rows[0], 10 ** random.uniform(-2, 5, layers - 1))
    with without_compiling():
        responses, jacobian = survey.predict_many(earth, rows), survey.jacobian(earth)
    assert_allclose(responses, survey.predict_many(earth, rows), rtol=1e-8)
    level = np.abs(responses[0])[:, None]
    assert_allclose(jacobian / level, survey.jacobian(earth) / level, atol=1e-8)


def test_the_plain_form_is_used_only_where_it_was_asked_for():
    def one():
        return 1

    kernel = Kernel(one, plain=lambda: 2, cache=False)
    with without_compiling():
        assert kernel() == 2
    assert kernel() == 1
