"""Real mounts, through the kernel."""

import errno
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from tests import discs, made
from tests.outside import ROOT, judge
from tests.patient import PAGE, saved, scratch

OTHER_PAGE = PAGE.replace("2.TIF", "3.TIF")


@contextmanager
def mounted(image, folder, *options, stop=None):
    if not (shutil.which("fusermount3") and os.access("/dev/fuse", os.W_OK)):
        pytest.skip("FUSE is not available")
    folder.mkdir()
    command = [sys.executable, "-m", "discmaker", "mount", image, folder, *options]
    with subprocess.Popen(command, cwd=ROOT) as process:
        try:
            while not folder.is_mount():
                assert process.poll() is None
                time.sleep(0.05)
            yield folder
        finally:
            stop(process) if stop else judge("fusermount3", "-uz", folder, check=False)
    assert (process.returncode, folder.is_mount()) == (0, False)


def test_a_mount_shows_every_file_and_is_read_only(good, tmp_path):
    image = saved(tmp_path / "week 1, copy.iso", good.read_bytes())
    with mounted(image, tmp_path / "a, b", stop=subprocess.Popen.terminate) as folder:
        assert discs.contents(folder) == discs.contents(discs.unpacked(good, tmp_path / "true"))
        assert made.run("verify", folder).status == 0
        with pytest.raises(OSError, match="Read-only"):
            (folder / "ABSTRACT.TXT").write_text("changed")


@pytest.mark.parametrize("form", ["raw", "iso"])
def test_damage_is_corrected_or_gives_eio(form, patient, tmp_path):
    sectors = scratch(patient.raw(), patient.sector(PAGE))
    if form == "raw":
        scratch(sectors, patient.sector(OTHER_PAGE), length=80)
    image = saved(tmp_path / "dump", sectors if form == "raw" else sectors[:, 16:2064])
    with mounted(image, tmp_path / "m") as folder:
        assert (folder / OTHER_PAGE[1:]).read_bytes() == patient.read(OTHER_PAGE)
        with pytest.raises(OSError, match=os.strerror(errno.EIO)):
            (folder / PAGE[1:]).read_bytes()


def test_documents_are_shown_as_pdf_files(patient, tmp_path):
    image = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector(PAGE)))
    with mounted(image, tmp_path / "m", "--documents") as folder:
        assert sorted(path.name for path in folder.iterdir()) == [
            "EP0443813A1.pdf",
            "EP0443815A1.pdf",
        ]
        judge("pdfimages", folder / "EP0443815A1.pdf", tmp_path / "i")
        with pytest.raises(OSError, match=os.strerror(errno.EIO)):
            (folder / "EP0443813A1.pdf").read_bytes()
    pages = [made.pages_in(path)[0] for path in sorted(tmp_path.glob("i-*"))]
    assert made.same(pages, made.document("EP0443815A1", 3, noise=0.05))


def test_a_document_that_reads_at_the_second_attempt_is_not_given_as_empty(good, tmp_path):
    page = discs.unpacked(good, tmp_path / "disc") / PAGE[1:]
    with mounted(tmp_path / "disc", tmp_path / "m", "--documents") as folder:
        page.rename(tmp_path / "away")
        assert (folder / "EP0443813A1.pdf").stat().st_size == 0
        (tmp_path / "away").rename(page)
        assert (folder / "EP0443813A1.pdf").read_bytes().endswith(b"%%EOF\n")


def test_without_fuse_it_says_what_to_install_and_points_to_extract(good, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mfusepy", None)
    done = made.run("mount", good, tmp_path)
    assert done.status == 2
    assert "install fuse3" in done.err
    assert "discmaker extract" in done.err
