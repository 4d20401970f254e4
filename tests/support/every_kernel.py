"""Work for every kernel. As a program, it prints the results and whether Numba was needed."""

import json
import sys
from hashlib import sha256

import numpy as np

from discmaker.model.documents import Size
from discmaker.model.text import PageText, Word
from discmaker.pages import formats, group4
from discmaker.pages.pdf.writer import write_pdf
from discmaker.pages.png import write_png
from discmaker.pages.scan import Scan
from discmaker.support.jit import Kernel, KernelSource
from discmaker.volume import mode1
from discmaker.volume.rs03 import kernels as rs03
from tests.pages.layers import layered, shown, text_of


def results():
    random = np.random.default_rng(1)
    found = [*_fax(random), *_words(), *_sectors(random), *_recovery(random)]
    return [sha256(each).hexdigest() for each in found]


def _fax(random):
    for width, run in ((1, 1), (61, 1), (333, 7), (6000, 2700)):
        pixels = (random.random((40, width)) < 0.3).repeat(run, axis=1)[:, :width]
        stream = group4.encode(pixels)
        assert np.array_equal(group4.decode(stream, width, 40), pixels)
        yield stream
        yield repr(group4.trace(pixels).ink()).encode()
        yield write_png(Scan(Size(width, 40, 300, 300), stream))
        for at in random.integers(len(stream), size=30):
            damaged = stream[:at] + random.bytes(2) + stream[at + 2 :]
            yield group4.leading_rows(damaged, width, 40).tobytes()


def _words():
    lines = (
        (Word("Größe", 100, 100, 250, 140), Word("(1),", 270, 100, 370, 140)),
        (Word("特許請求", 100, 160, 260, 200),),
    )
    paper = group4.encode(np.zeros((600, 600), np.bool_))
    scan = Scan(Size(600, 600, 300, 300), paper, text=PageText("layer", 508, 508, lines))
    with formats.open_pages(write_pdf([scan], "Words")) as (read,):
        text = read().text
    assert str(text) == "Größe (1),\n特許請求\n"
    yield repr(text.lines).encode()
    accent, white = b"BT /F 9 Tf 20 200 Td [(\xa8) 444 (u)] TJ ET ", b"1 g " + shown(20, 100, "no")
    text = text_of(layered(accent + white, before=b""))
    assert str(text) == "ü\n"
    yield repr(text.lines).encode()


def _sectors(random):
    sectors = mode1.encode(random.bytes(3 * 2048), 16)
    damaged = sectors.copy()
    damaged[1, [100, 1500]] ^= 0x55
    assert mode1.are_sound(damaged).tolist() == [True, False, True]
    assert np.array_equal(mode1.correct(damaged[1:2])[1], sectors[1:2])
    yield sectors.tobytes()


def _recovery(random):
    places, errors = np.array([3, 77, 254]), random.integers(2**63, size=(3, 256), dtype=np.uint64)
    syndromes = rs03.multiply(np.ascontiguousarray(rs03.CHECKS[:8, places]), errors)
    assert rs03.locate(syndromes.view(np.uint8).copy()).tolist() == places.tolist()
    assert np.array_equal(rs03.multiply(rs03.solver(places, 8), syndromes)[:3], errors)
    yield syndromes.tobytes()


def kernels_run():
    """The names of those that this process has called, and of the helpers compiled into them."""
    modules = [module for name, module in sys.modules.items() if name.startswith("discmaker.")]
    values = (each for module in modules for each in vars(module).values())
    run = [each for each in values if isinstance(each, Kernel) and each.loaded]
    for source in run:
        run += [each for each in source.names().values() if isinstance(each, KernelSource)]
    return sorted({f"{each.function.__module__}.{each.function.__name__}" for each in run})


if __name__ == "__main__":
    print(json.dumps([results(), kernels_run(), "numba" in sys.modules]))
