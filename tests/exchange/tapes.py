"""ST.35 files, made and read from appendix 2's table of positions and by nothing of ours."""

import io
import struct

from PIL import Image

FLAGS = [
    "bibliography",
    "claims",
    "drawings",
    "amendment",
    "description",
    "abstract",
    "search_report",
]


def group4(pixels):
    """One strip from libtiff. It codes a set bit as black, whatever the TIFF's tags then say."""
    out = io.BytesIO()
    Image.fromarray(pixels).save(out, "TIFF", compression="group4", strip_size=1 << 30)
    with Image.open(out) as image:
        (offset,), (length,) = image.tag_v2[273], image.tag_v2[279]
    return out.getvalue()[offset : offset + length]


def text(sgml, **more):
    return {27: "TXT00000001", 137: "T", "data": sgml, **more}


def image(pixels, page, frame=1, parts=(), paper=None, at=(0, 0), state="N", data=None):
    height, width = pixels.shape
    mm = [round(side * 25.4 / 300) for side in (height, width)]
    return {
        27: f"EMI{page:04}{frame:04}",
        "state": state,
        101: "{:03}{:03}".format(*(paper or mm)),
        137: ("F" if data else "4") + "".join(str(int(name in parts)) for name in FLAGS),
        181: f"M29912{mm[0]:03}{mm[1]:03}{height:04}{width:04}1{at[0]:04}{at[1]:04}M",
        "data": b"" if state in "DM" else data or group4(pixels),
    }


def document(number, *components, state="N", encoding="ascii", most=19_740, day="19950621"):
    """Physical records, without length words."""
    pieces = []
    for each in components:
        data = each["data"]
        data = (
            data.encode("cp037" if encoding == "cp037" else "latin-1")
            if isinstance(data, str)
            else data
        )
        pieces.append([data[at : at + most] for at in range(0, len(data) or 1, most)])
    total, records = sum(map(len, pieces)), []
    for component, held in zip(components, pieces, strict=True):
        for count, piece in enumerate(held, 1):
            fields = {
                1: (
                    f"{252 + len(piece):05}EPA1{number:>8} "
                    f"{'AE'[encoding == 'cp037']}{len(piece):05}F2"
                ),
                38: struct.pack(">H", count),
                78: f"EP{day}{state}{component.get('state', 'N')}",
                94: struct.pack(">IH", total, len(held)),
                146: f"{number:>15}",
                251: struct.pack(">H", len(piece)),
            } | {key: value for key, value in component.items() if isinstance(key, int)}
            prefix = bytearray(" ".encode(encoding) * 252)
            for position, value in fields.items():
                value = value.encode(encoding) if isinstance(value, str) else value
                prefix[position - 1 : position - 1 + len(value)] = value
            records.append(bytes(prefix) + piece)
    return records


def worded(data):
    return struct.pack(">HH", len(data) + 4, 0) + data


def blocked(records):
    return b"".join(worded(worded(each)) for each in records)


def unblocked(data):
    """Each physical record of a file of blocks."""

    def inside(data):
        while data:
            length, zero = struct.unpack(">HH", data[:4])
            assert zero == 0
            assert 4 < length <= min(20_000, len(data))
            yield data[4:length]
            data = data[length:]

    return [record for block in inside(data) for record in inside(block)]
