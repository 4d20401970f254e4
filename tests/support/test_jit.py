"""Kernels come from their cache without Numba, and a damaged or stale cache is made again."""

import importlib.util
import json
import os
import re
import subprocess
import sys
from ctypes import CFUNCTYPE, c_double, c_int

import numpy as np
import pytest

from discmaker.support.jit import compiler
from tests.outside import ROOT
from tests.support import every_kernel

SOURCE = """
from discmaker.support.jit import kernel

@kernel
def answer(x):
    return x + 0x12345678

@kernel
def mixed(rows, pair, is_negative, in_c):
    rows[1, 2] = in_c(3, 0.5)
    total = rows[0, 1] * pair[0] + pair[1][0]
    return -total if is_negative else total, len(rows), not is_negative
"""
ELSEWHERE = """
import numpy as np
from discmaker.support.jit import inlined

NUMBER, PAIR, TABLE, DEEP = 1, (0, 10), np.array([0, 100]), 1000

@inlined
def helper(x):
    return x * DEEP + 10000
"""
BORROWER = """
from discmaker.support.jit import kernel
from elsewhere import NUMBER, PAIR, TABLE, helper

@kernel
def answer(x):
    return NUMBER + PAIR[1] + TABLE[x] + helper(x)
"""
DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeros": lambda data: bytes(len(data)),
    "one byte": lambda data: data.replace(b"\x78\x56\x34", b"\x79\x56\x34"),
}
JOBS = """
import sys, discmaker
from pathlib import Path
work, usual = Path(sys.argv[1]), dict(title="T", publisher="P", jobs=1)
built = discmaker.build("sample_data/week1", work, raw=True, recovery=20, **usual)
data = bytearray(built.discs[0].path.read_bytes())
data[100_000:110_000] = bytes(range(100)) * 100
(work / "bad.iso").write_bytes(data)
assert discmaker.repair([work / "bad.iso"], work / "good.iso").ok
assert discmaker.verify(built.discs[0].path.with_suffix(".bin"), jobs=1).ok
print("numba" in sys.modules)
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # it misses changes within a second

    def anew(source=SOURCE, path=tmp_path / "kernels.py"):
        path.parent.mkdir(exist_ok=True)
        path.write_text(source)
        spec = importlib.util.spec_from_file_location(path.stem, path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return module

    return anew


def test_damage_or_a_change_of_source_costs_one_compilation(load, tmp_path, monkeypatch):
    compiled, stand_alone = [], compiler.stand_alone
    monkeypatch.setattr(
        compiler, "stand_alone", lambda *given: compiled.append(1) or stand_alone(*given)
    )

    def compilations(source=SOURCE, expected=0x12345679):
        compiled.clear()
        assert [load(source).answer(1), load(source).answer(1)] == [expected] * 2
        return len(compiled)

    assert (compilations(), compilations()) == (1, 0)
    for damage in DAMAGE.values():
        (path,) = tmp_path.glob("*.kernel")
        path.write_bytes(damage(path.read_bytes()))
        assert compilations() == 1
    assert compilations(SOURCE.replace("0x12345678", "2"), 3) == 1


def test_a_change_in_another_folder_reaches_the_kernel(load, tmp_path, monkeypatch):
    def answer(old="", new=""):
        module = load(ELSEWHERE.replace(old, new), tmp_path / "other/elsewhere.py")
        monkeypatch.setitem(sys.modules, "elsewhere", module)
        return load(BORROWER).answer(1)

    assert answer() == 11111
    (path,) = tmp_path.glob("*.kernel")
    first = path.read_bytes()
    for old, new, expected in (
        ("= 1,", "= 2,", 11112),
        ("10)", "20)", 11121),
        ("100]", "200]", 11211),
        ("1000\n\n", "2000\n\n", 12111),
        ("+ 10000", "+ 20000", 21111),
        ("+ 10000", "- 10000", -8889),
    ):
        path.write_bytes(first)
        assert answer(old, new) == expected


def test_a_kernel_may_not_use_what_could_change_unseen(load):
    with pytest.raises(TypeError, match="but not <module 'errno'"):
        load("import errno" + SOURCE.replace("0x12345678", "errno.EIO")).answer(1)


@pytest.mark.parametrize("stands_alone", [True, False])
def test_arguments_of_every_kind_arrive(stands_alone, load, tmp_path, monkeypatch):
    if not stands_alone:  # as if another version of Numba laid them out otherwise
        monkeypatch.setattr("discmaker.support.jit.machine_code.letters", lambda kinds: "q")
    rows = np.arange(12, dtype=np.int16).reshape(3, 4).T  # not in the order of C
    in_c = CFUNCTYPE(c_int, c_int, c_double)(lambda a, b: int(a / b) + 1)
    assert load().mixed(rows, (1.5, np.array([0.25])), np.True_, in_c) == (-6.25, 4, False)
    assert rows[1, 2] == 7
    assert len(list(tmp_path.glob("*.kernel"))) == stands_alone


def test_the_machine_code_that_users_run_gives_what_the_checked_code_does():
    def as_a_user():
        usual = {name: value for name, value in os.environ.items() if name != "NUMBA_BOUNDSCHECK"}
        command = [sys.executable, "-m", every_kernel.__name__]
        return json.loads(subprocess.check_output(command, cwd=ROOT, env=usual))

    results, run, has_compiled = as_a_user()
    if has_compiled:
        results, run, has_compiled = as_a_user()
    assert not has_compiled
    assert results == every_kernel.results()
    assert set(run) == {
        ".".join((*path.relative_to(ROOT).with_suffix("").parts, name)).replace(".__init__", "")
        for path in ROOT.glob("discmaker/**/*.py")
        for name in re.findall(r"^@(?:kernel|inlined)\ndef (\w+)", path.read_text("utf-8"), re.M)
    }


def test_a_second_run_needs_no_numba(tmp_path):
    def imports_numba(name):
        command = [sys.executable, "-c", JOBS, tmp_path / name]
        return subprocess.check_output(command, cwd=ROOT, text=True).strip() == "True"

    assert not (imports_numba("first") and imports_numba("second"))
