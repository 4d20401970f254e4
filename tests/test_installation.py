"""The package as users install it, away from the checkout."""

import os
import shutil
import sys
import sysconfig

import pytest

from tests import discs
from tests.outside import ROOT, judge


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_command_builds_a_disc_from_any_folder_even_if_read_only(way, tmp_path):
    source = tmp_path / "source"
    for name in ("discmaker", "profiles", "templates"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    if way == "wheel":  # by way of the source distribution
        judge(sys.executable, "-m", "build", "--no-isolation", source)
        (package,) = source.glob("dist/*.whl")
    else:
        for command in ("init", "add .", "-c user.name=x -c user.email=x@example.org commit -m x"):
            judge("git", *command.split(), cwd=source)
        package = f"git+{source.as_uri()}"
    options = ("--no-deps", "--no-index", "--no-build-isolation", "--no-compile")
    judge(sys.executable, "-m", "pip", "install", *options, "--target", tmp_path / "site", package)
    shutil.rmtree(source)

    # With -S, the checkout's editable installation is out of reach, and the libraries are not.
    path = os.pathsep.join((str(tmp_path / "site"), sysconfig.get_path("purelib")))
    command = [
        sys.executable,
        "-S",
        tmp_path / "site/bin/discmaker",
        "build",
        ROOT / "sample_data/week1",
    ]
    options = ("-o", "out", "--title", "Sample", "--publisher", "Example", "--date", "2026-01-07")
    env = os.environ | {"PYTHONPATH": path}
    if way == "git":  # nor is there a folder for the compiled kernels
        if judge("unshare", "-rm", "mount", check=False).returncode:
            pytest.skip("this user may not make a read-only mount")
        site = str(tmp_path / "site")
        env |= {"HOME": site, "XDG_CACHE_HOME": site, "NUMBA_CACHE_DIR": ""}
        read_only = 'mount --bind -o ro "$HOME" "$HOME" && test ! -w "$HOME" && exec "$@"'
        command = ["unshare", "-rm", "sh", "-c", read_only, "sh", *command]
    judge(*command, *options, "--jobs", "1", cwd=tmp_path, env=env)
    records = discs.records_of(tmp_path / "out/SAMPLE_2026_1.iso")
    assert [record["parts"]["claims"] for record in records.values()] == [[3]] * 3
