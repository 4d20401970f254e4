"""What Windows, macOS and network file systems do otherwise, with stand-ins for each."""

import errno
import fcntl
import os
import subprocess
import sys
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import discmaker
from discmaker.support.locks import holding_lock
from discmaker.volume.dumps import containers
from tests import made
from tests.outside import ROOT
from tests.weeks import lasting, week


def hold_open(patch, held):
    """As on Windows, a file that a program has open can be neither renamed nor replaced."""
    replace = Path.replace

    def refusing(old, new):
        if held in (old, new):
            error = PermissionError(errno.EACCES, "The file is being used by another process")
            error.winerror = 32
            raise error
        return replace(old, new)

    patch.setattr(Path, "replace", refusing)


@pytest.mark.parametrize("name", ["TEST_2026_1.iso", "TEST_2026_1.pdf", "series.toml"])
def test_a_replace_that_meets_an_open_file_never_takes_effect(name, tmp_path, monkeypatch):
    out, batch = tmp_path / "out", week(tmp_path / "new", [2])
    made.build(week(tmp_path / "old", [1]), out)
    before = lasting(out)
    with monkeypatch.context() as patch:
        hold_open(patch, out / name)
        with pytest.raises(discmaker.JobError, match=rf"{name}.*close any program.*as it was"):
            made.build(batch, out, replace=True)
    info = discmaker.info(out)
    assert (info.findings, lasting(out)) == ([], before)
    assert not (out / "replaced").exists()
    made.build(batch, out, replace=True)
    assert [str(each.id) for each in discmaker.ls(out / "TEST_2026_1.iso").documents] == [
        "EP0000002A1"
    ]


def test_a_commit_that_cannot_be_taken_back_says_that_it_will_go_on(tmp_path, monkeypatch):
    out = tmp_path / "out"
    made.build(week(tmp_path / "1", [1]), out)
    discmaker.index(out)
    made.build(week(tmp_path / "2", [2]), out)
    with monkeypatch.context() as patch:
        hold_open(patch, out / "CUMINDEX.TXT")
        with pytest.raises(discmaker.JobError, match=r"CUMINDEX\.TXT.*next command will go on"):
            discmaker.index(out)
    discmaker.info(out)
    assert len((out / "CUMINDEX.TXT").read_bytes().splitlines()) == 2


@pytest.mark.parametrize("size", [2048, 2352])  # a track's device, and a whole CD's
def test_a_drive_of_macos_has_no_length_and_reads_whole_blocks(
    size, patient, tmp_path, monkeypatch
):
    disc = bytes(patient.data) if size == 2048 else patient.raw().tobytes()
    (device := tmp_path / "rdisk4").touch()
    with pytest.raises(discmaker.InputError, match="the file is empty"):
        discmaker.ls(device)

    def ioctl(_, request, buffer):
        answer = {0x40046418: size, 0x40086419: len(disc) // size}[request]
        return answer.to_bytes(len(buffer), sys.byteorder)

    def pread(_, length, offset):
        assert length % size == offset % size == 0
        return disc[offset : offset + length]

    monkeypatch.setattr(
        containers, "sys", SimpleNamespace(platform="darwin", byteorder=sys.byteorder)
    )
    monkeypatch.setattr(containers, "os", SimpleNamespace(fstat=os.fstat, pread=pread))
    monkeypatch.setattr(fcntl, "ioctl", ioctl)
    result = discmaker.verify(device, jobs=1)
    assert (result.ok, result.discs[0].id) == (True, "Test 2026 1")


def without_locks(patch, number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    patch.setattr(fcntl, "flock", flock)


def give_up():
    raise BlockingIOError


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP])
def test_without_locks_there_is_still_one_holder_at_a_time(number, tmp_path, monkeypatch):
    (lock := tmp_path / ".lock").touch()  # as in a series that was copied there
    without_locks(monkeypatch, number)
    for _ in range(2):
        with (
            holding_lock(lock, give_up),
            pytest.raises(BlockingIOError),
            holding_lock(lock, give_up),
        ):
            pass
    assert list(tmp_path.iterdir()) == [lock]


def test_without_locks_a_killed_build_holds_up_no_other(tmp_path, monkeypatch):
    out, waits = tmp_path / "out", count()
    killed = "import filelock, os, sys; lock = filelock.SoftFileLock(sys.argv[1]); "
    killed += "lock.acquire(); os._exit(0)"
    subprocess.run([sys.executable, "-c", killed, out / ".lock.held"], cwd=ROOT, check=True)
    assert (out / ".lock.held").exists()
    without_locks(monkeypatch, errno.ENOLCK)

    def progress(step, *_):
        assert not step.startswith("Waiting") or next(waits) < 3

    made.build(week(tmp_path / "in", [1]), out, progress=progress)
    assert not (out / ".lock.held").exists()
    (tmp_path / "in/EP0000001A1.tif").write_bytes(b"II*\0")
    with pytest.raises(discmaker.InputError):
        made.build(tmp_path / "in", tmp_path / "failed")
    assert not (tmp_path / "failed").exists()
