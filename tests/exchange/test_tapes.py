"""Tapes in every form, made by nothing of ours; and ours, as Hercules reads them."""

import re
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker import InputError, ls, records
from discmaker.exchange.source_records import Defaults
from discmaker.exchange.tape_reader import Tapes
from discmaker.model.findings import Finding
from tests import made, outside
from tests.exchange import tapes
from tests.exchange.given import damaged, errors, outcome, read
from tests.exchange.test_st30 import FIELDS, foreign
from tests.exchange.test_st35 import SGML, A, B

NUMBERS = ["1", "2", "3", "4"]


def st30(encoding="ascii", length=500):
    held = (
        foreign(FIELDS | {"110": [n], "571": ["On EOF1 " + f"go to ^{n} " * (length // 9)]})
        for n in NUMBERS
    )
    return [each.decode("latin-1").encode(encoding) for each in held]


def two_pages(number, encoding="ascii"):
    text = tapes.text(SGML.format("Title").replace("0000001", number))
    pages = tapes.image(A, 1), tapes.image(B, 2)
    return tapes.document(number, text, *pages, most=1500, encoding=encoding)


def st35(encoding="ascii"):
    return [each for n in NUMBERS for each in two_pages(n.zfill(7), encoding)]


def blocks(held, form, size, encoding="ascii"):
    """U has bare records, and F has them run on over blocks."""
    if form == "F":
        data = b"".join(held)
        return [data[at : at + size] for at in range(0, len(data), size)]
    found = [b""]
    for record in held:
        at = 0
        while at < len(record):
            if len(found[-1]) + (6 if "S" in form else len(record)) > size and found[-1]:
                found.append(b"")
            piece = record[at : at + size - len(found[-1]) - 5] if "S" in form else record
            ends = (at == 0, at + len(piece) == len(record))
            place = {(True, True): "00", (True, False): "11", (False, False): "23"}.get(ends, "32")
            found[-1] += {
                "U": b"",
                "D": f"{len(piece) + 4:04}".encode(encoding),
                "S": f"{place[0]}{len(piece) + 5:04}".encode(encoding),
            }.get(form, struct.pack(">HBB", len(piece) + 4, int(place[1]), 0)) + piece
            at += len(piece)
    return list(map(tapes.worded, found)) if "B" in form else found


def labelled(held, serial="T1", section=1, is_last=True, encoding="cp037", name="WEEK", count=None):
    """None is a tape mark."""

    def group(kind, count):
        first = f"{kind}1{name:17}T1    {section:04}0001000100 95172 00000 {count:06}"
        texts = (first, f"{kind}2V2000019996", f"U{kind[0].replace('E', 'T')}L1 a note")
        return [*(each.ljust(80).encode(encoding) for each in texts), None]

    trailer = group("EOF" if is_last else "EOV", len(held) if count is None else count)
    volume = f"VOL1{serial}".ljust(80).encode(encoding)
    return [volume, *group("HDR", 0), *held, None, *trailer, None]


def aws(held, most=65_535):
    data, before = b"", 0
    for block in held:
        for at in range(0, len(block or " "), most):
            chunk = (block or b"")[at : at + most]
            flags = 0x80 * (at == 0) + 0x20 * (at + most >= len(block)) if block else 0x40
            data, before = data + struct.pack("<HHH", len(chunk), before, flags) + chunk, len(chunk)
    return data


def simh(held):
    def framed(block):
        return (length := struct.pack("<I", len(block))) + block + bytes(len(block) % 2) + length

    return b"".join(framed(each) if each else bytes(4) for each in held) + b"\xff" * 4


def flat(held):
    return b"".join(filter(None, held))


IMAGES = {"aws": aws, "chunks": lambda held: aws(held, 300), "simh": simh, "flat": flat}


def volumes(folder, held, count, image=aws, **options):
    """Their names do not give their order."""
    step, paths = -(-len(held) // count), []
    for number, at in enumerate(range(0, len(held), step), 1):
        is_last = at + step >= len(held)
        paths.append(folder / f"reel-{9 - number}")
        volume = labelled(held[at : at + step], f"T{number}", number, is_last, **options)
        paths[-1].write_bytes(image(volume))
    return paths


def content(paths):
    """The records and the findings, and the data of all components."""
    held = Tapes(Defaults())
    found = [each for path in sorted(paths) for each in held.add(path, path.name)]
    found += (each for _, reading in held.over_volumes() for each in reading)
    documents = list(held.documents())
    found += (each for document in documents for each in document.read(Defaults()))
    data = [each.data() for document in documents for each in document.components.values()]
    return [each if isinstance(each, Finding) else each.record for each in found], data


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tapes")


@pytest.fixture(scope="module")
def samples(folder):
    found = {}
    for form in (st30, st35):
        for encoding in ("ascii", "cp037"):
            (folder / "plain").write_bytes(b"".join(held := form(encoding)))
            found[form, encoding] = held, content([folder / "plain"])
            assert [each.id.number for each in found[form, encoding][1][0]] == NUMBERS
    assert found[st35, "ascii"][1][1][1] == tapes.group4(A)
    return lambda sample: found[sample]  # or a failure would print them all


ENCODINGS = st.sampled_from(["ascii", "cp037"])
FORMS = st.sampled_from(["U", "F", "D", "S", "V", "VB", "VS", "VBS"])


@settings(max_examples=150)
@given(
    st.tuples(st.sampled_from([st30, st35]), ENCODINGS),
    FORMS,
    st.integers(100, 4000),
    st.booleans(),
    st.sampled_from(sorted(IMAGES)),
    st.integers(0, 3),
    ENCODINGS,
)
def test_every_form_of_tape_has_the_same_content(
    folder, samples, sample, form, size, is_filled, image, count, of_labels
):
    held, wanted = samples(sample)
    held = blocks(held, form, size, sample[1])
    if is_filled and form in "UDS":
        held = [each.ljust(size, "^".encode(sample[1])) for each in held]
    if count:
        paths = volumes(folder, held, count, IMAGES[image], encoding=of_labels)
    else:
        (paths := [folder / "bare"])[0].write_bytes(IMAGES[image]([*held, None, None]))
    assert content(paths) == wanted
    assert outcome(folder, paths[-1].read_bytes(), "any") is not None


@pytest.mark.parametrize("image", [aws, simh, flat])
@pytest.mark.parametrize("form", [st30, st35])
def test_tape_that_is_cut_anywhere_gives_one_error(folder, image, form):
    whole = image(labelled(blocks(form(), "VBS", 400)))
    for end in range(500, len(whole) - 300, len(whole) // 13):
        (folder / "cut").write_bytes(whole[:end])
        found, _ = content([folder / "cut"])
        (error,) = (each for each in found if isinstance(each, Finding))
        assert re.match(r"volume T1, block \d+, byte [\d,]+: .*cut off", error.message), error


@pytest.mark.parametrize("form", [st30, st35])
@pytest.mark.parametrize(
    ("image", "harm", "cause"),
    [
        (aws, lambda data, at: data[: at + 20] + data[at + 27 :], "lengths make no sense"),
        (simh, lambda data, at: data[: at + 20] + data[at + 27 :], "lengths make no sense"),
        (aws, lambda data, at: data[:at] + bytes(100) + data[at + 100 :], "holds zeros"),
        (aws, lambda data, at: data[: at - 2] + b"\xa1" + data[at - 1 :], "hetupd -d"),
        (
            simh,
            lambda data, at: (
                data[: at - 1] + b"\x80" + data[at : at + 103] + b"\x80" + data[at + 104 :]
            ),
            "could not read",
        ),
    ],
    ids=range(5),
)
def test_damaged_block_costs_only_its_own_document(tmp_path, form, image, harm, cause):
    held = blocks(form(), "S", 100)
    number = next(n for n in range(len(held) * 3 // 8, len(held)) if held.count(held[n]) == 1)
    data = image(labelled(held))
    result = read(tmp_path, harm(data, data.index(held[number])))
    (message,) = errors(result)
    assert message.startswith(f"volume T1, block {number + 1}, byte ")
    assert cause in message
    assert [each.id.number for each in result.records] == ["1", "3", "4"]


def test_block_that_is_lost_whole_shows_in_the_count(tmp_path):
    held = blocks(st30(), "D", 100)
    (message,) = errors(read(tmp_path, aws(labelled(held[:1] + held[2:], count=4))))
    assert message.endswith("the file WEEK has 3 blocks, and its trailer label counts 4")


@pytest.mark.parametrize("form", [st30, st35])
@pytest.mark.parametrize(
    ("lost", "volume", "where"), [(1, "T2", "before"), (2, "T3", "before"), (3, "T2", "after")]
)
def test_missing_volume_is_named(tmp_path, form, lost, volume, where):
    volumes(tmp_path, blocks(form(), "S", 100), 3)[lost - 1].unlink()
    result = records(tmp_path)
    (message,) = errors(result)
    assert message.startswith(f"volume {volume}, ")
    assert f": volume {lost} of the file WEEK is missing, {where} this one" in message
    assert len(result.records) == 2


def test_build_from_volumes_and_with_skip_bad_from_what_is_left(tmp_path):
    (tmp_path / "in").mkdir()
    paths = volumes(tmp_path / "in", blocks(st35(), "VBS", 700), 3, simh)
    made.run(
        "export",
        made.build(paths, tmp_path / "a").discs[0].path,
        "--to",
        "tiff",
        "-o",
        tmp_path / "b",
    )
    assert [made.same(made.pages_in(each), [A, B]) for each in (tmp_path / "b").iterdir()] == [
        True
    ] * 4
    with pytest.raises(InputError, match="not whole: EP0000002A1, EP0000003A1"):
        made.build(paths[::2], tmp_path / "c")
    disc = made.build(paths[::2], tmp_path / "c", skip_bad=True).discs[0]
    assert [each.id.number for each in ls(disc.path).documents] == ["1", "4"]


def test_files_of_both_formats_and_of_notes_on_one_volume(tmp_path):
    notes = labelled([b"Please return this tape."], name="README")
    held = notes[:-1] + labelled(st30()[:1])[1:-1] + labelled(two_pages("0000002"), name="B")[1:]
    result = read(tmp_path, aws(held))
    (finding,) = result.findings
    assert (result.ok, [each.id.number for each in result.records]) == (True, ["1", "2"])
    assert "the file README holds no records" in finding.message
    assert "holds no records" in errors(read(tmp_path, aws(notes)))[0]


@pytest.mark.parametrize("image", [aws, simh, flat])
@settings(max_examples=60)
@given(st.data())
def test_no_damage_stops_the_reader(folder, image, data):
    whole = image(labelled(blocks(st30(length=0), data.draw(FORMS), 120)))
    outcome(folder, data.draw(damaged(whole)), "damaged")


@pytest.mark.parametrize(("form", "described"), [("st30", "V R"), ("st35", "V B")])
def test_hercules_reads_our_tapes(tmp_path, form, described):
    long = (FIELDS | {"110": [n], "571": ["Long. " * 8000 * int(n)]} for n in "12")
    (tmp_path / "given").write_bytes(b"".join(foreign(each, 0, 2, (4, 5, 0)) for each in long))
    tape, plain = tmp_path / "week-7.aws", tmp_path / "plain"
    for path in (tape, plain):
        records(tmp_path / "given", path, to=form)
    shown = outside.judge("hetmap", tape).stdout.decode()
    fields = {name.strip(): value for name, value in re.findall("(?m)^(.*): '(.*)'", shown)}
    assert (fields["Volume Serial"], fields["Dataset ID"].strip()) == (
        "WEEK7 ",
        f"WIPO.{form.upper()}",
    )
    assert f"{fields['Record Format']} {fields['Block Attribute']}" == described
    assert int(fields["Block Count Low"]) == int(re.findall(r"(?m)^Blocks +: (\d+)", shown)[1]) > 1
    outside.judge("hetget", *["-u"] * (form == "st30"), tape, tmp_path / "got", "1")
    assert (tmp_path / "got").read_bytes() == plain.read_bytes()
    assert records(tape).records == records(tmp_path / "given").records
    assert records(tape).findings == []


def test_hole_in_an_image_is_no_row_of_tape_marks(tmp_path):
    first, _, *rest = (simh([each])[:-4] for each in st30())
    result = read(tmp_path, first + bytes(1 << 20) + b"".join(rest))
    (message,) = errors(result)
    assert message.startswith(f"block 2, byte {len(first):,}: the image's lengths make no sense")
    assert [each.id.number for each in result.records] == ["1", "3", "4"]
