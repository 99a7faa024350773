"""Work that gives way to visitors' moves."""

import os
import sys
import threading

import pytest

from dashboard.apps.page import background
from emcore.forward.numerics.kernels import Kernel


def niceness():
    return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ranks single threads")
def test_long_work_has_a_lower_priority_and_the_rest_keeps_its_own():
    usual = niceness()
    assert background.LONG_WORK.submit(niceness).result() == min(usual + 10, 19)
    assert niceness() == usual


def test_pages_use_the_plain_kernels_only_until_the_compiled_ones_are_ready():
    kernel = Kernel(lambda: None, plain=lambda: "plain")
    kernel._compiled = lambda: "compiled"
    is_ready = threading.Event()
    background.prepare_kernels(is_ready.wait)
    (thread,) = (each for each in threading.enumerate() if each.name == "kernels")
    with background.kernels_at_hand():
        assert kernel() == "plain"
    is_ready.set()
    thread.join()
    with background.kernels_at_hand():
        assert kernel() == "compiled"
