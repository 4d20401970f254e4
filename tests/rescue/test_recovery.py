"""`repair` and `verify` with recovery data, ours and dvdisaster's."""

import numpy as np
import pytest

import discmaker
from discmaker.volume import mode1
from discmaker.volume.dumps import mapfile
from tests import made
from tests.patient import PAGE, Patient, saved, scratch
from tests.volume.augmented import augment, dvdisaster, noise, sectors_in

# The disc has 300 sectors, its header 2 and its CRC layer 2; each of its 2 codes has 103 roots.
HEADER, CRCS, PARITY = 300, 302, 304


@pytest.fixture(scope="module")
def protected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("protected")
    batch = made.batch(folder / "in", "EP0443813A1", "EP0443815A1", pages=3, noise=0.05)
    return made.build(batch, folder / "out", recovery=20).discs[0].path


def zeroed(sectors, *spans):
    for first, end in spans:
        sectors[first:end] = 0
    return sectors


def noisy(sectors, *spans):
    for first, end in spans:
        sectors[first:end] = noise(first, end - first, sectors.shape[1])
    return sectors


DAMAGE = {
    "to the limit": lambda s: zeroed(s, (16, 122), (400, 500)),
    "noise": lambda s: noisy(s, (10, 114), (400, 500)),
    "descriptor and header": lambda s: zeroed(s, (16, 18), (HEADER, CRCS)),
    "and all CRC blocks": lambda s: zeroed(s, (16, 40), (HEADER, PARITY + 20)),
    "and all as noise": lambda s: noisy(s, (16, 40), (HEADER - 30, PARITY + 20)),
    "cut": lambda s: zeroed(s, (16, 60)).reshape(-1)[: 380 * 2048 + 77],
    "cut, with header and CRC blocks": lambda s: zeroed(s, (60, 70), (HEADER, PARITY))[:400],
    "left out": lambda s: np.delete(s, [3, 16, 70, 71, 72, 120], 0),
    "padding left out": lambda s: np.delete(s, range(280, 289), 0),
    "header left out": lambda s: np.delete(s, [70, HEADER], 0),
    "CRC block left out": lambda s: np.delete(s, CRCS + 1, 0),
    "parity left out": lambda s: np.delete(zeroed(s, (60, 61)), PARITY + 1, 0),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_repair_gives_the_original_and_verify_foretells_it(damage, protected, tmp_path):
    dump = saved(tmp_path / "d.iso", DAMAGE[damage](sectors_in(protected)))
    margin = discmaker.verify(dump, quick=True).discs[0].recovery
    result = discmaker.repair(dump, tmp_path / "r.iso")
    assert (tmp_path / "r.iso").read_bytes() == protected.read_bytes()
    assert (result.ok, result.lost, result.mapfile) == (True, 0, None)
    assert margin.repairable
    assert 0 < margin.damaged <= result.recovered


@pytest.mark.parametrize("sectors", [510, 2550])
def test_we_repair_what_dvdisaster_made_and_marked(sectors, good, tmp_path):
    image = augment(saved(tmp_path / "d.iso", good.read_bytes()), sectors)
    whole = image.read_bytes()
    assert discmaker.verify(image).discs[0].findings == []
    for span in ("16-60", "300-301", "460-480"):
        dvdisaster(image, "--debug", "--erase", span)
    assert discmaker.repair(image, tmp_path / "r.iso").recovered == 45 + 2 + 21
    assert (tmp_path / "r.iso").read_bytes() == whole


def test_verify_says_how_much_of_the_margin_is_used(protected, tmp_path):
    assert "67.8% of recovery data; none of its margin" in made.run("verify", protected).out
    at = Patient(protected).sector(PAGE)
    done = made.run(
        "verify", saved(tmp_path / "d", noisy(sectors_in(protected), (at, at + 3))), "--json"
    )
    (disc,) = done.json["discs"]
    assert (done.status, disc["recovery"]) == (
        1,
        {"percent": 67.8, "roots": 103, "damaged": 3, "worst": 2, "used": 1.9, "repairable": True},
    )
    found = {(each["rule"], each["page"]) for each in disc["findings"]}
    assert {("mode1.lost", 2), ("recovery.repairable", None)} <= found


def test_a_dump_with_repeated_sectors_is_not_said_to_be_short(protected, tmp_path):
    dump = saved(tmp_path / "d", sectors_in(protected)[[*range(100), *range(98, 510)]])
    (said,) = (f for f in discmaker.verify(dump).discs[0].findings if f.rule == "recovery.missing")
    assert "not where it should be" in said.message


@pytest.mark.parametrize(("end", "rule"), [(300, "recovery.missing"), (500, "recovery.worn")])
def test_a_whole_volume_passes_with_a_word_on_its_recovery_data(end, rule, protected, tmp_path):
    (disc,) = discmaker.verify(saved(tmp_path / "d", sectors_in(protected)[:end])).discs
    assert (disc.ok, made.rules(disc.findings) - {"st40.25.bare"}) == (True, {rule})


@pytest.mark.parametrize("form", [".iso", ".bin"])
def test_past_the_limit_it_mends_the_other_code_and_lists_the_rest(form, protected, tmp_path):
    whole, at = sectors_in(protected), Patient(protected).sector(PAGE)
    hurt = noisy(whole.copy(), (at, at + 2))
    hurt[PARITY + at % 2 :: 2] = 0
    dump, out = saved(tmp_path / "d.iso", hurt), tmp_path / f"r{form}"
    assert not discmaker.verify(dump).discs[0].recovery.repairable
    done = made.run("repair", dump, "-o", out, "--json")
    assert (done.status, done.json["recovered"], done.json["lost"]) == (1, 1, 104)
    errors = {(x["rule"], x["page"]) for x in done.json["findings"] if x["severity"] == "error"}
    assert errors == {("recovery.exhausted", None), ("mode1.lost", 2)}
    assert "--salvage" in done.err
    # The loss still shows, and a dump that has only that sector makes it good.
    assert "mode1.lost" in made.rules(discmaker.verify(out, generic=True).discs[0].findings)
    other = saved(tmp_path / "other.iso", zeroed(whole.copy(), (17, at), (at + 1, 510)))
    assert discmaker.repair([out, other], tmp_path / "again.iso").ok
    assert (tmp_path / "again.iso").read_bytes() == protected.read_bytes()


def test_a_mapfile_saves_the_root_that_would_confirm_a_search(protected, tmp_path):
    dump = saved(tmp_path / "d.iso", noisy(sectors_in(protected), (20, 120), (404, 510)))
    assert not discmaker.repair(dump, tmp_path / "r.iso").ok
    saved(tmp_path / "d.map", mapfile.text([(404, 510)], 510 * 2048))
    assert discmaker.repair(dump, tmp_path / "r.iso", force=True).ok
    assert (tmp_path / "r.iso").read_bytes() == protected.read_bytes()
    assert not (tmp_path / "r.iso.map").exists()


def test_parity_further_dumps_and_recovery_data_together(protected, tmp_path):
    whole = np.array(mode1.encode(protected.read_bytes(), 0))
    first = scratch(noisy(whole.copy(), (0, 280)), 290, length=40)
    dumps = [saved(tmp_path / "a", np.delete(first, 295, 0)), saved(tmp_path / "b", whole[100:200])]
    assert not discmaker.repair(dumps[0], tmp_path / "alone.bin").ok
    result = discmaker.repair(dumps, tmp_path / "r.bin")
    assert (result.ok, result.filled, result.recovered) == (True, 100, 181)
    assert (tmp_path / "r.bin").read_bytes() == whole.tobytes()


def test_crcs_choose_between_iso_dumps_that_are_each_past_the_limit(protected, tmp_path):
    at = Patient(protected).sector(PAGE)
    a, b = (noisy(sectors_in(protected), (first, first + 4)) for first in (at, at + 4))
    dumps = [saved(tmp_path / "a", zeroed(a, (PARITY, 510))), saved(tmp_path / "b", b[:PARITY])]
    assert discmaker.repair(dumps, tmp_path / "r.iso").ok
    assert (tmp_path / "r.iso").read_bytes() == protected.read_bytes()


def test_an_augmented_image_that_is_a_file_on_a_disc_is_not_that_discs(protected, tmp_path):
    dump = saved(tmp_path / "d", bytes(40 * 2048) + protected.read_bytes() + bytes(2048))
    assert discmaker.verify(dump).discs[0].recovery is None


def test_verify_counts_unread_sectors_of_zeros_too(protected, tmp_path):
    dump = saved(tmp_path / "d.iso", zeroed(sectors_in(protected), (10, 20)))  # 10-15 were zeros
    rest = dump.stat().st_size - 20 * 2048
    runs = f"0 + 1\n0 {10 * 2048} +\n{10 * 2048} {10 * 2048} -\n{20 * 2048} {rest} +\n"
    (tmp_path / "d.map").write_text(runs)
    (disc,) = discmaker.verify(dump, quick=True).discs
    (said,) = (each.message for each in disc.findings if each.rule == "recovery.repairable")
    assert (disc.recovery.damaged, said.partition(";")[0]) == (10, "10 damaged sectors")
