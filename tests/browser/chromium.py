"""A browser that can reach nothing but this machine."""

import shutil
import subprocess
import sys

from playwright.sync_api import Error

OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def launch(chromium):
    """Any Chromium on this machine; failing that, Playwright's own, fetched if need be."""
    # The headless shell comes first, since it builds no window for each visitor.
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    ways = [{"executable_path": path} for name in names if (path := shutil.which(name))]
    for way in [*ways, {}, {"channel": "chrome"}, {"channel": "msedge"}]:
        try:
            return chromium.launch(args=[OFFLINE], **way)
        except Error:
            continue
    fetch = [sys.executable, "-m", "playwright", "install", "--only-shell", "chromium"]
    subprocess.run(fetch, check=True, capture_output=True, timeout=300)
    return chromium.launch(args=[OFFLINE])
