"""A volume's path tables (ISO 9660 §6.9), which list its directories a second time."""

from typing import Any, NamedTuple

from discmaker.model.layout import Form
from discmaker.volume import iso9660 as iso
from discmaker.volume.image import Image

_PATH_TABLES = {
    "l_path_table": ("L path table", Form.LITTLE),
    "m_path_table": ("M path table", Form.BIG),
    "optional_l_path_table": ("optional L path table", Form.LITTLE),
    "optional_m_path_table": ("optional M path table", Form.BIG),
}
_LARGEST = 64 << 20


class PathTable(NamedTuple):
    title: str
    form: Form
    offset: int
    size: int
    block_size: int

    def read(self, image: Image) -> list[tuple[int, str, int]]:
        """The parent's number, the identifier and the offset of each directory, or DamagedError."""
        table = image.read(self.offset, min(self.size, _LARGEST))
        layout, at, records = iso.PATH_TABLE_RECORD[self.form], 0, []
        while at + layout.size < len(table) and table[at]:
            record = layout.unpack(table[at : at + layout.size])
            at += layout.size
            length = record["identifier_length"]
            offset = (record["extent"] + record["attribute_length"]) * self.block_size
            records.append((record["parent"], table[at : at + length].decode("latin-1"), offset))
            at += length + length % 2
        return records


def path_tables(primary: dict[str, Any]) -> list[PathTable]:
    block, size = primary["logical_block_size"], primary["path_table_size"]
    return [
        PathTable(title, form, primary[name] * block, size, block)
        for name, (title, form) in _PATH_TABLES.items()
        if primary[name]
    ]
