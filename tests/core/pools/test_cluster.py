import time

import pytest
from distributed import Event

from clusters import local_cluster
from emcore import InputError
from emcore.pools.batches import spread
from emcore.pools.cluster import client_of
from emcore.pools.mapping import attempts, mapped

pytestmark = pytest.mark.slow


def test_results_and_failures_keep_their_order_by_address_or_client(cluster):
    assert list(mapped(lambda x: x * x, range(300), scheduler=cluster)) == [
        x * x for x in range(300)
    ]
    first, failure, last = attempts(lambda x: 6 / x, [1, 0, 3], scheduler=client_of(cluster))
    assert (first, type(failure), last) == (6, ZeroDivisionError, 2)
    assert "in <lambda>" in failure.__notes__[0]


def test_closing_leaves_the_cluster_nothing_to_do(cluster, tmp_path):
    def work(number):
        (tmp_path / str(number)).touch()
        Event("go").wait(30)

    client = client_of(cluster)
    batches = spread(work, int, range(100), scheduler=cluster)
    while len(list(tmp_path.iterdir())) < 2:
        next(batches)
    batches.close()
    while any(client.processing().values()):
        time.sleep(0.01)
    Event("go", client).set()
    assert list(mapped(abs, [-1, -2], scheduler=cluster)) == [1, 2]
    assert len(list(tmp_path.iterdir())) <= 4


def test_the_loss_of_a_cluster_is_said_and_not_waited_out(monkeypatch):
    monkeypatch.setattr("emcore.pools.cluster._PATIENCE", 0)
    monkeypatch.setattr("emcore.pools.cluster._LOOK_EVERY", 0)
    with local_cluster(processes=False, workers=1) as cluster:
        address = cluster.scheduler_address
        one, other = (spread(time.sleep, float, [0] * 10**6, scheduler=address) for _ in range(2))
        next(one), next(other)
        cluster.sync(cluster.workers[0].close)
        with pytest.raises(InputError, match="lost all its workers"):
            list(one)
        client_of(address).close()
        with pytest.raises(InputError, match="scheduler has gone"):
            list(other)


@pytest.mark.parametrize(("scheduler", "cause"), [(3, "an address or"), ("no://where", "answers")])
def test_what_is_no_scheduler_is_refused(scheduler, cause):
    with pytest.raises(InputError, match=cause):
        list(mapped(abs, [1], scheduler=scheduler))
