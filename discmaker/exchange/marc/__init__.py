"""MARC 21 bibliographic records, with the patent's numbers in field 013."""

from discmaker.exchange.marc.writing import to_marc

__all__ = ["to_marc"]
