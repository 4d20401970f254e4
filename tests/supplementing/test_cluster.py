"""One cluster, under TLS, meets each mishap in turn, as it is slow to start."""

import os
import shutil
import socket
import sys
from importlib import import_module

import pytest

import discmaker
from discmaker.recognition.cache import VARIABLE
from tests import foreign, made
from tests.outside import judge
from tests.supplementing import shelves
from tests.supplementing.clusters import cluster
from tests.supplementing.shelves import KETTLE, contents, found

# The workers' Tesseract. Files in its folder make it misbehave.
TESSERACT = """#!/bin/sh
here=$(dirname "$0")
[ "$1" = --version ] && [ -e "$here/old" ] && exec echo tesseract 4.1.1
[ "$1" = --list-langs ] && [ -e "$here/bare" ] && exec printf 'List\\nosd\\n'
if [ "$1" = page.pnm ]; then
    rm "$here/once" 2>/dev/null && exec kill -9 $PPID
    head -c 20 page.pnm | grep -qa '^51 ' && exec kill -9 $PPID  # 77 pixels, at 200 dpi
fi
exec {} "$@"
"""


@pytest.fixture
def tls(tmp_path):
    """Dask's settings, which are set for this process and given for its children."""
    dask = pytest.importorskip("dask", reason="the extra `cluster` is not installed")
    key, cert = str(tmp_path / "key.pem"), str(tmp_path / "cert.pem")
    new_key = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes")
    judge("openssl", "req", "-x509", *new_key, "-subj", "/CN=test", "-keyout", key, "-out", cert)
    settings = {"require_encryption": True, "tls.ca_file": cert}
    for role in ("client", "scheduler", "worker"):
        settings |= {f"tls.{role}.key": key, f"tls.{role}.cert": cert}
    settings = {f"distributed.comm.{name}": value for name, value in settings.items()}
    import_module("distributed")  # for its defaults
    with dask.config.set(settings):
        yield {f"DASK_{n.replace('.', '__').upper()}": str(value) for n, value in settings.items()}


def test_a_cluster_gives_the_same_supplement_whatever_befalls_it(
    bare, read_shelf, tmp_path, looks, tls
):
    tools = tmp_path / "tools"
    tools.mkdir()
    (tools / "tesseract").write_text(TESSERACT.format(shutil.which("tesseract")))
    (tools / "tesseract").chmod(0o755)
    variables = {
        "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
        VARIABLE: str(tmp_path / "workers-cache"),
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0",
    }
    again = shutil.copytree(bare, tmp_path / "again")
    with cluster(tmp_path, 3, "tls", **variables, **tls) as dask:
        for flag, said in (("old", "has Tesseract 4.1.1, not"), ("bare", "no data for eng")):
            (tools / flag).touch()
            done = made.run("ocr", bare, "--scheduler", dask.address)
            assert (done.status, said in done.err) == (2, True), done.err
            assert done.err.count("tls://127.0.0.1:") == 3
            (tools / flag).unlink()

        (tools / "once").touch()
        result = discmaker.ocr(bare, scheduler=dask.address)
        assert (result.findings, result.pages_read) == ([], 7)
        assert [each.poll() for each in dask.workers].count(-9) == 1
        assert contents(bare) == contents(read_shelf)

        made.build(again / "ESPACE_1991_2.iso", tmp_path / "s", ocr="all", scheduler=dask.address)
        assert found(tmp_path / "s", "CLM=boiler") == [KETTLE]
        discmaker.export(again, tmp_path / "all.txt", ocr="all", scheduler=dask.address)
        assert "stairway" in (tmp_path / "all.txt").read_text()

        dask.add()  # which joins, since the next page kills the two that are left
        pages = [shelves.printed(), made.pixels(1, width=77), shelves.printed("The last page")]
        fatal = foreign.pages_only(tmp_path / "fatal", 3, {"EPA100443817": pages})
        result = discmaker.ocr(fatal, scheduler=dask.address)
        assert (result.pages_read, result.pages_failed) == (2, 1)
        assert [(f.page, "given up" in f.message) for f in result.findings] == [(2, True)]

        def lose_it(step, done, total):
            if step == "OCR" and done >= 2:
                dask.scheduler.kill()

        with pytest.raises(discmaker.JobError, match="the scheduler was lost"):
            discmaker.ocr(again, scheduler=dask.address, progress=lose_it)
    assert looks == []
    assert found(again, "TI=ladder OR TI=kettle")
    discmaker.ocr(again)
    assert contents(again) == contents(read_shelf)


def test_a_missing_extra_or_scheduler_is_said(bare, monkeypatch):
    dask = pytest.importorskip("dask", reason="the extra `cluster` is not installed")
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        done = made.run("ocr", bare, "--scheduler", address)
        assert (done.status, f"{address}: no scheduler answers" in done.err) == (2, True)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert (
            "pip install 'discmaker[cluster]'" in made.run("ocr", bare, "--scheduler", address).err
        )
