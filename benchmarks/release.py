"""The first release, for benchmarks that measure against it."""

import io
import subprocess
import tarfile
from pathlib import Path

RELEASE = "8dd26f8"
ROOT = Path(__file__).parents[1]


def check_out(commit: str, folder: Path) -> Path:
    """The files of `commit`, as a fresh clone has them."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder
