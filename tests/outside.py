"""What the tests take from outside the project: real data, tools, and the day."""

import os
import shutil
import subprocess
from datetime import date
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("DISCMAKER_TEST_DATA", ROOT.parent / "shared"))
TODAY = date(2026, 3, 4)  # for every test, whatever the machine's clock says


def shared(path):
    """A file or folder of the reference material, such as `data/week`."""
    if not (SHARED / path).exists():
        pytest.skip(f"the reference material has no {path}")
    return SHARED / path


def judge(tool, *arguments, check=True, **options):
    """Run an outside tool, and give its completed process, with output as bytes."""
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    done = subprocess.run([tool, *map(str, arguments)], capture_output=True, **options)
    assert not check or done.returncode == 0, done.stderr.decode(errors="replace")
    return done
