"""Where things lie in a raw Mode 1 sector (ST.40 Annex A §4-5)."""

RAW_SECTOR = 2352
SYNC = b"\0" + b"\xff" * 10 + b"\0"
HEADER, DATA, EDC, P_PARITY, Q_PARITY = 12, 16, 2064, 2076, 2248
PREGAP = 150  # sector 0 has the address 00:02:00
MAX_SECTORS = 100 * 60 * 75 - PREGAP  # an address has two digits for the minute
