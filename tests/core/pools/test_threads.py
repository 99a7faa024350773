import pytest

from emcore.pools.mapping import attempts, mapped


@pytest.mark.parametrize("workers", [1, 3])
def test_results_and_failures_keep_their_order(workers):
    first, failure, last = attempts(lambda x: 6 / x, [1, 0, 3], workers)
    assert (first, type(failure), last) == (6, ZeroDivisionError, 2)
    results = mapped(lambda x: 6 / x, [1, 0, 3], workers)
    assert next(results) == 6
    with pytest.raises(ZeroDivisionError):
        next(results)
